using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;

namespace Overlens.Displays;

/// <summary>How a picture lies around the viewer of a display.</summary>
public sealed class PictureLayout
{
    /// <summary>Unless a field is given: half a sphere, and a screen twice as wide as it is far away.</summary>
    private const double DomeDegrees = 180, FlatDegrees = 90;

    /// <summary>What the picture is.</summary>
    public PictureProjection Projection
    {
        get;
        init => field = Enum.IsDefined(value) ? value : throw new ArgumentOutOfRangeException(nameof(value));
    }

    /// <summary>
    /// The field across a dome master's circle, 180 if null, or along a flat picture's longer side, 90 if null. A
    /// panorama takes none.
    /// </summary>
    public double? Degrees
    {
        get;
        init => field = value is null or (> 0 and <= 360)
            ? value
            : throw new ArgumentOutOfRangeException(nameof(value), "A field is above 0 and at most 360 degrees.");
    }

    /// <summary>Degrees by which the picture's front is turned to the right.</summary>
    public double Yaw { get; init; }

    /// <summary>Degrees by which the picture's front is raised.</summary>
    public double Pitch { get; init; }

    /// <exception cref="InputException">The field doesn't suit what the picture of that name is taken as.</exception>
    internal DisplayContent ToContent(Frame picture, string name)
    {
        (Projection projection, double degrees) = Decide(picture.Width, picture.Height, name);
        DisplayContent content = DisplayContent.Of(picture, projection, degrees);
        (content.Yaw, content.Pitch) = (Yaw, Pitch);
        return content;
    }

    /// <summary>A picture of this size as a lens, and what turns the world's directions into the lens's.</summary>
    /// <exception cref="InputException">The field doesn't suit what the picture of that name is taken as.</exception>
    internal (Lens Lens, Mat3 LensFromWorld) ToLens(int width, int height, string name)
    {
        (Projection projection, double degrees) = Decide(width, height, name);
        double focal = ContentView.FocalOf(projection, degrees, width, height);
        var centered = new Intrinsics(width, height, focal, focal, (width - 1) / 2.0, (height - 1) / 2.0);
        Mat3 turn = DisplayContent.Turn(Yaw, Pitch);
        return projection switch
        {
            Displays.Projection.Panorama => (new PanoramaLens(width, height), turn),
            Displays.Projection.Flat => (new PinholeLens(centered), turn),

            // A dome master looks at the zenith, with the front at its bottom.
            _ => (new FisheyeLens(centered), Mat3.Rotation(new(-Math.PI / 2, 0, 0)) * turn),
        };
    }

    private (Projection Projection, double Degrees) Decide(int width, int height, string name)
    {
        PictureProjection kind = Projection != PictureProjection.Auto ? Projection
            : width == 2 * height ? PictureProjection.Panorama
            : width == height ? PictureProjection.Dome
            : PictureProjection.Flat;
        return (kind, Degrees) switch
        {
            (PictureProjection.Panorama, null) => (Displays.Projection.Panorama, 360),
            (PictureProjection.Panorama, _) => throw new InputException(
                $"{name} is taken as a panorama, which shows all directions. "
                + "Leave out --fov, or add --projection flat."),
            (PictureProjection.Dome, _) => (Displays.Projection.Dome, Degrees ?? DomeDegrees),
            (_, >= 180) => throw new InputException(
                $"{name} is taken as a flat picture, which shows less than 180°. "
                + "Lower --fov, or add --projection dome."),
            _ => (Displays.Projection.Flat, Degrees ?? FlatDegrees),
        };
    }
}
