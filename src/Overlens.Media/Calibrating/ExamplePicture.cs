using Overlens.Calibration;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Media.Pictures;

namespace Overlens.Media;

/// <summary>A small copy of the picture in which the target is largest, to show a calibration on.</summary>
internal sealed class ExamplePicture : IDisposable
{
    /// <summary>In pixels: about the width of a report's card on a dense screen.</summary>
    private const int LongestSide = 800;

    /// <summary>In degrees. A flat view that is wider is mostly stretched rim.</summary>
    private const double WidestView = 120;

    private readonly Lock _gate = new();
    private Frame? _picture;
    private (double Size, int Earliness) _rank;

    public string Name { get; private set; } = "";

    /// <summary>Threads may call this at once, and their order makes no difference.</summary>
    public void Offer(Exposure picture, Frame frame)
    {
        (double, int) rank = (new Footprint([.. picture.Seen.Points.Select(point => point.Pixel)]).Size, -picture.Number);
        lock (_gate)
        {
            if (_picture is not null && rank.CompareTo(_rank) <= 0)
                return;
            _picture?.Dispose();
            (_picture, _rank, Name) = (Reduced(frame), rank, picture.Name);
        }
    }

    /// <summary>
    /// The picture as it is and through a pinhole, as JPEG files, with the pinhole's field. One must have been offered.
    /// </summary>
    public (byte[] Before, byte[] After, double Degrees) Undistort(Lens lens)
    {
        Frame picture = _picture ?? throw new InvalidOperationException("No picture was offered.");
        lens = lens.Resize(picture.Width, picture.Height);
        Vec2 middle = new Vec2(lens.Width - 1, lens.Height - 1) * 0.5;
        Vec2 toRim = lens.Width >= lens.Height ? middle with { Y = 0 } : middle with { X = 0 };
        double own = 2 * double.RadiansToDegrees(lens.Unproject(middle + toRim).AngleTo(lens.Unproject(middle)));
        double degrees = double.MinNumber(own, WidestView);
        using var remap = new Remap(lens, PinholeLens.FromFieldOfView(lens.Width, lens.Height, degrees), threads: 1);
        using var flat = new Frame(picture.Width, picture.Height, picture.Format);
        remap.Apply(picture, flat);
        return (Jpeg(picture), Jpeg(flat), degrees);
    }

    public void Dispose() => _picture?.Dispose();

    public static byte[] Jpeg(Frame picture)
    {
        using var encoder = new PictureEncoder(".jpg");
        using var bytes = new MemoryStream();
        encoder.Write(picture, bytes, "the report's picture");
        return bytes.ToArray();
    }

    /// <summary>Each pixel is the mean of the box of pixels that it stands for.</summary>
    private static Frame Reduced(Frame frame)
    {
        const int Channels = 3;
        int factor = (Math.Max(frame.Width, frame.Height) + LongestSide - 1) / LongestSide;
        if (factor == 1)
            return frame.ConvertTo(PixelFormat.Rgb24);

        using Frame full = frame.ConvertTo(PixelFormat.Rgb24);
        int width = Math.Max(full.Width / factor, 1), height = Math.Max(full.Height * width / full.Width, 1);
        var small = new Frame(width, height, PixelFormat.Rgb24);
        int[] sums = new int[width * Channels], counts = new int[width];
        for (int y = 0; y < height; y++)
        {
            Array.Clear(sums);
            Array.Clear(counts);
            for (int row = y * full.Height / height; row < (y + 1) * full.Height / height; row++)
            {
                ReadOnlySpan<byte> source = full.Row(row);
                for (int x = 0; x < full.Width; x++)
                {
                    int box = x * width / full.Width;
                    counts[box]++;
                    for (int c = 0; c < Channels; c++)
                        sums[box * Channels + c] += source[x * Channels + c];
                }
            }

            Span<byte> target = small.Row(y);
            for (int i = 0; i < target.Length; i++)
                target[i] = (byte)(sums[i] / counts[i / Channels]);
        }

        return small;
    }
}
