using System.Runtime.InteropServices;
using Overlens.Imaging;
using Overlens.Media.Pictures;
using SkiaSharp;

namespace Overlens.Tests.Media;

public sealed class LargeTurnTests
{
    [Fact]
    public void APhotoThatIsTurnedInItsOwnMemoryKeepsEveryPixel()
    {
        const int Width = 5001, Height = 3403;
        var stored = new Frame(Width, Height, PixelFormat.Rgba);
        Span<uint> pixels = MemoryMarshal.Cast<byte, uint>(stored.Packed.Span);
        for (int i = 0; i < pixels.Length; i++)
            pixels[i] = (uint)i * 251;

        using Frame shown = ExifOrientation.Upright(stored, SKEncodedOrigin.RightTop);
        Assert.Equal((Height, Width), (shown.Width, shown.Height));
        int wrong = 0;
        for (int y = 0; y < shown.Height; y++)
        {
            Span<uint> row = MemoryMarshal.Cast<byte, uint>(shown.Row(y));
            for (int x = 0; x < row.Length; x++)
                wrong += row[x] == (uint)((Height - 1 - x) * Width + y) * 251 ? 0 : 1;
        }

        Assert.Equal(0, wrong);
    }
}
