using Overlens.Desktop;
using Overlens.Displays;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.OpenGL;
using Overlens.Rendering;
using Overlens.Rendering.Software;
using Overlens.Scenes;
using Overlens.Styles;
using Overlens.Tests.Displays;

namespace Overlens.Tests.Desktop;

/// <summary>What auto does with a hardware GPU. Mesa stands in for one, with faults of our making.</summary>
public class FallbackTests
{
    private const int Frames = 5;

    [Fact]
    public void ASoundGpuIsKeptWithoutAWord()
    {
        using var gpu = new StandIn();
        using Renderer renderer = gpu.Device.CreateRenderer(Warp.Mesh(Warp.MaxCell));
        Film(renderer);
        Assert.Empty(gpu.Warnings);
        Assert.Equal(RendererKind.Gl, gpu.Device.Kind);
        Assert.EndsWith("auto takes gl", gpu.Describe());
    }

    [Theory]
    [InlineData(GpuFault.RefusesShaders, "refuses the shader")]
    [InlineData(GpuFault.LacksAFunction, "glGenSamplers")]
    [InlineData(GpuFault.HasNoMemory, "out of memory")]
    [InlineData(GpuFault.IgnoresDepth, "wrongly")]
    [InlineData(GpuFault.IgnoresBlending, "wrongly")]
    [InlineData(GpuFault.ShiftsTextures, "wrongly")]
    [InlineData(GpuFault.DrawsNothing, "wrongly")]
    [InlineData(GpuFault.Hangs, "did not return")]
    public void AGpuThatFailsTheProofIsNotUsedAndTheDoctorSaysWhy(GpuFault fault, string cause)
    {
        using var gpu = new StandIn(fault);
        using Renderer renderer = gpu.Device.CreateRenderer();
        using DisplayRenderer display = gpu.Device.CreateDisplayRenderer(DrawingTests.Room);
        Assert.IsType<SoftwareRenderer>(renderer);
        Assert.IsType<SoftwareDisplayRenderer>(display);
        gpu.AssertGivenUp(cause);
        Assert.Matches($"auto takes cpu.*{cause}", gpu.Describe());
    }

    /// <summary>The fault comes while frame 1 is under way, and the scene moves in every frame.</summary>
    [Theory]
    [InlineData(GpuFault.IsReset, 1, "was reset")]
    [InlineData(GpuFault.SpoilsTheBuffer, 1, "did not return")]
    [InlineData(GpuFault.Hangs, 1, "did not return")]
    [InlineData(GpuFault.HasNoMemory, 1, "out of memory")]
    [InlineData(GpuFault.RefusesShaders, 3, "refuses the shader")]
    public void ALaterFaultLosesNoFrame(GpuFault fault, int firstOnCpu, string cause)
    {
        using var gpu = new StandIn();
        using Renderer renderer = gpu.Device.CreateRenderer(), cpu = new SoftwareRenderer();
        byte[][] expected = Film(cpu), sound = Film(renderer, frames: firstOnCpu);
        byte[][] found = Film(renderer, afterBegin: i => gpu.Driver.Fault = i >= 1 ? fault : GpuFault.None);
        Assert.NotEqual(expected[0], sound[0]);
        Assert.Equal([.. sound, .. expected[firstOnCpu..]], found);
        gpu.AssertGivenUp(cause);
    }

    [Fact]
    public void AFramePastTheLimitsGoesToTheProcessor()
    {
        using var gpu = new StandIn(GpuFault.SmallLimit);
        using Renderer renderer = gpu.Device.CreateRenderer(), cpu = new SoftwareRenderer();
        Assert.Empty(gpu.Warnings);
        Assert.Equal(Film(cpu, FaultyDriver.SmallSide + 2), Film(renderer, FaultyDriver.SmallSide + 2));
        gpu.AssertGivenUp("up to 256 pixels");
    }

    [Fact]
    public void WhatTheProcessorRefusesTooIsNotLaidToTheGpu()
    {
        using var gpu = new StandIn();
        using Renderer renderer = gpu.Device.CreateRenderer();
        using var frame = new Frame(64, 64, PixelFormat.I420);
        var endless = new Style { Resolution = 1, After = [.. Enumerable.Repeat(new FilterStep("snn", 2), 20)] };
        Assert.Throws<InputException>(
            () => renderer.Render(new(), new(Lens.ForFrame(null, frame)), frame, endless));
        Assert.Throws<ArgumentException>(
            () => gpu.Device.CreateDisplayRenderer(DrawingTests.Room, new() { Gamma = 0 }));
        Assert.Empty(gpu.Warnings);
    }

