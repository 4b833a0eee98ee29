using Overlens.Geometry;
using Overlens.Markers;
using JsonMap = System.Collections.Generic.OrderedDictionary<string, object>;

namespace Overlens.Formats;

/// <summary>Writes board files.</summary>
public static class BoardText
{
    /// <summary>The text of a board file.</summary>
    /// <param name="markers">Its markers.</param>
    /// <param name="spec">What the file calls a family: its built-in name, or its path from the file's folder.</param>
    public static string Of(IEnumerable<BoardMarker> markers, Func<MarkerFamily, string> spec) =>
        JsonText.Of(new JsonMap
        {
            ["version"] = FormatVersion.Board,
            ["markers"] = markers.Select(object (marker) => new JsonMap
            {
                ["family"] = spec(marker.Family),
                ["id"] = marker.Id,
                ["size"] = marker.Size,
                ["translation"] = Rounded(marker.BoardFromMarker.Translation, 6),
                ["rotation"] = Rounded(Angles(marker.BoardFromMarker.Axes) * (180 / Math.PI), 4),
            }).ToArray(),
        });

    private static object[] Rounded(Vec3 value, int decimals) =>
        [Math.Round(value.X, decimals) + 0.0, Math.Round(value.Y, decimals) + 0.0, Math.Round(value.Z, decimals) + 0.0];

    /// <summary>
    /// About x, then y, then z. The last is what is left after the first, which holds at a right angle too.
    /// </summary>
    private static Vec3 Angles(in Mat3 axes)
    {
        double x = Math.Atan2(axes.Y.Z, axes.Z.Z);
        Mat3 rest = axes * Mat3.Rotation(new(-x, 0, 0));
        return new(x, Math.Atan2(-rest.X.Z, rest.Z.Z), Math.Atan2(-rest.Y.X, rest.Y.Y));
    }
}
