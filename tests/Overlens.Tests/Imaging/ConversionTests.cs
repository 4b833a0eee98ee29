using CsCheck;
using Overlens.Imaging;
using Overlens.Simd;

namespace Overlens.Tests.Imaging;

public class ConversionTests
{
    private static readonly int[] Widths = [128, 256, 512];

    /// <summary>Mostly around the kernels' step; now and then across the end of a strip.</summary>
    private static readonly Gen<(int Width, int Height, int Padding, int Seed)> Shapes = Gen.Select(
        Gen.Frequency((12, Gen.Int[1, 100]), (2, Gen.OneOf(1, 32, 64)), (1, Gen.Int[2047, 2082])),
        Gen.Int[1, 5],
        Gen.OneOf(0, 1, 7, 32),
        Gen.Int[0, 1_000_000]);

    public static TheoryData<PixelFormat> Formats => [.. Enum.GetValues<PixelFormat>()];

    [Theory]
    [MemberData(nameof(Formats))]
    public void EveryConversionEqualsTheScalarOneAndLeavesPaddingAlone(PixelFormat from)
    {
        foreach (PixelFormat to in Enum.GetValues<PixelFormat>())
        {
            (YuvEncoding, YuvEncoding)[] encodings =
                [.. Encodings(from).SelectMany(a => Encodings(to), (a, b) => (a, b))];
            Shapes.Array[encodings.Length].SampleSeeded(48 / encodings.Length, shapes =>
            {
                foreach (((YuvEncoding source, YuvEncoding target), var shape) in encodings.Zip(shapes))
                    AssertEqualsScalar((from, source), (to, target), shape);
            });
        }
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void ReadingRowsAndWritingThemBackChangesNoBit(PixelFormat format) => Shapes.SampleSeeded(80, shape =>
    {
        foreach (int bits in Widths)
        {
            using var padded = new PaddedFrame(shape.Width, shape.Height, format, default, shape.Padding, shape.Seed);
            byte[] before = [.. padded.Bytes];

            // Any stretch from an even column to another, or to the row's end.
            int x = shape.Seed % shape.Width & ~1, count = Math.Min(2 + shape.Seed % 61 * 2, shape.Width - x);
            Assert.Equal(before, Dispatch.AtWidth(bits, () =>
            {
                Dispatch.Run(new RoundTrip(padded.Frame, 0, shape.Width));
                Dispatch.Run(new RoundTrip(padded.Frame, x, count));
                return padded.Bytes;
            }));
        }
    });

    [Theory]
    [InlineData(YuvEncoding.Bt601Limited, 81, 90, 240)]
    [InlineData(YuvEncoding.Bt601Full, 76, 85, 255)]
    [InlineData(YuvEncoding.Bt709Limited, 63, 102, 240)]
    [InlineData(YuvEncoding.Bt709Full, 54, 99, 255)]
    public void RedHasItsColourBarValues(YuvEncoding encoding, byte y, byte u, byte v)
    {
        using var red = Frame.Wrap(1, 1, PixelFormat.Rgb24, new byte[] { 255, 0, 0 });
        using var yuv = new Frame(1, 1, PixelFormat.I420) { Encoding = encoding };
        red.CopyTo(yuv);
        Assert.Equal([y, u, v], yuv.Packed.ToArray());
    }

    private static YuvEncoding[] Encodings(PixelFormat format) =>
        format.IsYuv ? Enum.GetValues<YuvEncoding>() : [YuvEncoding.Bt709Limited];

    private static void AssertEqualsScalar(
        (PixelFormat Format, YuvEncoding Encoding) from,
        (PixelFormat Format, YuvEncoding Encoding) to,
        (int Width, int Height, int Padding, int Seed) shape)
    {
        (int width, int height, int padding, int seed) = shape;
        using var source = new PaddedFrame(width, height, from.Format, from.Encoding, seed % 5, seed);
        using var expected = new PaddedFrame(width, height, to.Format, to.Encoding, padding, seed + 1);
        byte[] original = [.. source.Bytes];
        ScalarConversion.Convert(source.Frame, expected.Frame);
        foreach (int bits in Widths)
        {
            using var actual = new PaddedFrame(width, height, to.Format, to.Encoding, padding, seed + 1);
            int same = Dispatch.AtWidth(bits, () =>
            {
                source.Frame.CopyTo(actual.Frame);
                return actual.Bytes.AsSpan().CommonPrefixLength(expected.Bytes);
            });
            Assert.True(same == expected.Bytes.Length, $"{from} to {to}, {shape}, {bits} bits: byte {same} differs.");
        }

        Assert.True(original.AsSpan().SequenceEqual(source.Bytes), "The source was changed.");
    }

    private readonly unsafe struct RoundTrip(Frame frame, int x, int count) : IKernel
    {
        public void Run<TWidth>()
            where TWidth : unmanaged
        {
            using var pinned = new PinnedFrame(frame);
            int room = (count + PixelRows.Step - 1) & -PixelRows.Step;
            fixed (int* upper = new int[room], lower = new int[room])
            {
                for (int y = 0; y < frame.Height; y += 2)
                {
                    PixelRows.Read<TWidth>(pinned, x, y, count, upper);
                    if (y + 1 < frame.Height)
                        PixelRows.Read<TWidth>(pinned, x, y + 1, count, lower);
                    PixelRows.WritePair<TWidth>(pinned, x, y, count, upper, lower);
                }
            }
        }
    }
}
