using System.Numerics;
using Overlens.Displays;
using Overlens.Imaging;
using Overlens.OpenGL.Objects;
using Overlens.Rendering;

namespace Overlens.OpenGL;

/// <summary>
/// The GPU renderer for displays, on OpenGL ES 3.0 or OpenGL 3.3. Its context must be current in every call,
/// <see cref="DisplayRenderer.Dispose"/> included, and is left as <see cref="GlRenderer"/> leaves it.
/// </summary>
public sealed unsafe class GlDisplayRenderer : DisplayRenderer
{
    private readonly Func<string, nint> _getProcAddress;
    private readonly GlDriver _gl;
    private readonly ShaderProgram _program;
    private readonly VertexArray _screen;
    private readonly (GlTexture Points, GlTexture Light, GlTexture Target)[] _projectors;
    private GlTexture? _content;
    private Frame? _converted;

    /// <summary>Creates the renderer in the context that is current.</summary>
    /// <param name="getProcAddress">Gives the address of an OpenGL function by its name.</param>
    /// <param name="display">The projectors and their surface.</param>
    /// <param name="options">How their light is shared out; blended at a gamma of 2.2 by default.</param>
    /// <exception cref="InputException">No context of OpenGL ES 3.0 or OpenGL 3.3 is current.</exception>
    public GlDisplayRenderer(Func<string, nint> getProcAddress, Display display, BlendOptions? options = null)
        : base(display, options)
    {
        (_getProcAddress, _gl) = (getProcAddress, new(getProcAddress));
        foreach (Projector projector in display.Projectors)
            _gl.RequireRoom(projector.Width, projector.Height);
        using var state = new BorrowedState(_gl);
        _program = new(
            _gl, "screen.vertex", ["display.fragment"],
            FormattableString.Invariant($"TAP_SPACING {Footprints.TapSpacing:F3}"),
            $"MOST_TAPS {Footprints.MostTaps}.0", $"DEEPEST {ContentLevels.Deepest}.0");
        _screen = VertexArray.Screen(_gl);
        _projectors = [.. display.Projectors.Zip(LightPlan.For(display, Options), Upload)];
        _gl.ThrowIfFailed();
    }

    private protected override Renderer CreateSceneRenderer() => new GlRenderer(_getProcAddress);

    internal override void Load(Frame picture, bool wraps)
    {
        (int width, int height) = (picture.Width, picture.Height);
        if (picture.Format != PixelFormat.Rgba)
        {
            picture.CopyTo(Frame.Reuse(ref _converted, width, height, PixelFormat.Rgba));
            picture = _converted!;
        }

        using var state = new BorrowedState(_gl);
        if (_content is null || (_content.Width, _content.Height) != (width, height))
        {
            _gl.RequireRoom(width, height);
            GlTexture fresh = new(_gl, TexelFormat.Bytes(4), width, height,
                1 + Math.Min(int.Log2(Math.Max(width, height)), ContentLevels.Deepest));
            _content?.Dispose();
            _content = fresh;
        }

        fixed (byte* texels = picture.Planes[0].Bytes.Span)
            _content.Upload(new(0, 0, width, height), texels, picture.Planes[0].Stride);
        _gl.TexParameter(GLEnum.Texture2D, GLEnum.TextureMinFilter, (int)GLEnum.LinearMipmapNearest);
        _gl.TexParameter(GLEnum.Texture2D, GLEnum.TextureWrapS, (int)(wraps ? GLEnum.Repeat : GLEnum.ClampToEdge));
        _gl.GenerateMipmap(GLEnum.Texture2D);
        _gl.ThrowIfFailed();
    }

    internal override void Draw(in ContentView view, Frame[] frames)
    {
        using var state = new BorrowedState(_gl);
        _program.Use();
        _program.Set("content", 1, _content!);
        _program.Set("projection", (int)view.Projection);
        _program.Set("eye", view.Eye);
        _program.Set("turn", view.Turn);
        _program.Set("size", new Vector2(view.Width, view.Height));
        _program.Set("focal", view.Focal);
        _program.Set("jump", view.Jump);
        _program.Set("gamma", (float)Options.Gamma);
        foreach ((GlTexture points, GlTexture light, GlTexture target) in _projectors)
        {
            target.Attach();
            _gl.Viewport(0, 0, (uint)target.Width, (uint)target.Height);
            _program.Set("points", 2, points);
            _program.Set("light", 3, light);
            _screen.Draw();
        }

        // Reading waits for the driver's queue, so it comes after all drawing.
        for (int i = 0; i < frames.Length; i++)
        {
            _projectors[i].Target.Attach();
            fixed (byte* pixels = frames[i].Packed.Span)
                _gl.ReadPixels(
                    0, 0, (uint)frames[i].Width, (uint)frames[i].Height, GLEnum.Rgba, GLEnum.UnsignedByte, pixels);
        }

        _gl.ThrowIfFailed();
    }

    private protected override void Release()
    {
        foreach (IDisposable? part in (IDisposable?[])[
            .. _projectors.SelectMany(own => new[] { own.Points, own.Light, own.Target }), _content,
            _converted, _screen,
                _program, _gl])
        {
            part?.Dispose();
        }
    }

    private (GlTexture Points, GlTexture Light, GlTexture Target) Upload(Projector projector, LightPlan plan)
    {
        // OpenGL ES need not know NaN.
        Vector3[] points =
            Array.ConvertAll(
                projector.Points, point => ContentPlaces.IsPoint(point) ? point : new(ContentPlaces.Nowhere));
        Vector2[] light = [.. plan.Gain.Select((gain, i) =>
            points[i].X == ContentPlaces.Nowhere ? default : new Vector2(gain, plan.Lift?[i] ?? 0))];
        return (Filled(points), Filled(light), new(_gl, TexelFormat.Bytes(4), projector.Width, projector.Height));

        GlTexture Filled<T>(T[] values)
            where T : unmanaged
        {
            GlTexture texture =
                new(_gl, TexelFormat.Floats(sizeof(T) / sizeof(float)), projector.Width, projector.Height);
            fixed (T* first = values)
                texture.Upload(new(0, 0, projector.Width, projector.Height), first, projector.Width * sizeof(T));
            return texture;
        }
    }
}
