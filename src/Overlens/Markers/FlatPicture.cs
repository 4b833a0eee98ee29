using System.Numerics;
using Overlens.Imaging;
using Overlens.Simd;

namespace Overlens.Markers;

/// <summary>One picture to track, in grey and no larger than that needs.</summary>
internal sealed class FlatPicture
{
    /// <summary>The grey level that stands for a transparent pixel. Black is the next one.</summary>
    public const byte Clear = 0;

    /// <summary>Pixels along the shorter side: less holds too little to tell it from other things.</summary>
    public const int LeastSide = 48;

    /// <summary>The longer side over the shorter: a narrower strip leaves its tilt open.</summary>
    public const int MostAspect = 10;

    /// <summary>Rows and columns of <see cref="Swatches"/>.</summary>
    public const int SwatchSide = 32;

    /// <summary>About 670×450. More would cost memory and help only in close-ups.</summary>
    private const int MostPixels = 300_000;

    /// <summary>
    /// Grey levels between neighbours that make an edge, and the share of the pixels that must have one.
    /// </summary>
    private const int LeastStep = 3;

    private const double LeastEdges = 0.002;

    /// <exception cref="InputException">It is tiny, a narrow strip, or blank.</exception>
    public FlatPicture(string name, Frame frame)
    {
        (Name, Size) = (name, (frame.Width, frame.Height));
        (int shorter, int longer) = (Math.Min(frame.Width, frame.Height), Math.Max(frame.Width, frame.Height));
        if (shorter < LeastSide || longer > MostAspect * shorter)
        {
            throw new InputException($"The picture '{name}' is {frame.Width}×{frame.Height}, which can't be tracked. "
                + $"Give one of at least {LeastSide} pixels a side, and at most {MostAspect} times as long as wide.");
        }

        double scale = Math.Min(1, Math.Sqrt(MostPixels / ((double)frame.Width * frame.Height)));
        LumaView view = Gray.Resize((int)(frame.Width * scale), (int)(frame.Height * scale));
        using (Frame gray = frame.ConvertTo(PixelFormat.Gray8))
            AreaMean.Reduce(gray, 0, 1, view);
        foreach (ref byte level in Gray.Pixels)
            level = Math.Max(level, (byte)(Clear + 1));
        if (frame.Format is PixelFormat.Rgba or PixelFormat.Bgra)
            CutOut(frame);
        Dispatch.Run(new Swatching(frame, Swatches));
        if (!HasEdges(Gray))
            throw new InputException(
                $"The picture '{name}' is blank or nearly so, and can't be tracked. Give one with detail.");
    }

    private FlatPicture(string name)
    {
        (Name, Size) = (name, (LeastSide, LeastSide));
        Gray.Resize(LeastSide, LeastSide);
        Gray.Pixels.Fill(byte.MaxValue);
    }

    /// <summary>What messages call it.</summary>
    public string Name { get; }

    /// <summary>In pixels, as it was given.</summary>
    public (int Width, int Height) Size { get; }

    /// <summary>Its height over its width.</summary>
    public double Aspect => (double)Size.Height / Size.Width;

    public GrayPicture Gray { get; } = new();

    /// <summary>Its colours from 0 to 1, in the middles of the cells of a grid.</summary>
    public Vector3[] Swatches { get; } = new Vector3[SwatchSide * SwatchSide];

    public bool HasClearParts { get; private set; }

    /// <summary>Whether it is a plain shape, which is taken to stand on a ground of the opposite shade.</summary>
    public bool IsSilhouette { get; private set; }

    /// <summary>The file that it came from, to print it in colour.</summary>
    public string? File { get; init; }

    /// <summary>What a tracker has made of it, for the next one.</summary>
    public object? Prepared { get; set; }

    /// <summary>For one that has not been decoded. It is never found.</summary>
    public static FlatPicture StandIn(string name) => new(name);

    public bool IsSameAs(FlatPicture other) => Size == other.Size && Gray.Pixels.SequenceEqual(other.Gray.Pixels);

    private static bool HasEdges(GrayPicture picture)
    {
        ReadOnlySpan<byte> pixels = picture.Pixels;
        (int width, int edges, int enough) = (picture.View.Width, 0, (int)(LeastEdges * pixels.Length));
        for (int i = 0; i < pixels.Length - width && edges <= enough; i++)
        {
            int other = pixels[i % 2 == 0 && (i + 1) % width > 0 ? i + 1 : i + width];
            edges += pixels[i] != Clear && other != Clear && Math.Abs(pixels[i] - other) >= LeastStep ? 1 : 0;
        }

        return edges > enough;
    }

    [MethodImpl(Kernel)]
    private void CutOut(Frame frame)
    {
        const byte Opaque = 250;
        var alpha = new GrayPicture();
        AreaMean.Reduce(frame, 3, 4, alpha.Resize(Gray.View.Width, Gray.View.Height));
        if (!alpha.Pixels.ContainsAnyInRange((byte)0, Opaque))
            return;
        Span<byte> pixels = Gray.Pixels, cover = alpha.Pixels;
        (long sum, int count) = (0, 0);
        for (int i = 0; i < pixels.Length; i++)
        {
            pixels[i] = cover[i] > Opaque ? pixels[i] : Clear;
            (sum, count) = (sum + pixels[i], count + (cover[i] > Opaque ? 1 : 0));
        }

        HasClearParts = HasEdges(Gray);
        if (HasClearParts || count == 0)
            return;

        // All that a plain shape has is its outline.
        (int shade, IsSilhouette) = ((int)(sum / count), true);
        int ground = shade < 3 * byte.MaxValue / 4 ? byte.MaxValue : Clear + 1;
        for (int i = 0; i < pixels.Length; i++)
            pixels[i] = (byte)(ground + (shade - ground) * cover[i] / byte.MaxValue);
    }

    private readonly unsafe struct Swatching(Frame frame, Vector3[] swatches) : IKernel
    {
        public void Run<TWidth>()
            where TWidth : unmanaged
        {
            using var pinned = new PinnedFrame(frame);
            int* pair = stackalloc int[PixelRows.Step];
            for (int i = 0; i < swatches.Length; i++)
            {
                int x = (2 * (i % SwatchSide) + 1) * frame.Width / (2 * SwatchSide) & ~1;
                PixelRows.Read<TWidth>(
                    pinned, x, (2 * (i / SwatchSide) + 1) * frame.Height / (2 * SwatchSide), 1, pair);
                if (frame.Format.IsYuv)
                    new PixelMapping(ColorTransform.FromRgb(frame.Format, frame.Encoding).Inverse())
                        .Apply<TWidth>(pair, pair, 1);
                swatches[i] = new Vector3(*pair & 0xFF, *pair >> 8 & 0xFF, *pair >> 16 & 0xFF) / 255;
            }
        }
    }
}
