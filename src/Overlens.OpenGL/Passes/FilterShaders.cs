using System.Numerics;
using Overlens.OpenGL.Objects;

namespace Overlens.OpenGL.Passes;

/// <summary>
/// Runs one filter's shader from a texture to another. Programs are compiled when they are first needed.
/// </summary>
internal sealed class FilterShaders(GlDriver gl) : IDisposable
{
    private readonly VertexArray _screen = VertexArray.Screen(gl);
    private readonly Dictionary<string, ShaderProgram> _programs = [];

    /// <summary>A texture for filters to read and write.</summary>
    public GlTexture Picture(int width, int height) => new(gl, TexelFormat.Bytes(4), width, height);

    /// <summary>Returns the target, which is neither the source nor the side picture.</summary>
    public GlTexture Run(
        string name, ReadOnlySpan<Vector4> parameters, GlTexture source, GlTexture? side, GlTexture target)
    {
        if (!_programs.TryGetValue(name, out ShaderProgram? program))
            program = _programs[name] = new(gl, "screen.vertex", ["filter", "ramps", name], "RAMP p");
        program.Use();
        program.Set("p", parameters);
        program.Set("lastPixel", source.Width - 1, source.Height - 1);
        program.Set("source", 1, source);
        program.Set("side", 2, side ?? source);
        Fill(target);
        return target;
    }

    /// <summary>Runs the program in use on every texel of a texture.</summary>
    public void Fill(GlTexture target)
    {
        target.Attach();
        gl.Viewport(0, 0, (uint)target.Width, (uint)target.Height);
        _screen.Draw();
    }

    public void Dispose()
    {
        foreach (IDisposable part in (IDisposable[])[_screen, .. _programs.Values])
            part.Dispose();
    }
}
