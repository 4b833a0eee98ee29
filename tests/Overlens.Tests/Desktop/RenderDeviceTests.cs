using Overlens.Desktop;
using Overlens.OpenGL;
using Overlens.Rendering;
using Overlens.Rendering.Software;

namespace Overlens.Tests.Desktop;

public class RenderDeviceTests
{
    [Theory]
    [InlineData(RendererKind.Cpu, typeof(SoftwareRenderer))]
    [InlineData(RendererKind.Gl, typeof(GlRenderer))]
    public void AKindThatIsAskedForDraws(RendererKind kind, Type expected)
    {
        using var device = new RenderDevice(kind);
        using Renderer renderer = device.CreateRenderer();
        Assert.Equal((kind, expected), (device.Kind, renderer.GetType()));
    }

    [Fact]
    public void AutoTakesWhatTheDescriptionSays()
    {
        string description = RenderDevice.DescribeGpu();
        using var device = new RenderDevice();
        Assert.Contains($"auto takes {device.Kind}", description, StringComparison.OrdinalIgnoreCase);
    }
}
