namespace Overlens.OpenGL.Objects;

/// <summary>Triangles, with a buffer of floats for each attribute of their vertices.</summary>
internal sealed unsafe class VertexArray : IDisposable
{
    private const int MaxAttributes = 5;

    private readonly GlDriver _gl;
    private readonly uint _name, _indices, _count;
    private readonly uint[] _attributes = new uint[MaxAttributes];

    public VertexArray(GlDriver gl, ReadOnlySpan<int> indices)
    {
        (_gl, _name, _indices, _count) = (gl, gl.GenVertexArray(), gl.GenBuffer(), (uint)indices.Length);
        gl.BindVertexArray(_name);
        gl.BindBuffer(GLEnum.ElementArrayBuffer, _indices);
        gl.BufferData(GLEnum.ElementArrayBuffer, indices, GLEnum.StaticDraw);
    }

    /// <summary>The one triangle of screen.vertex.glsl, which covers the viewport.</summary>
    public static VertexArray Screen(GlDriver gl) => new(gl, [0, 1, 2]);

    /// <summary>Sets or replaces an attribute. Replacing it does not wait for draws that use the old values.</summary>
    public void Set<T>(uint attribute, ReadOnlySpan<T> values)
        where T : unmanaged
    {
        if (values.IsEmpty)
            return;
        bool fresh = _attributes[attribute] == 0;
        _gl.BindVertexArray(_name);
        _gl.BindBuffer(GLEnum.ArrayBuffer, fresh ? _attributes[attribute] = _gl.GenBuffer() : _attributes[attribute]);
        _gl.BufferData(GLEnum.ArrayBuffer, values, fresh ? GLEnum.StaticDraw : GLEnum.StreamDraw);
        _gl.VertexAttribPointer(attribute, sizeof(T) / sizeof(float), GLEnum.Float, false, 0, null);
        _gl.EnableVertexAttribArray(attribute);
    }

    public void Draw()
    {
        _gl.BindVertexArray(_name);
        _gl.DrawElements(GLEnum.Triangles, _count, GLEnum.UnsignedInt, null);
    }

    public void Dispose()
    {
        _gl.DeleteVertexArray(_name);
        _gl.DeleteBuffer(_indices);
        _gl.DeleteBuffers(_attributes);
    }
}
