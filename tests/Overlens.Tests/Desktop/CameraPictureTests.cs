using Overlens.Desktop;
using Overlens.Imaging;
using Overlens.Media;
using Overlens.Media.Pictures;
using Overlens.Tests.Media;
using SDL;
using static SDL.SDL3;

namespace Overlens.Tests.Desktop;

public class CameraPictureTests
{
    private const int Width = 64, Height = 48;

    private static readonly byte[] Jpeg = WebcamFrames.Jpeg("testsrc2=64x48");

    [Theory]
    [InlineData(PixelFormat.Yuyv, YuvEncoding.Bt601Limited, SDL_Colorspace.SDL_COLORSPACE_BT601_LIMITED)]
    [InlineData(PixelFormat.Yuyv, YuvEncoding.Bt709Limited, SDL_Colorspace.SDL_COLORSPACE_BT709_LIMITED)]
    [InlineData(PixelFormat.Nv12, YuvEncoding.Bt601Limited, SDL_Colorspace.SDL_COLORSPACE_BT601_LIMITED)]
    [InlineData(PixelFormat.Nv12, YuvEncoding.Bt601Full, SDL_Colorspace.SDL_COLORSPACE_JPEG)]
    [InlineData(PixelFormat.Nv12, YuvEncoding.Bt709Limited, SDL_Colorspace.SDL_COLORSPACE_BT709_LIMITED)]
    [InlineData(PixelFormat.Nv12, YuvEncoding.Bt709Full, SDL_Colorspace.SDL_COLORSPACE_BT709_FULL)]
    public unsafe void WhatWebcamsSendKeepsItsColour(PixelFormat format, YuvEncoding encoding, SDL_Colorspace colors)
    {
        using Frame original = TestClips.Flat(Width, Height, 220, 120, 30);
        using var yuv = new Frame(Width, Height, format) { Encoding = encoding };
        original.CopyTo(yuv);
        Frame? frame = null;
        fixed (byte* pixels = yuv.Packed.Span)
        {
            SDL_PixelFormat sent = format == PixelFormat.Nv12
                ? SDL_PixelFormat.SDL_PIXELFORMAT_NV12
                : SDL_PixelFormat.SDL_PIXELFORMAT_YUY2;
            SDL_Surface* surface = SDL_CreateSurfaceFrom(Width, Height, sent, (nint)pixels, yuv.Planes[0].Stride);
            Assert.True(CameraPicture.Convert(surface, colors, ref frame), Subsystem.Cause);
            SDL_DestroySurface(surface);
        }

        using (frame)
            TestClips.AssertColor(frame, 220, 120, 30, 3);
    }

    [Theory]
    [InlineData("yuvj420p")]
    [InlineData("yuvj422p")]
    [InlineData("yuvj444p")]
    public void AJpegNeedsNoTablesAndNoEndMarker(string format)
    {
        byte[] whole = WebcamFrames.Jpeg("testsrc2=64x48", format), bare = WebcamFrames.WithoutTables(whole);
        using Frame file = ImageFile.Decode(whole, "a.jpg"), expected = file.ConvertTo(PixelFormat.Bgra);
        foreach (byte[] jpeg in (byte[][])[whole, bare, bare[..^2], [.. bare, .. new byte[1000]]])
        {
            using var frame = new Frame(Width, Height, PixelFormat.Bgra);
            Assert.True(MotionJpeg.TryDecode(jpeg, frame));
            Assert.Equal(expected.Packed.ToArray(), frame.Packed.ToArray());
        }
    }

    [Fact]
    public void AJpegThatIsCutOffOrOfAnotherSizeIsRefused()
    {
        using Frame frame = new(Width, Height, PixelFormat.Bgra), half = new(Width / 2, Height / 2, PixelFormat.Bgra);
        Assert.True(MotionJpeg.TryDecode(Jpeg, frame));
        byte[] whole = BeforeLastBlock(frame);

        // Without an end marker, a cut within the very last block can't be told from the end.
        for (int length = 0; length < Jpeg.Length; length++)
        {
            frame.Packed.Span.Clear();
            if (MotionJpeg.TryDecode(Jpeg.AsSpan(0, length), frame))
                Assert.Equal(whole, BeforeLastBlock(frame));
        }

        Assert.False(MotionJpeg.TryDecode(Jpeg, half));

        // A block is at most 16 pixels square, and its colour is spread one pixel further.
        static byte[] BeforeLastBlock(Frame picture) => [.. Enumerable.Range(0, Height).SelectMany(
            y => picture.Row(y)[..(4 * (y < Height - 17 ? Width : Width - 17))].ToArray())];
    }

    [Fact]
    public void AMutatedJpegIsDecodedOrRefused()
    {
        using var frame = new Frame(Width, Height, PixelFormat.Bgra);
        double taken = Mutations.Run(WebcamFrames.WithoutTables(Jpeg), 300, bytes =>
        {
            if (!MotionJpeg.TryDecode(bytes, frame))
                throw new InputException("It is damaged.");
        });
        Assert.InRange(taken, 0.01, 0.99);
    }

    [Fact]
    public void DecodingAllocatesNothing()
    {
        using var frame = new Frame(Width, Height, PixelFormat.Bgra);
        Assert.True(MotionJpeg.TryDecode(Jpeg, frame));
        long before = GC.GetAllocatedBytesForCurrentThread();
        MotionJpeg.TryDecode(Jpeg, frame);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }
}
