using System.Numerics;
using Overlens.Imaging;
using Overlens.OpenGL.Objects;
using Overlens.OpenGL.Views;

namespace Overlens.OpenGL.Passes;

/// <summary>
/// Bends views through the lens into the overlay: the drawn things on the frame's pixels, premultiplied.
/// </summary>
internal sealed class WarpPass(GlDriver gl, Warp warp) : IDisposable
{
    /// <summary>Texels by which neighbouring views overlap, so that rounding leaves no ray between them.</summary>
    private const float Overlap = 0.25f;

    private readonly VertexArray _screen = VertexArray.Screen(gl);
    private ShaderProgram? _program;
    private GlTexture? _overlay;

    public GlTexture Overlay => _overlay!;

    public void Clear(int width, int height, PixelBox box)
    {
        GlTexture.Reserve(gl, ref _overlay, TexelFormat.Bytes(4), width, height).Attach();
        gl.Confine(box);
        gl.Fill(GLEnum.Color, 0);
        gl.Disable(GLEnum.ScissorTest);
    }

    public void Run(GlTexture drawn, in View view, LensTables lens)
    {
        Overlay.Attach();
        if (view.Face.IsPicture)
        {
            drawn.Attach(GLEnum.ReadFramebuffer);
            gl.Copy(new(0, 0, view.Width, view.Height), view.Pixels);
            return;
        }

        _program ??= warp == Warp.Table
            ? new(gl, "screen.vertex", ["warp.fragment"], "TABLE")
            : new(gl, "warp.vertex", ["warp.fragment"]);
        _program.Use();
        Region owned = new Region(
            (view.Owned.Low - view.Drawn.Low) * view.Scale,
            (view.Owned.High - view.Drawn.Low) * view.Scale).Grown(new(Overlap));
        _program.Set("owned", new Vector4(owned.Low, owned.High.X, owned.High.Y));
        _program.Set("texelsFromCamera", view.TexelsFromCamera);
        _program.Set("viewSize", new Vector2(view.Width, view.Height));
        _program.Set("frameSize", lens.Size);
        _program.Set("view", 1, drawn);
        if (lens.Table is { } table)
        {
            table.Fill(view.Pixels);
            _program.Set("table", 2, table.Texture);
        }

        gl.Viewport(0, 0, (uint)lens.Size.X, (uint)lens.Size.Y);
        gl.Confine(view.Pixels);
        (lens.Mesh ?? _screen).Draw();
        gl.Disable(GLEnum.ScissorTest);
    }

    public void Dispose()
    {
        _screen.Dispose();
        _program?.Dispose();
        _overlay?.Dispose();
    }
}
