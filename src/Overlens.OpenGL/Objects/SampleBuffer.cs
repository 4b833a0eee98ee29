using Overlens.Imaging;

namespace Overlens.OpenGL.Objects;

/// <summary>
/// Colour and depth with four samples a pixel, and the texture that takes their means. It only ever grows.
/// </summary>
internal sealed class SampleBuffer(GlDriver gl) : IDisposable
{
    private const int Samples = 4;

    /// <summary>Pixels: it grows in such steps, and not each time that something comes a little nearer.</summary>
    private const int Step = 128;

    private readonly uint _framebuffer = gl.GenFramebuffer(), _color = gl.GenRenderbuffer(),
        _depth = gl.GenRenderbuffer();
    private GlTexture? _means;
    private PixelBox _box;

    /// <summary>Makes a cleared part of this size the target, with the scissor test on.</summary>
    public void Begin(int width, int height)
    {
        gl.BindFramebuffer(GLEnum.Framebuffer, _framebuffer);
        GlTexture? before = _means;
        if (GlTexture.Reserve(
            gl, ref _means, TexelFormat.Bytes(4), (width + Step - 1) & -Step, (height + Step - 1) & -Step) != before)
        {
            Allocate(_color, GLEnum.Rgba8, GLEnum.ColorAttachment0);
            Allocate(_depth, GLEnum.DepthComponent24, GLEnum.DepthAttachment);
        }

        gl.Viewport(0, 0, (uint)width, (uint)height);
        gl.Confine(_box = new(0, 0, width, height));
        gl.Fill(GLEnum.Color, 0);
    }

    public void ClearDepth()
    {
        gl.DepthMask(true);
        gl.Fill(GLEnum.Depth, 1);
    }

    /// <summary>The mean of each pixel's samples, in the corner of a texture that may be larger.</summary>
    public GlTexture Resolve()
    {
        gl.Disable(GLEnum.ScissorTest);
        _means!.Attach(GLEnum.DrawFramebuffer);
        gl.Copy(_box, _box);
        gl.DiscardReadFramebuffer();
        return _means;
    }

    public void Dispose()
    {
        gl.DeleteFramebuffer(_framebuffer);
        gl.DeleteRenderbuffers([_color, _depth]);
        _means?.Dispose();
    }

    private void Allocate(uint buffer, GLEnum format, GLEnum attachment)
    {
        gl.BindRenderbuffer(GLEnum.Renderbuffer, buffer);
        gl.RenderbufferStorageMultisample(
            GLEnum.Renderbuffer, Samples, format, (uint)_means!.Width, (uint)_means.Height);
        gl.FramebufferRenderbuffer(GLEnum.Framebuffer, attachment, GLEnum.Renderbuffer, buffer);
    }
}
