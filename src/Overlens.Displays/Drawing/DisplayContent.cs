using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Scenes;

namespace Overlens.Displays;

/// <summary>
/// What the viewer of a display is to see. Pictures are infinitely far away; a scene stands in the display's world.
/// </summary>
public sealed class DisplayContent
{
    /// <summary>16384×8192. A picture and its reductions lie in one array.</summary>
    private const int MostPixels = 1 << 27;

    private DisplayContent(Projection projection, double degrees) => (Projection, Degrees) = (projection, degrees);

    /// <summary>Degrees by which the content's front is turned to the right.</summary>
    public double Yaw { get; set; }

    /// <summary>Degrees by which the content's front is raised.</summary>
    public double Pitch { get; set; }

    internal Projection Projection { get; }

    internal double Degrees { get; }

    internal Frame? Picture { get; private set; }

    internal Scene? Scene { get; private init; }

    /// <summary>Rises with each picture, so that a renderer reads a still only once.</summary>
    internal int Version { get; private set; }

    internal Mat3 ContentFromWorld => Turn(Yaw, Pitch);

    /// <summary>An equirectangular picture of all directions, whose middle is straight ahead.</summary>
    public static DisplayContent Panorama(Frame picture) => Of(picture, Projection.Panorama, 360);

    /// <summary>
    /// A fulldome master: an equidistant fisheye with the zenith in the middle and the front at the bottom.
    /// </summary>
    /// <param name="picture">The circle fills its shorter side.</param>
    /// <param name="degrees">The field across the circle, up to 360.</param>
    public static DisplayContent Dome(Frame picture, double degrees = 180) => degrees is > 0 and <= 360
        ? Of(picture, Projection.Dome, degrees)
        : throw new ArgumentOutOfRangeException(nameof(degrees), "A dome's field is above 0 and at most 360 degrees.");

    /// <summary>An ordinary picture, straight ahead, with black around it.</summary>
    /// <param name="picture">The picture.</param>
    /// <param name="degrees">The field along its longer side, below 180.</param>
    public static DisplayContent Flat(Frame picture, double degrees) => degrees is > 0 and < 180
        ? Of(picture, Projection.Flat, degrees)
        : throw new ArgumentOutOfRangeException(
            nameof(degrees), "A flat picture's field is between 0 and 180 degrees.");

    /// <summary>
    /// A scene whose top nodes are in the display's world, before its environment or black. It is drawn anew each time.
    /// </summary>
    public static DisplayContent FromScene(Scene scene) => new(Projection.Cube, 360) { Scene = scene };

    /// <summary>
    /// Puts the next frame of a video, of any format, in the picture's place. Pictures are not copied: keep each while
    /// it is shown.
    /// </summary>
    /// <exception cref="InputException">The picture is too large.</exception>
    public void Show(Frame picture)
    {
        if (Scene is not null)
            throw new InvalidOperationException("This content is a scene, and has no picture.");
        if ((long)picture.Width * picture.Height > MostPixels)
            throw new InputException(
                $"A display shows pictures of up to 16384×8192 pixels, not {picture.Width}×{picture.Height}. "
                + "Scale it down.");
        Picture = picture;
        Version++;
    }

    /// <summary>Takes the world's directions to those of content whose front is turned by these degrees.</summary>
    internal static Mat3 Turn(double yaw, double pitch) =>
        Mat3.Rotation(new(-double.DegreesToRadians(pitch), 0, 0))
        * Mat3.Rotation(new(0, -double.DegreesToRadians(yaw), 0));

    internal static DisplayContent Of(Frame picture, Projection projection, double degrees)
    {
        var content = new DisplayContent(projection, degrees);
        content.Show(picture);
        return content;
    }
}
