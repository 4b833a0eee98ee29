using Overlens.Imaging;
using Overlens.Simd;

namespace Overlens.Tests.Imaging;

public class SpriteTests
{
    private const int Width = 301, Height = 9, SpriteWidth = 171, SpriteHeight = 5;

    public static MatrixTheoryData<PixelFormat, int> FormatsAndWidths { get; } =
        new(Enum.GetValues<PixelFormat>(), [128, 256, 512]);

    [Theory]
    [MemberData(nameof(FormatsAndWidths))]
    public void OpaquePixelsReplaceTheFramesAndAllOthersKeepEveryBit(PixelFormat format, int bits)
    {
        // A block on even bounds of the frame, so that it shares no chroma, in a sprite that is on odd ones.
        foreach ((int left, int top) in ((int, int)[])[(3, 1), (-41, -1), (201, 5), (400, 1)])
        {
            using PaddedFrame actual = Noise(format), expected = Noise(format);
            byte[] rgba = new byte[4 * SpriteWidth * SpriteHeight];
            for (int i = 0; i < SpriteWidth * SpriteHeight; i++)
            {
                if (i % SpriteWidth is >= 1 and < 151 && i / SpriteWidth >= 1)
                    (rgba[4 * i], rgba[4 * i + 3]) = (255, 255);
            }

            Dispatch.AtWidth(bits, () =>
            {
                new Sprite(rgba, SpriteWidth).BlendOnto(actual.Frame, left, top);
                return 0;
            });
            PaintRed(
                expected.Frame,
                new PixelBox(left + 1, top + 1, left + 151, top + 5).Intersect(new(0, 0, Width, Height)));
            Assert.Equal(expected.Bytes, actual.Bytes);
        }
    }

    [Fact]
    public void ATranslucentPixelMixes()
    {
        using Frame frame = Frame.Wrap(2, 1, PixelFormat.Rgba, new byte[] { 200, 100, 0, 255, 9, 9, 9, 0 });
        new Sprite([0, 0, 51, 51, 0, 0, 51, 51], 2).BlendOnto(frame, 0, 0);
        Assert.Equal([160, 80, 51, 255, 0, 0, 255, 51], frame.Row(0).ToArray());
    }

    private static PaddedFrame Noise(PixelFormat format) =>
        new(Width, Height, format, YuvEncoding.Bt709Limited, padding: 3, seed: 1);

    private static void PaintRed(Frame frame, PixelBox box)
    {
        if (box.IsEmpty)
            return;
        byte[] rgb = [.. Enumerable.Range(0, 3 * box.Width * box.Height).Select(i => (byte)(i % 3 == 0 ? 255 : 0))];
        Plane[] planes =
        [
            .. frame.Planes.ToArray().Select((plane, i) => plane with
            {
                Bytes =
                    plane.Bytes[(frame.Format.RowCount(i, box.Top) * plane.Stride
                        + frame.Format.RowBytes(i, box.Left))..],
            }),
        ];
        using Frame red = Frame.Wrap(box.Width, box.Height, PixelFormat.Rgb24, rgb), part =
            Frame.Wrap(box.Width, box.Height, frame.Format, planes);
        part.Encoding = frame.Encoding;
        red.CopyTo(part);
    }
}