    [Theory]
    [InlineData(GpuFault.IsReset, false)]
    [InlineData(GpuFault.IsReset, true)]
    [InlineData(GpuFault.SpoilsTheBuffer, true)]
    public void ADisplayGoesOnWithTheContentThatItHad(GpuFault fault, bool showsScene)
    {
        using var gpu = new StandIn();
        using Frame picture = BothRenderers.Painted(128, 64, (x, y) => (2 * x, 4 * y, x % 8 * 30));
        DisplayContent content = showsScene
            ? DisplayContent.FromScene(new() { Nodes = { new Sphere { Radius = 1, Translation = new(0, 0, 3) } } })
            : DisplayContent.Panorama(picture);
        using DisplayRenderer renderer = gpu.Device.CreateDisplayRenderer(DrawingTests.Room),
            cpu = new SoftwareDisplayRenderer(DrawingTests.Room);
        Assert.NotEqual(Show(cpu), Show(renderer));
        Assert.Empty(gpu.Warnings);
        gpu.Driver.Fault = fault;
        Assert.Equal(Show(cpu), Show(renderer));
        gpu.AssertGivenUp("GPU");

        byte[] Show(DisplayRenderer shower) => [.. shower.Render(content).SelectMany(frame => frame.Packed.ToArray())];
    }

    [Fact]
    public void AProjectorPastTheLimitsGoesToTheProcessor()
    {
        using var gpu = new StandIn(GpuFault.SmallLimit);
        using DisplayRenderer renderer = gpu.Device.CreateDisplayRenderer(DrawingTests.Room);
        Assert.IsType<SoftwareDisplayRenderer>(renderer);
        gpu.AssertGivenUp("not 640×480");
    }

    /// <summary>Two frames are under way at a time. From frame 3 on, a new shader is needed.</summary>
    private static byte[][] Film(Renderer renderer, int width = 96, int frames = Frames, Action<int>? afterBegin = null)
    {
        using var augmenter = new Augmenter(null, new() { Nodes = { new Changing() } }, renderer: renderer);
        Frame[] film =
            [.. Enumerable.Range(0, frames).Select(i => new Frame(width, 64, PixelFormat.I420) { Time = i })];
        for (int i = 0; i <= frames; i++)
        {
            if (i < frames)
            {
                new Random(i).NextBytes(film[i].Packed.Span);
                augmenter.Begin(film[i], []);
                afterBegin?.Invoke(i);
            }

            if (i > 0)
                augmenter.Finish(film[i - 1]);
        }

        return [.. film.Select(frame => frame.Packed.ToArray())];
    }

    private sealed class Changing : Node
    {
        private readonly LitMaterial _paint = new() { Opacity = 0.7 };
        private readonly Sphere _ball = new() { Radius = 0.2 };

        public Changing()
            : base(Group.Descriptor) => Children.Add(_ball);

        protected override void OnTime(double seconds)
        {
            _paint.Color = new((float)seconds / Frames, 0.5f, 0.1f);
            _ball.Material = seconds < 3 ? _paint : new GoochMaterial();
            _ball.Translation = new(0.05 * seconds, 0, 1);
        }
    }

    private sealed class StandIn : IDisposable
    {
        private readonly GlContext _context = new();

        public StandIn(GpuFault fault = GpuFault.None)
        {
            Driver = new(_context) { Fault = fault };
            Device = new(_context, Driver.GetProcAddress, Warnings.Add);
        }

        public FaultyDriver Driver { get; }

        public RenderDevice Device { get; }

        public List<string> Warnings { get; } = [];

        public string Describe() => RenderDevice.Describe(_context, Driver.GetProcAddress, isHardware: true);

        public void AssertGivenUp(string cause)
        {
            Assert.Contains(cause, Assert.Single(Warnings));
            Assert.DoesNotContain("se the cpu renderer", Warnings[0]);
            Assert.Equal(RendererKind.Cpu, Device.Kind);
        }

        public void Dispose() => Device.Dispose();
    }
}
