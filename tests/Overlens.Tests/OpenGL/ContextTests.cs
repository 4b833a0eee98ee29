using Overlens.Desktop;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.OpenGL;
using Overlens.OpenGL.Objects;
using Overlens.Scenes;
using GL = Silk.NET.OpenGL.GL;
using GLEnum = Silk.NET.OpenGL.GLEnum;

namespace Overlens.Tests.OpenGL;

public class ContextTests
{
    private static readonly RayMap Rays = new(Studio.Lenses["endoscope"].Resize(192, 144));

    [Theory]
    [InlineData("cpu")]
    [InlineData("gl")]
    public void FramesUnderWayEachGetTheSceneAsItWas(string kind)
    {
        using var drawing = Renderers.Open(kind);
        Frame[] frames = [Blank(), Blank(), Blank()];
        foreach ((int i, Frame frame) in frames.Index())
            drawing.Renderer.Begin(Ball(0.1 * i), Rays, frame);
        Assert.Throws<InvalidOperationException>(() => drawing.Renderer.Begin(Ball(0), Rays, frames[0]));
        foreach ((int i, Frame frame) in frames.Index())
        {
            using Frame alone = Blank();
            drawing.Renderer.Render(Ball(0.1 * i), Rays, alone);
            drawing.Renderer.Finish(frame);
            Assert.True(alone.Packed.Span.ContainsAnyExcept((byte)0));
            Assert.Equal(alone.Packed.ToArray(), frame.Packed.ToArray());
        }

        Assert.Throws<InvalidOperationException>(() => drawing.Renderer.Finish(frames[0]));
    }

    [Theory]
    [InlineData("cpu")]
    [InlineData("gl")]
    public void ALabelLiesOnTopWithTheTextThatItHadAtTheBeginning(string kind)
    {
        using var drawing = Renderers.Open(kind);
        var label = new Label { Text = "first", Position = new(0.5, 0.5) };
        var scene = new Scene
        {
            Media = new Overlens.Media.SceneMedia(),
            Nodes = { label, new Sphere { Radius = 0.5, Translation = new(0, 0, 1) } },
        };
        using Frame alone = Blank(), first = Blank(), second = Blank();
        drawing.Renderer.Render(scene, Rays, alone);
        drawing.Renderer.Begin(scene, Rays, first);
        label.Text = "other";
        drawing.Renderer.Begin(scene, Rays, second);
        drawing.Renderer.Finish(first);
        drawing.Renderer.Finish(second);
        Assert.Equal(alone.Packed.ToArray(), first.Packed.ToArray());
        Assert.NotEqual(first.Packed.ToArray(), second.Packed.ToArray());
    }

    [Fact]
    public void AnEnginesStateNeitherHarmsNorIsLost()
    {
        using var context = new GlContext();
        using GL gl = GL.GetApi(context.GetProcAddress);
        using var renderer = new GlRenderer(context.GetProcAddress);
        using Frame clean = Blank(), shared = Blank();
        renderer.Render(Ball(0), Rays, clean);

        GLEnum[] enabled = [GLEnum.Blend, GLEnum.RasterizerDiscard, GLEnum.ScissorTest, GLEnum.CullFace];
        if (!context.Version.StartsWith("OpenGL ES", StringComparison.Ordinal))
        {
            enabled = [.. enabled, GLEnum.ColorLogicOp, GLEnum.PrimitiveRestart, GLEnum.ClipDistance0];
            gl.LogicOp(GLEnum.Invert);
            gl.Disable(GLEnum.Multisample);
        }

        Array.ForEach(enabled, gl.Enable);
        (uint framebuffer, uint buffer) = (gl.GenFramebuffer(), gl.GenBuffer());
        gl.BindFramebuffer(GLEnum.Framebuffer, framebuffer);
        gl.BindBuffer(GLEnum.PixelUnpackBuffer, buffer);
        gl.PixelStore(GLEnum.PackRowLength, 7);
        gl.ColorMask(false, false, false, false);
        gl.Viewport(1, 2, 3, 4);
        renderer.Render(Ball(0), Rays, shared);

        Assert.Equal(clean.Packed.ToArray(), shared.Packed.ToArray());
        Assert.All(enabled, capability => Assert.True(gl.IsEnabled(capability)));
        Assert.False(gl.IsEnabled(GLEnum.DepthTest));
        int[] viewport = new int[4];
        gl.GetInteger(GLEnum.Viewport, out viewport[0]);
        Assert.Equal([1, 2, 3, 4], viewport);
        Assert.Equal((int)framebuffer, gl.GetInteger(GLEnum.DrawFramebufferBinding));
        Assert.Equal(GLEnum.NoError, gl.GetError());
    }

