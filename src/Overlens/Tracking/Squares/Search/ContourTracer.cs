using System.Numerics;
using Overlens.Geometry;
using Overlens.Simd;

namespace Overlens.Tracking.Squares.Search;

/// <summary>
/// Follows the cracks between dark and light pixels, with dark on the right, and yields the closed lines that are
/// large enough. Dark pixels that meet at a corner only are apart. Each crack is walked once, so the time
/// is bounded by the picture's size whatever it shows.
/// </summary>
internal sealed unsafe class ContourTracer
{
    /// <summary>Lines are picked up on every fourth row only, which most specks slip between.</summary>
    private const int SeedSpacing = Threshold.Tile;

    /// <summary>Pixels: no code can be read from a square that is narrower or lower than this.</summary>
    private const int MinExtent = 6;

    /// <summary>
    /// A convex line is exactly as long as its bounding box's outline. Noise and nicks may add this factor.
    /// </summary>
    private const double MaxRaggedness = 1.6;

    /// <summary>Lines that are longer than so many times the picture's width and height are dropped.</summary>
    private const int MaxLengthInSides = 32;

    private const int North = 3;

    private readonly PinnedBuffer<int> _places = new();
    private readonly PinnedBuffer<Move> _moves = new(64);

    // Laid out as the mask is.
    private readonly PinnedBuffer<byte> _visited = new();
    private BitMask _mask = null!;
    private int _y, _bottom, _word, _maxLength, _topmost;

    /// <summary>The number of points on the current line.</summary>
    public int Length { get; private set; }

    /// <summary>Whether the current line is about as short as one of its extent can be.</summary>
    public bool IsNearlyConvex { get; private set; }

    /// <summary>Tells the current line from others, and is the same wherever it was picked up.</summary>
    public long Key => (long)Length << 32 | (uint)_topmost;

    /// <summary>The current line's points, as places in the mask.</summary>
    public ReadOnlySpan<int> Places => new(_places.Start, Length);

    /// <summary>A point of the current line, in the mask's pixel coordinates.</summary>
    public Vec2 this[int index]
    {
        [MethodImpl(Inline)]
        get
        {
            int place = _places.Start[index];
            return new(_mask.X(place) - 0.5, _mask.Y(place) - 0.5);
        }
    }

    /// <summary>Starts on the lines that pass between two rows, which are multiples of four.</summary>
    public void Start(BitMask mask, int top, int bottom)
    {
        (_mask, _y, _bottom, _word) = (mask, top + SeedSpacing - 1, bottom, 0);
        _maxLength = MaxLengthInSides * (mask.Width + mask.Height);
        _places.Reserve(_maxLength + 16);
        _visited.Reserve(mask.ByteCount);
        for (int y = _y; y < bottom; y += SeedSpacing)
            new Span<ulong>(Visited(y), mask.Words).Clear();
        PlanMoves(1 << mask.RowShift);
    }

    /// <summary>The index of the current line's leftmost point in its top row.</summary>
    public int Topmost() => Places.IndexOf(_topmost);

    [MethodImpl(Kernel)]
    public bool MoveNext()
    {
        for (; _y < _bottom; _y += SeedSpacing, _word = 0)
        {
            ulong* row = _mask.Row(_y), visited = Visited(_y), steep = _mask.Seeds(_y / SeedSpacing);
            for (int words = _mask.Words; _word < words; _word++)
            {
                ulong leftEdges = row[_word] & ~(row[_word] << 1 | row[_word - 1] >> 63) & steep[_word];
                for (ulong seeds; (seeds = leftEdges & ~visited[_word]) != 0;)
                {
                    if (Trace(_mask.Place(64 * _word + BitOperations.TrailingZeroCount(seeds), _y)))
                        return true;
                }
            }
        }

        return false;
    }

    private ulong* Visited(int y) => (ulong*)(_visited.Start + (_mask.Place(0, y) >> 3));

    /// <summary>
    /// Walks from the top left corner of a dark pixel, having come up its left side, and back to there.
    /// </summary>
    [MethodImpl(Kernel)]
    private bool Trace(int start)
    {
        // Each step waits for the last, so the time is the latency from one place to the next. All that can be is
        // kept off that chain: the walk counts in western pixels, and the heading is the start of its row of moves.
        byte* below = _mask.Bits, above = below - (1 << (_mask.RowShift - 3)), visited = _visited.Start;
        int* places = _places.Start;
        nint limit = _maxLength, length = 0, first = start - 1, west = first;
        Move* north = _moves.Start + 16 * North, heading = north;
        do
        {
            nint place = west + 1;
            places[Math.Min(length++, limit)] = (int)place;
            visited[place >> 3] |= (byte)((heading == north ? 1 : 0) << ((int)place & 7));
            nuint upper = (nuint)(*(ushort*)(above + (west >> 3))) >> ((int)west & 7) & 3;
            nuint lower = (nuint)(*(ushort*)(below + (west >> 3))) >> ((int)west & 7) & 3;
            Move* move = heading + (upper + 4 * lower);
            west += move->Step;
            heading = move->Next;
        }
        while (((west ^ first) | ((nint)heading ^ (nint)north)) != 0);

        return length >= 4 * MinExtent && length <= limit && Accept((int)length);
    }

    [MethodImpl(Kernel)]
    private bool Accept(int length)
    {
        int* places = _places.Start;
        Wide<int, Width128> first = int.MaxValue, last = 0, left = int.MaxValue, right = 0;
        Wide<int, Width128> origin = _mask.Place(0, -1), columns = (1 << _mask.RowShift) - 1;
        for (int i = 0; i < length; i += 4)
        {
            Wide<int, Width128> place = Wide<int, Width128>.Load(places + Math.Min(i, length - 4)) - origin;
            Wide<int, Width128> x = place & columns;
            (first, last, left, right) = (first.Min(place), last.Max(place), left.Min(x), right.Max(x));
        }

        int width = right.Largest() + (-left).Largest();
        int top = -(-first).Largest(), height = (last.Largest() >> _mask.RowShift) - (top >> _mask.RowShift);
        (Length, _topmost) = (length, top + _mask.Place(0, -1));
        IsNearlyConvex = length <= 2 * MaxRaggedness * (width + height);
        return Math.Min(width, height) >= MinExtent;
    }

    /// <summary>
    /// For each heading (east, south, west, north) and each four pixels around a corner: the step and new heading.
    /// </summary>
    private void PlanMoves(int rowBits)
    {
        const int NorthWest = 1, NorthEast = 2, SouthWest = 4, SouthEast = 8;
        ReadOnlySpan<int> onTheRight = [SouthEast, SouthWest, NorthWest, NorthEast];
        ReadOnlySpan<int> steps = [1, rowBits, -1, -rowBits];
        for (int heading = 0; heading < 4; heading++)
        {
            for (int dark = 0; dark < 16; dark++)
            {
                int turn = (dark & onTheRight[heading]) == 0 ? 1 : (dark & onTheRight[(heading + 3) & 3]) == 0 ? 0 : 3;
                int next = (heading + turn) & 3;
                _moves.Start[16 * heading + dark] = new() { Step = steps[next], Next = _moves.Start + 16 * next };
            }
        }
    }

    private struct Move
    {
        public nint Step;
        public Move* Next;
    }
}
