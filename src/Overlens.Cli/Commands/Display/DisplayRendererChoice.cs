using Overlens.Desktop;
using Overlens.Displays;

namespace Overlens.Cli.Commands;

/// <summary>A display's renderer, and the device that is disposed with it.</summary>
internal sealed class DisplayRendererChoice(
    RenderDevice device, Displays.Display display, BlendOptions options, int threads = 0) : IDisposable
{
    public DisplayRenderer Renderer { get; } = device.CreateDisplayRenderer(display, options, threads);

    public void Dispose()
    {
        Renderer.Dispose();
        device.Dispose();
    }
}
