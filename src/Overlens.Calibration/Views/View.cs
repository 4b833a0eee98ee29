using Overlens.Geometry;

namespace Overlens.Calibration;

/// <summary>Known points, flat or not, and the pixels at which one lens saw or lit them.</summary>
/// <param name="Number">
/// Its place in the input. The two halves of a pair have the same, and the same frame for their points.
/// </param>
/// <param name="Name">What messages call it.</param>
/// <param name="Points">In metres.</param>
/// <param name="Pixels">One for each point.</param>
internal sealed record View(int Number, string Name, Vec3[] Points, Vec2[] Pixels)
{
    /// <summary>If the points are the centres of discs that face along z: what was measured of each.</summary>
    public SeenPoint[]? Discs { get; init; }

    /// <summary>Other points that the same pixels may be of, since a turned target looks the same.</summary>
    public IReadOnlyList<Vec3[]> Renumberings { get; init; } = [];

    public static View Of(Target target, Exposure picture)
    {
        SeenPoint[] seen = [.. picture.Seen.Points];
        IReadOnlyList<Vec3> points = target.Points;
        return new(picture.Number, picture.Name, [.. seen.Select(p => points[p.Index])], [.. seen.Select(p => p.Pixel)])
        {
            Discs = target.HasDiscs ? seen : null,
            Renumberings =
                [.. target.Symmetries.Skip(1).Select(turn => Array.ConvertAll(seen, p => points[turn[p.Index]]))],
        };
    }

    /// <summary>Some of the points, for a first guess.</summary>
    public View Only(IEnumerable<int> indices)
    {
        int[] kept = [.. indices];
        return new(Number, Name, Array.ConvertAll(kept, i => Points[i]), Array.ConvertAll(kept, i => Pixels[i]));
    }

    /// <summary>At most about this many points. Steps of the golden ratio can't fall in with a grid's rows.</summary>
    public View Thinned(int count) => Points.Length <= count
        ? this
        : Only(Enumerable.Range(0, count).Select(i => (int)(i * 0.6180339887498949 % 1 * Points.Length)).Distinct());
}

/// <summary>A view that was not used, and why, as a clause.</summary>
internal sealed record LeftOutView(int Number, string Name, string Reason);

/// <summary>
/// A photo or a video's frame that has been searched for the target. Its size is zero if it couldn't be read.
/// </summary>
internal sealed record Exposure(int Number, string Name, int Width, int Height, TargetView Seen)
{
    public bool Found => Seen.Points.Count > 0;

    /// <summary>Those pictures that can't tell a board's layout take the one that most of all pictures show.</summary>
    public static Exposure[] Agreeing(IEnumerable<Exposure> pictures, IEnumerable<Exposure> all)
    {
        bool other = all.Sum(picture => picture.Seen.HasOtherLayout switch { true => 1, false => -1, null => 0 }) > 0;
        TargetView Settled(TargetView seen) =>
            seen with { Points = other ? seen.IfOtherLayout ?? seen.Points : seen.Points, IfOtherLayout = null };
        return [.. pictures.Select(picture => picture with { Seen = Settled(picture.Seen) })];
    }
}
