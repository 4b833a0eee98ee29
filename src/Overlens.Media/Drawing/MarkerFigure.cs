using Overlens.Geometry;
using Overlens.Lenses;
using Overlens.Tracking;
using SkiaSharp;

namespace Overlens.Media.Drawing;

/// <summary>Where a marker's sides and axes run in the picture, as the lens bends them.</summary>
internal sealed class MarkerFigure
{
    /// <summary>
    /// Radians between samples of a line. A fisheye's curve then strays a fraction of a pixel from them.
    /// </summary>
    private const double SampleAngle = Math.PI / 180;

    /// <summary>
    /// Pixels beyond which a point counts as unseen: off any frame, and still exact enough as a float.
    /// </summary>
    private const double Far = 1e5;

    private readonly Lens _lens;

    public MarkerFigure(in Marker marker, Lens lens)
    {
        _lens = lens;
        (Pose pose, Quad corners) = (marker.CameraFromMarker, marker.Corners);
        Vec3[] rays =
            [.. Enumerable.Range(0, 4).Select(i => corners[i].IsFinite ? lens.Unproject(corners[i]) : Unknown)];
        Vec3[] onwards = [pose.Axes.X, -pose.Axes.Y, -pose.Axes.X, pose.Axes.Y];

        // A side whose other end the lens can't see is followed from this end until it leaves the view.
        Sides =
        [
            .. from i in Enumerable.Range(0, 4)
               let next = rays[(i + 1) % 4]
               select rays[i].IsFinite ? Trace(rays[i], next.IsFinite ? next : onwards[i]) : Trace(next, -onwards[i]),
        ];
        double length = AxisLength(rays, pose);
        Axes = [.. new[] { pose.Axes.X, pose.Axes.Y, pose.Axes.Z }.Select(
            axis => Trace(pose.Translation, pose.Translation + axis * length))];
        TopLeft = ToPoint(corners.TopLeft);
    }

    /// <summary>
    /// Four lines, of which any may be empty. Like all points here they are Skia's: pixel centres at halves.
    /// </summary>
    public SKPoint[][] Sides { get; }

    /// <summary>The lines along x, y and z.</summary>
    public SKPoint[][] Axes { get; }

    public SKPoint? TopLeft { get; }

    private static Vec3 Unknown => new(double.NaN, double.NaN, double.NaN);

    private static SKPoint? ToPoint(Vec2 pixel) =>
        pixel.Length < Far ? new SKPoint((float)(pixel.X + 0.5), (float)(pixel.Y + 0.5)) : null;

    /// <summary>Half of the longest side, from where the corners' rays meet the marker's plane.</summary>
    private static double AxisLength(Vec3[] rays, Pose pose)
    {
        Vec3 normal = pose.Axes.Z;
        Vec3[] corners =
            [.. rays.Select(ray => ray * (pose.Translation.Dot(normal) / ray.Dot(normal)) - pose.Translation)];
        double[] sides =
            [.. corners.Select((corner, i) => (corners[(i + 1) % 4] - corner).Length).Where(double.IsFinite)];
        return sides.Length > 0 ? sides.Max() / 2 : corners.FirstOrDefault(corner => corner.IsFinite, Unknown)
            .Length / Math.Sqrt(2);
    }

    /// <summary>The picture of the straight line between two rays. A lens sees one stretch of it at most.</summary>
    private SKPoint[] Trace(Vec3 from, Vec3 to)
    {
        (from, to) = (from.Normalized(), to.Normalized());
        double angle = Math.Atan2(from.Cross(to).Length, from.Dot(to));
        if (!(angle > 0))
            return [];
        int steps = (int)Math.Ceiling(angle / SampleAngle);
        return
        [
            .. Enumerable.Range(0, steps + 1)
                .Select(i => from * Math.Sin(angle * (steps - i) / steps) + to * Math.Sin(angle * i / steps))
                .Select(ray => ToPoint(_lens.Project(ray.Normalized())))
                .SkipWhile(point => point is null).TakeWhile(point => point is not null).Select(point => point!.Value),
        ];
    }
}
