using Overlens.Displays;
using Overlens.Imaging;
using Overlens.Rendering;

namespace Overlens.Desktop;

/// <summary>
/// Draws a display on the GPU until that fails, and then on the processor, starting with the frames that failed.
/// </summary>
internal sealed class FallbackDisplayRenderer(
    DisplayRenderer gpu, GpuTrust trust, Func<Renderer> createSceneRenderer, int threads)
    : DisplayRenderer(gpu.Display, gpu.Options)
{
    private SoftwareDisplayRenderer? _cpu;

    /// <summary>The picture to draw from, and the renderer that has been given it.</summary>
    private (Frame Picture, bool Wraps, DisplayRenderer? Holder) _source;

    internal override void Load(Frame picture, bool wraps) => _source = (picture, wraps, null);

    internal override void Draw(in ContentView view, Frame[] frames)
    {
        string? fault = null;
        if (trust.Holds)
        {
            try
            {
                DrawWith(gpu, view, frames);
                return;
            }
            catch (Exception error) when (GpuTrust.MayBeTheDrivers(error))
            {
                fault = error.Message;
            }
        }

        DrawWith(_cpu ??= new(Display, Options, threads), view, frames);
        if (fault is not null)
            trust.End(fault);
    }

    private protected override Renderer CreateSceneRenderer() => createSceneRenderer();

    private protected override void Release()
    {
        gpu.Dispose();
        _cpu?.Dispose();
    }

    private void DrawWith(DisplayRenderer renderer, in ContentView view, Frame[] frames)
    {
        if (_source.Holder != renderer)
            renderer.Load(_source.Picture, _source.Wraps);
        _source.Holder = renderer;
        renderer.Draw(view, frames);
    }
}
