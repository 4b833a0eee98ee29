using System.Numerics;

namespace Overlens.OpenGL.Objects;

/// <summary>A linked program from the files in Shaders. Setting a uniform that it does not use does nothing.</summary>
internal sealed unsafe class ShaderProgram : IDisposable
{
    private readonly GlDriver _gl;
    private readonly uint _name;
    private readonly Dictionary<string, int> _locations = [];

    /// <summary>Compiles and links.</summary>
    /// <param name="gl">The context.</param>
    /// <param name="vertex">The vertex shader's file, without its extension.</param>
    /// <param name="fragment">The files that make up the fragment shader, in order.</param>
    /// <param name="defines">Macros for both: a name, and perhaps a space and a value.</param>
    public ShaderProgram(GlDriver gl, string vertex, string[] fragment, params string[] defines)
    {
        (_gl, _name) = (gl, gl.CreateProgram());
        string head = gl.ShaderHead + string.Concat(defines.Select(define => $"#define {define}\n"));
        string log = Attach(GLEnum.VertexShader, head + Read(vertex))
            + Attach(GLEnum.FragmentShader, head + string.Concat(fragment.Select(Read)));
        gl.LinkProgram(_name);
        if (gl.GetProgram(_name, GLEnum.LinkStatus) != 0)
            return;
        log += gl.GetProgramInfoLog(_name);
        Dispose();
        gl.ThrowIfFailed();
        throw new InvalidOperationException($"The driver refuses the shader {fragment[^1]}: {log}");
    }

    public void Use() => _gl.UseProgram(_name);

    public void Set(string name, int value) => _gl.Uniform1(Locate(name), value);

    public void Set(string name, int x, int y) => _gl.Uniform2(Locate(name), x, y);

    public void Set(string name, float value) => _gl.Uniform1(Locate(name), value);

    public void Set(string name, Vector2 value) => _gl.Uniform2(Locate(name), value.X, value.Y);

    public void Set(string name, Vector3 value) => _gl.Uniform3(Locate(name), value.X, value.Y, value.Z);

    public void Set(string name, Vector4 value) => _gl.Uniform4(Locate(name), 1, (float*)&value);

    /// <summary>A matrix for row vectors arrives as the same map for GLSL's column vectors.</summary>
    public void Set(string name, Matrix4x4 value) => _gl.UniformMatrix4(Locate(name), 1, false, (float*)&value);

    public void Set(string name, ReadOnlySpan<Vector4> values)
    {
        fixed (Vector4* first = values)
            _gl.Uniform4(Locate(name), (uint)values.Length, (float*)first);
    }

    /// <summary>
    /// Binds a texture to a unit from 1 up, and a sampler uniform to that. Sampler 0 filters as the texture says.
    /// </summary>
    public void Set(string name, int unit, GlTexture texture, uint sampler = 0)
    {
        _gl.ActiveTexture(GLEnum.Texture0 + unit);
        _gl.BindTexture(GLEnum.Texture2D, texture.Name);
        _gl.BindSampler((uint)unit, sampler);

        // Unit 0 is for uploads, which may come between two of these calls.
        _gl.ActiveTexture(GLEnum.Texture0);
        Set(name, unit);
    }

    public void Dispose() => _gl.DeleteProgram(_name);

    private static string Read(string file)
    {
        using var reader = new StreamReader(typeof(ShaderProgram).Assembly.GetManifestResourceStream(file)!);
        return reader.ReadToEnd();
    }

    private string Attach(GLEnum kind, string source)
    {
        uint shader = _gl.CreateShader(kind);
        _gl.ShaderSource(shader, source);
        _gl.CompileShader(shader);
        _gl.AttachShader(_name, shader);
        string log = _gl.GetShaderInfoLog(shader);
        _gl.DeleteShader(shader);
        return log;
    }

    private int Locate(string name) => _locations.TryGetValue(name, out int location)
        ? location
        : _locations[name] = _gl.GetUniformLocation(_name, name);
}
