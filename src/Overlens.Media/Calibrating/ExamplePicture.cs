using Overlens.Calibration;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Media.Pictures;

namespace Overlens.Media;

/// <summary>
/// A small copy of the picture in which the target is largest, to show a calibration on. It lives as long as the
/// results do, and is left to the garbage collector.
/// </summary>
internal sealed class ExamplePicture
{
    /// <summary>In pixels: about the width of a report's card on a dense screen.</summary>
    private const int LongestSide = 800;

    /// <summary>In degrees. A flat view that is wider is mostly stretched rim.</summary>
    private const double WidestView = 120;

    private readonly Lock _gate = new();
    private Frame? _picture;
    private (double Size, int Earliness) _rank;
    private string _name = "";

    /// <summary>Threads may call this at once, and their order makes no difference.</summary>
    public void Offer(Exposure picture, Frame frame)
    {
        (double, int) rank =
            (new Footprint([.. picture.Seen.Points.Select(point => point.Pixel)]).Size, -picture.Number);
        lock (_gate)
        {
            if (_picture is not null && rank.CompareTo(_rank) <= 0)
                return;
            _picture?.Dispose();
            (_picture, _rank, _name) = (Reduction.Of(frame, LongestSide), rank, picture.Name);
        }
    }

    /// <summary>
    /// The picture as it is and through a pinhole, as JPEG files, with the pinhole's field. One must have been offered.
    /// </summary>
    public BeforeAndAfter Undistort(Lens lens)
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
        return new(_name, Jpeg(picture), Jpeg(flat), degrees);
    }

    public static byte[] Jpeg(Frame picture)
    {
        using var encoder = new PictureEncoder(".jpg");
        using var bytes = new MemoryStream();
        encoder.Write(picture, bytes, "the report's picture");
        return bytes.ToArray();
    }
}
