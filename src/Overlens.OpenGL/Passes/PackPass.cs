using System.Numerics;
using Overlens.Imaging;
using Overlens.OpenGL.Objects;

namespace Overlens.OpenGL.Passes;

/// <summary>
/// Lays the overlay over the video, and packs the result as the frame's own bytes. They go four to a texel, since RGBA
/// is the one format that every GPU can read back.
/// </summary>
internal sealed class PackPass(GlDriver gl) : IDisposable
{
    private readonly VertexArray _screen = VertexArray.Screen(gl);
    private readonly Dictionary<(PixelFormat Format, int Plane, bool Look), ShaderProgram> _programs = [];
    private readonly GlTexture?[] _targets = new GlTexture?[3];

    /// <summary>
    /// Queues a box of a frame, whose colours the overlay covers or, if <paramref name="replaces"/>, replaces.
    /// </summary>
    public void Run(Frame frame, PixelBox box, GlTexture overlay, bool replaces, Transfer transfer, LookPass? look)
    {
        PixelFormat format = frame.Format;
        Matrix4x4 frameFromOverlay = VideoShaders.Matrix(ColorTransform.FromRgb(format, frame.Encoding));
        for (int plane = 0; plane < format.PlaneCount; plane++)
        {
            PixelBox words = Transfer.Words(format, plane, box);
            PixelBox whole = Transfer.Words(format, plane, new(0, 0, frame.Width, frame.Height));
            GlTexture.Reserve(gl, ref _targets[plane], TexelFormat.Bytes(4), whole.Width, whole.Height).Attach();
            gl.Viewport(0, 0, (uint)words.Width, (uint)words.Height);
            ShaderProgram program = ProgramFor(format, plane, look is not null);
            program.Use();
            program.Set("firstWord", words.Left, words.Top);
            program.Set("lastPixel", frame.Width - 1, frame.Height - 1);
            program.Set("frameFromOverlay", frameFromOverlay);
            program.Set("overlay", 1, overlay);
            program.Set("replaces", replaces ? 1 : 0);
            VideoShaders.Bind(program, format, transfer);
            look?.Bind(program);
            _screen.Draw();
        }

        // Reading may flush the driver's queue, so it comes after all drawing.
        for (int plane = 0; plane < format.PlaneCount; plane++)
        {
            _targets[plane]!.Attach();
            transfer.Read(format, plane, box);
        }
    }

    public void Dispose()
    {
        foreach (IDisposable? part in (IDisposable?[])[_screen, .. _programs.Values, .. _targets])
            part?.Dispose();
    }

    private ShaderProgram ProgramFor(PixelFormat format, int plane, bool look)
    {
        if (_programs.TryGetValue((format, plane, look), out ShaderProgram? program))
            return program;
        return _programs[(format, plane, look)] = new(
            gl, "screen.vertex", ["video", "overlay", "pack.fragment"],
            [$"PLANE {plane}", look ? "LOOK" : "PLAIN", .. VideoShaders.Macros(format)]);
    }
}
