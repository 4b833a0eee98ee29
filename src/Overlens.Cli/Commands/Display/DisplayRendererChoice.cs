using Overlens.Desktop;
using Overlens.Displays;
using Overlens.OpenGL;

namespace Overlens.Cli.Commands;

/// <summary>
/// A display's renderer: gl if there is a context, which is then its own. It belongs to the thread that opens it.
/// </summary>
internal sealed class DisplayRendererChoice(Displays.Display display, BlendOptions options, GlContext? context,
    int threads = 0) : IDisposable
{
    public DisplayRenderer Renderer { get; } =
        context is null ? new SoftwareDisplayRenderer(display, options,
            threads) : new GlDisplayRenderer(context.GetProcAddress, display, options);

    public void Dispose()
    {
        Renderer.Dispose();
        context?.Dispose();
    }
}
