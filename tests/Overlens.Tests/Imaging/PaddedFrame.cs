using Overlens.Imaging;

namespace Overlens.Tests.Imaging;

/// <summary>A frame of noise, with more noise between its rows and around each plane to show any stray write.</summary>
internal sealed class PaddedFrame : IDisposable
{
    /// <summary>More than the widest register, and odd so that no plane is aligned.</summary>
    private const int Guard = 67;

    public PaddedFrame(int width, int height, PixelFormat format, YuvEncoding encoding, int padding, int seed)
    {
        var places = new (int Start, int Stride)[format.PlaneCount];
        int length = Guard;
        for (int p = 0; p < places.Length; p++)
        {
            places[p] = (length, format.RowBytes(p, width) + padding * (p + 1));
            length += places[p].Stride * format.RowCount(p, height) + Guard;
        }

        Bytes = new byte[length];
        new Random(seed).NextBytes(Bytes);
        Frame =
            Frame.Wrap(width, height, format, [.. places.Select(p => new Plane(Bytes.AsMemory(p.Start), p.Stride))]);
        Frame.Encoding = encoding;
    }

    /// <summary>Everything: pixels, padding and guards.</summary>
    public byte[] Bytes { get; }

    public Frame Frame { get; }

    public void Dispose() => Frame.Dispose();
}
