using Overlens.Geometry;
using Overlens.Imaging;
using static System.FormattableString;

namespace Overlens.Calibration;

/// <summary>A flat, printed pattern of known points, for calibration.</summary>
public abstract class Target
{
    /// <summary>
    /// Points or squares along a side: fewer make no grid, and more than any camera resolves are a slip.
    /// </summary>
    internal const int MinSide = 2, MaxSide = 200;

    private protected Target(int columns, int rows, double spacing) =>
        (Columns, Rows, Spacing) = (columns, rows, spacing);

    /// <summary>
    /// Its points in metres, row by row as OpenCV numbers them: x along a row, y down the rows, z = 0.
    /// </summary>
    public abstract IReadOnlyList<Vec3> Points { get; }

    /// <summary>
    /// Whether each point is the centroid of a disc's picture, which perspective and distortion move away from the
    /// picture of its centre.
    /// </summary>
    internal virtual bool HasDiscs => false;

    /// <summary>
    /// Renumberings of the points that look the same, as turning a symmetric target does. The first changes nothing.
    /// </summary>
    internal abstract IReadOnlyList<int[]> Symmetries { get; }

    /// <summary>The first count of its spec: points a row, or squares on a ChArUco board.</summary>
    internal int Columns { get; }

    /// <summary>The second count of its spec.</summary>
    internal int Rows { get; }

    /// <summary>Metres from one row to the next.</summary>
    internal double Spacing { get; }

    /// <summary>The middle of the rectangle around its points.</summary>
    internal Vec3 Middle => (Points[0] + new Vec3(Points.Max(point => point.X), Points[^1].Y, 0)) * 0.5;

    /// <summary>Its spec in the user's own spelling, if it came from one.</summary>
    internal string Name
    {
        get => field ?? ToString();
        set;
    }

    /// <summary>The first word of its spec.</summary>
    private protected abstract string Kind { get; }

    /// <summary>Looks for the target, always as seen from its front. Threads may call this at once.</summary>
    public abstract TargetView Find(Frame picture);

    /// <summary>Its spec, such as <c>chessboard:4x6:30mm</c>.</summary>
    public override string ToString() => Spec(Columns, Rows);

    /// <summary>
    /// The spec of a target like this one but for its counts, as for <see cref="TargetView.OtherSize"/>.
    /// </summary>
    internal virtual string Spec(int columns, int rows) => Invariant($"{Kind}:{columns}x{rows}:{Millimetres(Spacing)}");

    private protected static string Millimetres(double metres) => Invariant($"{metres * 1000:0.#########}mm");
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
    /// <summary>If a whole grid of another size was seen in the target's place: the two counts of its spec.</summary>
    internal (int Columns, int Rows)? OtherSize { get; init; }

    /// <summary>If there are no points: about how many the largest grid had that was seen instead.</summary>
    internal int Glimpsed { get; init; }

    /// <summary>
    /// Whether a ChArUco board was seen to have the other layout than its spec; null if it can't tell.
    /// </summary>
    internal bool? HasOtherLayout { get; init; }

    /// <summary>Where it can't: its points as they are numbered if other pictures show the other layout.</summary>
    internal IReadOnlyList<SeenPoint>? IfOtherLayout { get; init; }

    /// <summary>The width of its edges' blur in pixels, as a standard deviation.</summary>
    internal double Blur { get; init; }
}
