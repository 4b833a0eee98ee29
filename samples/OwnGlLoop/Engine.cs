using System.Numerics;
using Overlens.Imaging;
using Silk.NET.OpenGL;
using PixelFormat = Silk.NET.OpenGL.PixelFormat;
using Plane = Overlens.Imaging.Plane;

namespace OwnGlLoop;

/// <summary>Stands in for your engine: it draws a picture and cubes, and knows nothing of markers or lenses.</summary>
internal sealed class Engine
{
    private const string CubeCorners = """
        #version 300 es
        uniform mat4 clipFromCube;
        out vec3 place;
        void main() {
            // One strip of 14 corners covers a cube. Each mask has a bit for each corner.
            place = vec3(ivec3(0x287a, 0x02af, 0x31e3) >> gl_VertexID & 1);
            gl_Position = clipFromCube * vec4(place - 0.5, 1);
        }
        """;

    private const string CubeColor = """
        #version 300 es
        precision mediump float;
        in vec3 place;
        out vec4 color;
        void main() { color = vec4(place, 1); }
        """;

    private readonly GL _gl;
    private readonly int _width, _height;
    private readonly uint _cube, _video;

    public Engine(GL gl, int width, int height)
    {
        (_gl, _width, _height, _cube) = (gl, width, height, gl.CreateProgram());
        Attach(ShaderType.VertexShader, CubeCorners);
        Attach(ShaderType.FragmentShader, CubeColor);
        gl.LinkProgram(_cube);
        gl.UseProgram(_cube);
        gl.BindVertexArray(gl.GenVertexArray());
        gl.Enable(EnableCap.DepthTest);

        uint video = gl.GenTexture();
        gl.BindTexture(TextureTarget.Texture2D, video);
        gl.TexStorage2D(TextureTarget.Texture2D, 1, SizedInternalFormat.Rgba8, (uint)width, (uint)height);
        gl.BindFramebuffer(FramebufferTarget.ReadFramebuffer, _video = gl.GenFramebuffer());
        gl.FramebufferTexture2D(
            FramebufferTarget.ReadFramebuffer, FramebufferAttachment.ColorAttachment0,
            TextureTarget.Texture2D, video, 0);
    }

    /// <summary>A frame's first row is its top, and OpenGL's is the bottom, so the copy turns it over.</summary>
    public void DrawVideo(Frame rgba)
    {
        Plane plane = rgba.Planes[0];
        _gl.PixelStore(PixelStoreParameter.UnpackRowLength, plane.Stride / 4);
        _gl.TexSubImage2D<byte>(
            TextureTarget.Texture2D, 0, 0, 0, (uint)_width, (uint)_height, PixelFormat.Rgba, PixelType.UnsignedByte,
            plane.Bytes.Span);
        _gl.BindFramebuffer(FramebufferTarget.ReadFramebuffer, _video);
        _gl.BlitFramebuffer(
            0, 0, _width, _height, 0, _height, _width, 0, ClearBufferMask.ColorBufferBit,
            BlitFramebufferFilter.Nearest);
        _gl.Clear(ClearBufferMask.DepthBufferBit);
    }

    /// <summary>The bytes of a row-vector matrix are those of OpenGL's column-vector one.</summary>
    public void DrawCube(Matrix4x4 clipFromCube)
    {
        _gl.UniformMatrix4(_gl.GetUniformLocation(_cube, "clipFromCube"), 1, false, in clipFromCube.M11);
        _gl.DrawArrays(PrimitiveType.TriangleStrip, 0, 14);
    }

    public void ReadBack(Frame rgba)
    {
        _gl.BindFramebuffer(FramebufferTarget.ReadFramebuffer, 0);
        for (int y = 0; y < _height; y++)
            _gl.ReadPixels(0, _height - 1 - y, (uint)_width, 1, PixelFormat.Rgba, PixelType.UnsignedByte, rgba.Row(y));
    }

    private void Attach(ShaderType type, string source)
    {
        uint shader = _gl.CreateShader(type);
        _gl.ShaderSource(shader, source);
        _gl.CompileShader(shader);
        if (_gl.GetShader(shader, ShaderParameterName.CompileStatus) == 0)
            throw new InvalidOperationException(_gl.GetShaderInfoLog(shader));
        _gl.AttachShader(_cube, shader);
    }
}
