using Overlens.Imaging;

namespace Overlens.Tests.Imaging;

public class FrameTests
{
    [Theory]
    [InlineData(0, 10)]
    [InlineData(10, -1)]
    [InlineData(Frame.MaxSide + 1, 1)]
    [InlineData(20_000, 20_000)]
    public void ImpossibleSizesAreRefused(int width, int height) =>
        Assert.Throws<ArgumentOutOfRangeException>(() => new Frame(width, height, PixelFormat.Gray8));

    [Fact]
    public void UnknownFormatIsRefused() =>
        Assert.Throws<ArgumentOutOfRangeException>(() => new Frame(2, 2, (PixelFormat)99));

    [Theory]
    [InlineData(PixelFormat.Gray8, 15)]
    [InlineData(PixelFormat.I420, 27)]
    [InlineData(PixelFormat.Nv12, 27)]
    [InlineData(PixelFormat.I422, 33)]
    [InlineData(PixelFormat.I444, 45)]
    [InlineData(PixelFormat.Yuyv, 36)]
    [InlineData(PixelFormat.Rgb565, 30)]
    [InlineData(PixelFormat.Bgra, 60)]
    public void OddFrameNeedsExactlyItsBytes(PixelFormat format, int bytes)
    {
        using Frame pooled = new(5, 3, format), wrapped = Frame.Wrap(5, 3, format, new byte[bytes]);
        Assert.Equal(bytes, pooled.Packed.Length);
        Assert.Throws<ArgumentException>(() => Frame.Wrap(5, 3, format, new byte[bytes - 1]));
    }

    [Fact]
    public void PlanesMustMatchTheFormat()
    {
        Assert.Throws<ArgumentException>(() => Frame.Wrap(4, 2, PixelFormat.Nv12, new Plane(new byte[99], 4)));
        Assert.Throws<ArgumentException>(() => Frame.Wrap(4, 2, PixelFormat.Gray8, new Plane(new byte[99], 3)));
        Assert.Throws<ArgumentException>(() => Frame.Wrap(4, 2, PixelFormat.Gray8, new Plane(new byte[99], -4)));
        Assert.Throws<ArgumentException>(() => Frame.Wrap(4, 2, PixelFormat.Gray8, new Plane(new byte[11], 8)));
    }

    [Fact]
    public unsafe void NativeMemoryIsUsedInPlaceAndItsLastRowNeedsNoPadding()
    {
        byte* bytes = stackalloc byte[5] { 0, 0, 9, 0, 0 };
        using var frame = Frame.Wrap(2, 2, PixelFormat.Gray8, Plane.FromPointer((nint)bytes, 5, 3));
        using var white = Frame.Wrap(2, 2, PixelFormat.Rgb24, Enumerable.Repeat((byte)255, 12).ToArray());
        white.CopyTo(frame);
        Assert.Equal([255, 255, 9, 255, 255], new Span<byte>(bytes, 5).ToArray());
    }

    [Theory]
    [InlineData(-1, 0)]
    [InlineData(4, 0)]
    [InlineData(2, 1)]
    [InlineData(0, 2)]
    [InlineData(0, -1)]
    public void RowOutsideTheFrameIsRefused(int y, int plane)
    {
        using var frame = new Frame(4, 4, PixelFormat.Nv12);
        Assert.Throws<ArgumentOutOfRangeException>(() => frame.Row(y, plane).Length);
    }

    [Fact]
    public void CopyCarriesTimeAndEncodingAndNeedsTheSameSize()
    {
        using var frame = new Frame(4, 4, PixelFormat.I420) { Time = 1.5, Encoding = YuvEncoding.Bt709Full };
        using Frame copy = frame.ConvertTo(PixelFormat.Nv12), wider = new(6, 4, PixelFormat.I420);
        Assert.Equal((1.5, YuvEncoding.Bt709Full), (copy.Time, copy.Encoding));
        Assert.Throws<ArgumentException>(() => frame.CopyTo(wider));
    }

    [Fact]
    public void DisposedFrameIsUnusableAndItsMemoryComesBackClean()
    {
        var used = new Frame(8, 8, PixelFormat.Gray8);
        used.Packed.Span.Fill(7);
        used.Dispose();
        used.Dispose();
        using var fresh = new Frame(8, 8, PixelFormat.Gray8);
        Assert.Equal(new byte[64], fresh.Packed.ToArray());
        Assert.Throws<ObjectDisposedException>(() => used.Row(0).Length);
        Assert.Throws<ObjectDisposedException>(() => used.ConvertTo(PixelFormat.Rgba));
    }
}
