using Overlens.Displays;
using Overlens.Imaging;

namespace Overlens.Media;

/// <summary>
/// The room from a renderer's eye, with and without its correction. Both views are drawn into the same frame.
/// </summary>
internal sealed class RoomViews(DisplayRenderer renderer, int threads) : IDisposable
{
    private const int Width = 1280, Height = 960;

    private readonly DisplayPreview _preview =
        new(renderer.Display, renderer.Eye, Width, Height, renderer.Options.Gamma, threads);

    private readonly SoftwareDisplayRenderer _uncorrected =
        new(DisplayPreview.Uncorrected(renderer.Display, renderer.Eye), threads: threads) { Eye = renderer.Eye };

    private readonly Frame _view = new(Width, Height, PixelFormat.Rgba);

    /// <summary>The room while the projectors show these frames.</summary>
    public Frame LitBy(IReadOnlyList<Frame> frames)
    {
        _preview.Draw(frames, _view);
        return _view;
    }

    public Frame Uncorrected(DisplayContent content) => LitBy(_uncorrected.Render(content));

    public void Dispose()
    {
        _view.Dispose();
        _uncorrected.Dispose();
        _preview.Dispose();
    }
}