    [Fact]
    public void BuffersAreMadeOnceAndFreedWhenNoLongerDrawn()
    {
        using var context = new GlContext();
        using GL gl = GL.GetApi(context.GetProcAddress);
        var renderer = new GlRenderer(context.GetProcAddress);
        (int Buffers, int Textures) Draw(Scene scene, int frames)
        {
            using Frame frame = Blank();
            for (int i = 0; i < frames; i++)
                renderer.Render(scene, Rays, frame);
            return Count();
        }

        (int, int) Count() =>
            (Enumerable.Range(1, 200).Count(name => gl.IsBuffer((uint)name)),
                Enumerable.Range(1, 200).Count(name => gl.IsTexture((uint)name)));

        (int Buffers, int Textures) warm = Draw(Ball(0), 1);
        Assert.Equal(warm, Draw(Ball(0), 3));
        Assert.Equal(warm.Buffers - 4, Draw(new(), Cache<Mesh, MeshCopy>.IdleFrames + 1).Buffers);
        renderer.Dispose();
        Assert.Equal((0, 0), Count());
        Assert.Throws<ObjectDisposedException>(() => Draw(Ball(0), 1));
    }

    [Fact]
    public void AnEngineGetsTheTableAsATexture()
    {
        using var context = new GlContext();
        using GL gl = GL.GetApi(context.GetProcAddress);
        using var renderer = new GlRenderer(context.GetProcAddress);
        gl.BindTexture(GLEnum.Texture2D, renderer.CreateWarpTable(Rays));
        gl.GetTexLevelParameter(GLEnum.Texture2D, 0, GLEnum.TextureWidth, out int width);
        gl.GetTexLevelParameter(GLEnum.Texture2D, 0, GLEnum.TextureInternalFormat, out int format);
        Assert.Equal((Rays.Width, GLEnum.Rgb32f), (width, (GLEnum)format));
    }

    [Fact]
    public void TheDriverOutlivesItsContextsSoThatThreadsCanEnd()
    {
        string[] loaded;
        using (new GlContext())
            loaded = DriverLibraries.List();
        Assert.Empty(loaded.Except(DriverLibraries.List()));
    }

    [Fact]
    public void WithoutAContextTheRendererSaysSo() =>
        Assert.Contains("current", Assert.Throws<InputException>(() => new GlRenderer(_ => 0)).Message);

    [Theory]
    [InlineData("llvmpipe (LLVM 15.0.6, 256 bits)", false)]
    [InlineData("ANGLE (Microsoft, Microsoft Basic Render Driver Direct3D11)", false)]
    [InlineData("Mesa Intel(R) UHD Graphics 620 (KBL GT2)", true)]
    public void SoftwareDriversAreKnownByName(string device, bool hardware) =>
        Assert.Equal(hardware, GlContext.IsHardwareDevice(device));

    private static Frame Blank() => new(Rays.Width, Rays.Height, PixelFormat.I420);

    private static Scene Ball(double x) =>
        new() { Nodes = { new Sphere { Radius = 0.2, Translation = new(x, 0, 1) } } };
}
