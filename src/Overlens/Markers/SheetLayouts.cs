using Overlens.Geometry;

namespace Overlens.Markers;

/// <summary>
/// Tells which layout a print of a ChArUco board or an AprilGrid has, if any. Part of a wrong layout fits well, a
/// square or more out of place, so a pose can't tell. Here each marker looks where its neighbours lie in its own plane,
/// which holds through a wrong lens and on bent paper.
/// </summary>
internal sealed class SheetLayouts
{
    /// <summary>
    /// In spacings of the nearest markers: how far a neighbour may be, which takes in the eight around a marker, and
    /// how far from its place, which leaves it nearer to that than to any other.
    /// </summary>
    private const double Reach = 1.5, Tolerance = 0.5;

    private readonly IReadOnlyList<BoardMarker> _own, _other;
    private readonly bool _hasTwo;
    private readonly double _spacing;
    private readonly List<(int Id, Mat3 SquareFromRay, Vec3 Center)> _seen;
    private bool _told;

    /// <param name="board">Flat, with upright markers of one family and size in the order of their ids, from 0.</param>
    public SheetLayouts(Board board)
    {
        (_own, _other, _hasTwo) = (board.Markers, board.OtherLayout ?? board.Markers, board.OtherLayout is not null);
        _spacing = Enumerable.Range(1, _own.Count - 1).Select(id => Step(_own, 0, id).Length).DefaultIfEmpty().Min();
        (Current, _seen) = (_own, new(_own.Count));
    }

    /// <summary>The markers, by id, as the print that was last told has them; until then, as the board has.</summary>
    public IReadOnlyList<BoardMarker> Current { get; private set; }

    /// <summary>
    /// Whether no markers yet have told two layouts apart. With an even count of columns that takes two rows. With an
    /// odd count it takes the markers that move from the left edge to the right.
    /// </summary>
    public bool IsAssumed => _hasTwo && !_told;

    /// <summary>Starts a frame. After a cut, the print may be another.</summary>
    public void Begin(bool afterCut)
    {
        _seen.Clear();
        if (afterCut)
            (Current, _told) = (_own, false);
    }

    /// <summary>Adds a marker that is in sight. Large ones go first, as each looks for those after it.</summary>
    public void Add(int id, in SquareView view) => _seen.Add((id, view.Matrix.Inverse(), view.Ray(0.5, 0.5)));

    /// <summary>
    /// Sets <see cref="Current"/> by the markers that were added. False if most neighbours are in no layout's places,
    /// as when rows and columns are swapped.
    /// </summary>
    public bool Tell()
    {
        (int pairs, int own, int other) = (0, 0, 0);
        for (int i = 0; i < _seen.Count; i++)
        {
            (int from, Mat3 squareFromRay, _) = _seen[i];
            double size = _own[from].Size;
            for (int j = i + 1; j < _seen.Count; j++)
            {
                Vec3 hit = squareFromRay * _seen[j].Center;
                Vec3 step = new Vec3(hit.X / hit.Z - 0.5, 0.5 - hit.Y / hit.Z, 0) * size;
                if (!(hit.Z > 0 && step.Length < Reach * _spacing))
                    continue;
                pairs++;
                own += (step - Step(_own, from, _seen[j].Id)).Length < Tolerance * _spacing ? 1 : 0;
                other += (step - Step(_other, from, _seen[j].Id)).Length < Tolerance * _spacing ? 1 : 0;
            }
        }

        if (pairs > 0 && 2 * Math.Max(own, other) <= pairs)
            return false;
        if (own != other)
            (Current, _told) = (other > own ? _other : _own, true);
        return true;
    }

    private static Vec3 Step(IReadOnlyList<BoardMarker> layout, int from, int to) =>
        layout[to].BoardFromMarker.Translation - layout[from].BoardFromMarker.Translation;
}
