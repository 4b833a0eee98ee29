using Overlens.Imaging;

namespace Overlens.OpenGL.Objects;

/// <summary>How texels are stored, and how they lie in the memory that they come from.</summary>
internal readonly record struct TexelFormat(GLEnum Stored, GLEnum Channels, GLEnum Type, int Size)
{
    public static TexelFormat Bytes(int count) => count switch
    {
        1 => new(GLEnum.R8, GLEnum.Red, GLEnum.UnsignedByte, 1),
        2 => new(GLEnum.RG8, GLEnum.RG, GLEnum.UnsignedByte, 2),
        3 => new(GLEnum.Rgb8, GLEnum.Rgb, GLEnum.UnsignedByte, 3),
        _ => new(GLEnum.Rgba8, GLEnum.Rgba, GLEnum.UnsignedByte, 4),
    };

    public static TexelFormat Floats(int count) =>
        count == 2 ? new(GLEnum.RG32f, GLEnum.RG, GLEnum.Float, 8) : new(GLEnum.Rgb32f, GLEnum.Rgb, GLEnum.Float, 12);
}

/// <summary>A 2D texture of a fixed size, which can be drawn on if it has four bytes a texel.</summary>
internal sealed unsafe class GlTexture : IDisposable
{
    private readonly GlDriver _gl;
    private uint _framebuffer;

    public GlTexture(GlDriver gl, TexelFormat format, int width, int height, int levels = 1)
    {
        (_gl, Format, Width, Height, Name) = (gl, format, width, height, gl.GenTexture());
        gl.BindTexture(GLEnum.Texture2D, Name);

        // Level by level, since the desktop has glTexStorage2D from 4.2 only.
        gl.TexParameter(GLEnum.Texture2D, GLEnum.TextureMaxLevel, levels - 1);
        for (int level = 0; level < levels; level++)
        {
            gl.TexImage2D(
                GLEnum.Texture2D, level, (int)format.Stored, (uint)Math.Max(width >> level, 1),
                (uint)Math.Max(height >> level, 1), 0, format.Channels, format.Type, null);
        }

        // OpenGL ES can't filter floats.
        int filter = (int)(format.Type == GLEnum.Float ? GLEnum.Nearest : GLEnum.Linear);
        gl.TexParameter(GLEnum.Texture2D, GLEnum.TextureMinFilter, filter);
        gl.TexParameter(GLEnum.Texture2D, GLEnum.TextureMagFilter, filter);
        gl.TexParameter(GLEnum.Texture2D, GLEnum.TextureWrapS, (int)GLEnum.ClampToEdge);
        gl.TexParameter(GLEnum.Texture2D, GLEnum.TextureWrapT, (int)GLEnum.ClampToEdge);
    }

    public uint Name { get; }

    public TexelFormat Format { get; }

    public int Width { get; }

    public int Height { get; }

    /// <summary>Keeps <paramref name="texture"/> if it has this format and room enough, and else replaces it.</summary>
    public static GlTexture Reserve(GlDriver gl, ref GlTexture? texture, TexelFormat format, int width, int height)
    {
        if (texture is not null && texture.Format == format && texture.Width >= width && texture.Height >= height)
            return texture;
        texture?.Dispose();
        return texture = new(gl, format, Math.Max(width, texture?.Width ?? 0), Math.Max(height, texture?.Height ?? 0));
    }

    /// <summary>Fills a box from rows that are <paramref name="stride"/> bytes apart.</summary>
    public void Upload(PixelBox box, void* first, int stride, int level = 0)
    {
        _gl.BindTexture(GLEnum.Texture2D, Name);
        _gl.PixelStore(GLEnum.UnpackAlignment, 1);
        _gl.PixelStore(GLEnum.UnpackRowLength, stride / Format.Size);

        // OpenGL counts a stride in whole texels; any other goes up row by row.
        int rows = stride % Format.Size == 0 ? box.Height : 1;
        for (int y = 0; y < box.Height; y += rows)
        {
            _gl.TexSubImage2D(
                GLEnum.Texture2D, level, box.Left, box.Top + y, (uint)box.Width, (uint)rows, Format.Channels,
                Format.Type, (byte*)first + (nint)y * stride);
        }
    }

    /// <summary>Makes it the framebuffer that is drawn on, read from, or both.</summary>
    public void Attach(GLEnum target = GLEnum.Framebuffer)
    {
        bool fresh = _framebuffer == 0;
        _gl.BindFramebuffer(target, fresh ? _framebuffer = _gl.GenFramebuffer() : _framebuffer);
        if (fresh)
            _gl.FramebufferTexture2D(target, GLEnum.ColorAttachment0, GLEnum.Texture2D, Name, 0);
    }

    public void Dispose()
    {
        _gl.DeleteFramebuffer(_framebuffer);
        _gl.DeleteTexture(Name);
    }
}
