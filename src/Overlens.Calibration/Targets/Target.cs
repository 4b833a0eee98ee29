using Overlens.Geometry;
using Overlens.Imaging;

namespace Overlens.Calibration;

/// <summary>A flat, printed pattern of known points, for calibration.</summary>
public abstract class Target
{
    private protected Target()
    {
    }

    /// <summary>Its points in metres, row by row as OpenCV numbers them: x along a row, y down the rows, z = 0.</summary>
    public abstract IReadOnlyList<Vec3> Points { get; }

    /// <summary>
    /// Whether each point is the centroid of a disc's picture, which perspective and distortion move away from the
    /// picture of its centre.
    /// </summary>
    internal virtual bool HasDiscs => false;

    /// <summary>Renumberings of the points that look the same, as turning a symmetric target does. The first changes nothing.</summary>
    internal abstract IReadOnlyList<int[]> Symmetries { get; }

    /// <summary>Looks for the target, always as seen from its front. Threads may call this at once.</summary>
    public abstract TargetView Find(Frame picture);
}

/// <summary>One of a target's points in a picture.</summary>
/// <param name="Index">Its place among the target's points.</param>
/// <param name="Pixel">Where it is.</param>
public readonly record struct SeenPoint(int Index, Vec2 Pixel)
{
    /// <summary>Of a disc: its area in square pixels.</summary>
    internal double Area { get; init; }
}

/// <summary>What a picture shows of a target.</summary>
/// <param name="Points">The points that were found, or none.</param>
/// <param name="Problem">If there are none, why, as a clause such as "no chessboard was found".</param>
public sealed record TargetView(IReadOnlyList<SeenPoint> Points, string? Problem = null)
{
    /// <summary>If a whole grid of another size was seen in the target's place: its points a row, and its rows.</summary>
    internal (int Columns, int Rows)? OtherSize { get; init; }

    /// <summary>The width of its edges' blur in pixels, as a standard deviation.</summary>
    internal double Blur { get; init; }
}
