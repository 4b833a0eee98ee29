using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Markers;
using Overlens.Tracking.Features;
using Overlens.Tracking.Pictures;
using static System.FormattableString;

namespace Overlens.Tracking;

/// <summary>Tells how well a picture will track, by filming it from many sides and tracking that.</summary>
public sealed class PictureCheck
{
    /// <summary>Parts along each side that are judged for their detail.</summary>
    private const int Parts = 6;

    /// <summary>Pixels across the picture at which its detail is judged: a card in the hand.</summary>
    private const double UsualPixels = 200;

    private static readonly double[] Sizes = [100, 150, 220], Tilts = [5, 20, 35, 45, 55, 60];

    private readonly PreparedPicture _picture;
    private readonly int _level;

    /// <summary>Checks one picture of a family, with the others sought too.</summary>
    /// <exception cref="InputException">The markers are not pictures.</exception>
    public PictureCheck(Trackable pictures, int id = 0)
        : this(pictures as PictureFamily ?? throw NotPictures(pictures), id, null)
    {
    }

    private PictureCheck(PictureFamily family, int id, Tracker? shared)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)id, (uint)family.Count, nameof(id));
        _picture = PreparedPicture.Of(family.Pictures[id]);
        double texels = _picture.TexelsFromUnits.X.X * _picture.Extent / UsualPixels;
        _level = Math.Clamp(Math.ILogB(texels * Math.Sqrt(2)), 0, _picture.Details.Length - 1);
        using Tracker? own = shared is null ? Seek(family) : null;
        (int wrong, int confused, List<double> errors) = Try(shared ?? own!, id);
        (Found, Error) = (errors.Count, errors.Count > 0 ? errors.Order().ElementAt(errors.Count / 2) : double.NaN);
        double share = (double)(Found - wrong) / Tried, covered = Coverage();
        Stars = share < 0.15 ? 0 : share < 0.4 ? 1 : share < 0.65 || wrong > 0 ? 2
            : share < 0.85 || Error > 0.5 ? 3 : covered < 0.7 || share < 0.94 ? 4 : 5;
        Reasons = [.. Explain(covered, wrong, confused)];
    }

    /// <summary>The picture's file, or its name.</summary>
    public string Name => _picture.Source.Name;

    /// <summary>From 0, for one that can't be used, to 5. From 3 on it tracks well.</summary>
    public int Stars { get; }

    /// <summary>The views that were tried: 100 to 220 pixels across, and tilted by up to 60°.</summary>
    public int Tried { get; } = Sizes.Length * Tilts.Length;

    /// <summary>Those in which it was found.</summary>
    public int Found { get; }

    /// <summary>The median of their corners' RMS error in pixels; NaN if it was never found.</summary>
    public double Error { get; }

    /// <summary>What makes it good or bad, and what to do about that, in sentences.</summary>
    public IReadOnlyList<string> Reasons { get; }

    /// <summary>Checks each picture of a family in turn.</summary>
    /// <exception cref="InputException">The markers are not pictures.</exception>
    public static IEnumerable<PictureCheck> All(Trackable pictures)
    {
        PictureFamily family = pictures as PictureFamily ?? throw NotPictures(pictures);
        using Tracker tracker = Seek(family);
        for (int id = 0; id < family.Count; id++)
            yield return new(family, id, tracker);
    }

    /// <summary>
    /// The picture in grey, green where it has detail to hold on to and red where not. Dispose of it.
    /// </summary>
    public unsafe Frame DrawDetail()
    {
        (LumaView gray, DetailMap map) = (_picture.Source.Gray.View, _picture.Details[_level]);
        var frame = new Frame(gray.Width, gray.Height, PixelFormat.Rgb24);
        for (int y = 0; y < gray.Height; y++)
        {
            Span<byte> row = frame.Row(y);
            for (int x = 0; x < gray.Width; x++)
            {
                Vec2 place = (Octaves.ToLevel(new(x, y), _level) - DetailMap.PixelOf(0, 0)) * (1.0 / DetailMap.Cell);
                double hold = Math.Clamp((map.At(place) - map.Least / 2.0) / (2 * map.Least), 0, 1);
                double shade =
                    gray.Row(y)[x] == FlatPicture.Clear ? 80 + 40 * ((x / 8 + y / 8) % 2) : 0.6 * gray.Row(y)[x];
                (row[3 * x], row[3 * x + 1], row[3 * x + 2]) =
                    ((byte)(shade + 70 * (1 - hold)), (byte)(shade + 100 * hold), (byte)shade);
            }
        }

        return frame;
    }

    private static InputException NotPictures(Trackable markers) =>
        new($"{markers} is not a picture. Name a picture's file, or a folder of them.");

    private static Tracker Seek(PictureFamily family) =>
        new(PictureShot.Lens, [new(family)], new() { Independent = true });

    private (int Wrong, int Confused, List<double> Errors) Try(Tracker tracker, int id)
    {
        (int wrong, int confused, List<double> errors) = (0, 0, []);
        using var shot = new PictureShot();
        for (int i = 0; i < Tried; i++)
        {
            double tilt = double.DegreesToRadians(Tilts[i % Tilts.Length]);
            PlaneView view = PictureShot.View(_picture, Sizes[i / Tilts.Length], tilt, turn: 2.4 * i);
            foreach (Marker seen in tracker.Track(shot.Take(_picture, view)))
            {
                double error = Math.Sqrt(Enumerable.Range(0, 4).Average(corner =>
                    Math.Pow((seen.Corners[corner] - PictureShot.Lens.Project(view.Ray(_picture.Corner(corner))))
                        .Length, 2)));
                (confused, wrong) =
                    (confused + (seen.Id != id ? 1 : 0), wrong + (seen.Id != id || !(error < 5) ? 1 : 0));
                if (seen.Id == id && error < 5)
                    errors.Add(error);
            }
        }

        return (wrong, confused, errors);
    }

    /// <summary>The share of its parts that have detail.</summary>
    private double Coverage()
    {
        DetailMap map = _picture.Details[_level];
        int[] places = new int[Parts * Parts];
        for (int row = 0; row < map.Rows; row++)
        {
            for (int column = 0; column < map.Columns; column++)
                places[row * Parts / map.Rows * Parts + column * Parts / map.Columns] += map.Row(
                    row)[column] >= 2 * map.Least ? 1 : 0;
        }

        return places.Average(count => count > 0.05 * map.Rows * map.Columns / places.Length ? 1 : 0);
    }

    private IEnumerable<string> Explain(double covered, int wrong, int confused)
    {
        const int FewFeatures = 600, FewPixels = 200, LowContrast = 50;
        FlatPicture source = _picture.Source;
        yield return Invariant($"{covered * 100:0}% of it has detail. ") + (covered < 0.7
            ? "Close-ups of its plain parts, or a hand on the rest, will lose it; crop it or fill them."
            : "It will hold in close-ups and while partly covered.");
        if (_picture.Descriptors.Length < FewFeatures)
            yield return "It has few corners and spots, by which it is first found. Lettering or a pattern would help.";
        byte[] levels = [.. source.Gray.Pixels.ToArray().Where(level => level != FlatPicture.Clear).Order()];
        if (levels[^(levels.Length / 100 + 1)] - levels[levels.Length / 100] < LowContrast)
            yield return "Its contrast is low in grey, which is all that is tracked. Make its lights and darks differ "
                + "more.";
        if (confused > 0)
            yield return "It was taken for another of the pictures. Make them differ more, or leave one out.";
        else if (_picture.Turns.Length > 0)
            yield return "It looks much the same when turned, so it may be found the wrong way round. Add a mark on "
                + "one side.";
        else if (wrong > 0)
            yield return "It was found in a wrong place, as happens to repeating patterns. Add something that occurs "
                + "once.";
        else if (Found < 0.85 * Tried)
            yield return "It was missed in small or steep views, as fine or repeating detail is. Add some bold shapes.";
        if (Math.Max(source.Size.Width, source.Size.Height) < FewPixels)
            yield return "Its file has few pixels, so close-ups will be less exact. Use a larger one.";
        if (source.IsSilhouette)
            yield return "It is a plain shape on nothing, and is sought by its outline on a ground of the opposite "
                + "shade.";
    }
}
