using Overlens.Simd;

namespace Overlens.Imaging;

/// <summary>A grey picture in memory of its own, which kernels may overrun by a register.</summary>
internal sealed unsafe class GrayPicture
{
    private readonly PinnedBuffer<byte> _pixels = new();

    public LumaView View { get; private set; }

    public Span<byte> Pixels => new(View.Start, View.Width * View.Height);

    /// <summary>Gives it another size. The pixels are then undefined.</summary>
    public LumaView Resize(int width, int height) => View = new(_pixels.Reserve(width * height), width, height, width);
}
