using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Rendering;
using Overlens.Rendering.Software;

namespace Overlens.Desktop;

/// <summary>
/// Draws on the GPU until that fails, and then on the processor, starting with the frame that failed. The GPU renderer
/// leaves such a frame as it came. At most one is under way, and it is fetched before the scene moves on, so that its
/// draws are still good for a second try.
/// </summary>
internal sealed class FallbackRenderer(Renderer gpu, GpuTrust trust, int threads) : Renderer
{
    private SoftwareRenderer? _cpu;
    private (DrawList Draws, RayMap Rays, Frame Frame)? _underWay;

    private SoftwareRenderer Cpu => _cpu ??= new(threads);

    internal override void Render(DrawList draws, RayMap rays, Frame frame)
    {
        Start(draws, rays, frame);
        Settle();
    }

    internal override void Start(DrawList draws, RayMap rays, Frame frame)
    {
        Settle();
        if (!trust.Holds)
        {
            Cpu.Render(draws, rays, frame);
            return;
        }

        try
        {
            gpu.Start(draws, rays, frame);
            _underWay = (draws, rays, frame);
        }
        catch (Exception error) when (GpuTrust.MayBeTheDrivers(error))
        {
            TakeOver(draws, rays, frame, error);
        }
    }

    internal override void Complete(Frame frame)
    {
        if (_underWay?.Frame == frame)
            Settle();
    }

    internal override void Settle()
    {
        if (_underWay is not var (draws, rays, frame))
            return;
        _underWay = null;
        try
        {
            gpu.Complete(frame);
        }
        catch (Exception error) when (GpuTrust.MayBeTheDrivers(error))
        {
            TakeOver(draws, rays, frame, error);
        }
    }

    private protected override void Release()
    {
        gpu.Dispose();
        _cpu?.Dispose();
    }

    /// <summary>What the processor refuses too is the input's fault, so the GPU is blamed only afterwards.</summary>
    private void TakeOver(DrawList draws, RayMap rays, Frame frame, Exception error)
    {
        Cpu.Render(draws, rays, frame);
        trust.End(error.Message);
    }
}
