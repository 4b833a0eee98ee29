using System.Numerics;
using System.Runtime.InteropServices;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Simd;

namespace Overlens.Tracking.Squares.Search;

/// <summary>
/// Finds quads whose outline is no closed line, because a finger, a streak or a shadow cuts it, or something dark
/// touches it. Straight stretches of any lines are joined into corners, and two corners that face each other, or two
/// on one side and a stretch across from them, give the four sides.
/// </summary>
internal sealed unsafe class BrokenOutlines
{
    /// <summary>Of more stretches only the longest are used, which bounds the time in clutter.</summary>
    private const int MaxStretches = 1024;

    /// <summary>
    /// Pixels from the end of a stretch to the start of the next, at most, for them to make a corner.
    /// </summary>
    private const float CornerGap = 11.5f;

    /// <summary>The sine of a corner's angle, at least; and the cosine of that between opposite sides.</summary>
    private const double MinSine = 0.45, MinCosine = 0.8;

    /// <summary>Pixels: smaller markers are too small to read when part of them is spoilt.</summary>
    private const double MinSide = 16;

    /// <summary>The share of the outline, and of each side, that the four stretches must cover.</summary>
    private const double MinCover = 0.42, MinSideCover = 0.15;

    /// <summary>A stretch may run on past its corner by so many pixels and this share of the side.</summary>
    private const double OverrunPixels = 4, OverrunShare = 0.12;

    /// <summary>
    /// Points on each side at which the picture is asked for an edge, and how many in all may lack one.
    /// </summary>
    private const int Probes = 6, MaxMissingProbes = 6;

    private readonly List<Side> _sides = new(256);
    private readonly List<(int In, int Out)> _corners = new(256);
    private readonly PinnedBuffer<float> _starts = new(2 * MaxStretches);
    private LumaView _picture;
    private bool _lightInside;

    /// <summary>The quads that were found, the best covered first.</summary>
    public List<Outline> Found { get; } = new(16);

    /// <summary>Looks for quads in the stretches of a picture, which may be reordered.</summary>
    public void Find(Span<Stretch> stretches, LumaView picture, bool darkWanted, bool lightWanted)
    {
        Found.Clear();
        _picture = picture;
        if (stretches.Length > MaxStretches)
        {
            stretches.Sort(static (a, b) =>
                (b.Way.Dot(b.Way), a.Start.Y, a.Start.X).CompareTo((a.Way.Dot(a.Way), b.Start.Y, b.Start.X)));
            stretches = stretches[..MaxStretches];
        }

        if (darkWanted)
            Find(stretches, lightInside: false);
        if (lightWanted)
            Find(stretches, lightInside: true);
        Found.Sort(static (a, b) => b.Cover.CompareTo(a.Cover));
    }

    [MethodImpl(Kernel)]
    private void Find(ReadOnlySpan<Stretch> stretches, bool lightInside)
    {
        // From here on the inside is on the right.
        _lightInside = lightInside;
        _sides.Clear();
        foreach (ref readonly Stretch stretch in stretches)
        {
            (Vec2 start, Vec2 end) = lightInside ? (stretch.End, stretch.Start) : (stretch.Start, stretch.End);
            (_starts.Start[_sides.Count], _starts.Start[MaxStretches + _sides.Count]) =
                ((float)start.X, (float)start.Y);
            double length = (end - start).Length;
            _sides.Add(new(start, end, (end - start) * (1 / length), length));
        }

        FindCorners();
        ReadOnlySpan<Side> sides = CollectionsMarshal.AsSpan(_sides);
        ReadOnlySpan<(int In, int Out)> corners = CollectionsMarshal.AsSpan(_corners);
        for (int i = 0; i < corners.Length; i++)
        {
            (int a, int b) = corners[i];
            (Vec2 inwards, Vec2 outwards) = (sides[a].Direction, sides[b].Direction);
            for (int j = 0; j < corners.Length; j++)
            {
                (int c, int d) = corners[j];
                if (j > i && inwards.Dot(sides[c].Direction) < -MinCosine
                    && outwards.Dot(sides[d].Direction) < -MinCosine)
                    Try(a, b, c, d);
                else if (c == b && inwards.Dot(sides[d].Direction) < -MinCosine)
                    Close(a, b, d);
            }
        }
    }

    [MethodImpl(Kernel)]
    private void FindCorners()
    {
        _corners.Clear();
        ReadOnlySpan<Side> sides = CollectionsMarshal.AsSpan(_sides);
        for (int i = 0; i < sides.Length; i++)
        {
            Wide<float, Width128> endX = (float)sides[i].End.X, endY = (float)sides[i].End.Y;
            for (int first = 0; first < sides.Length; first += 4)
            {
                Wide<float, Width128> x = Wide<float, Width128>.Load(_starts.Start + first) - endX;
                Wide<float, Width128> y = Wide<float, Width128>.Load(_starts.Start + MaxStretches + first) - endY;
                for (ulong near = (x * x + y * y < CornerGap * CornerGap).MaskBits(); near != 0; near &= near - 1)
                {
                    int j = first + BitOperations.TrailingZeroCount(near);
                    if (j < sides.Length && sides[i].Direction.Cross(sides[j].Direction) > MinSine)
                        _corners.Add((i, j));
                }
            }
        }
    }

    /// <summary>Tries the stretches that could be the fourth side of three.</summary>
    [MethodImpl(Kernel)]
    private void Close(int a, int b, int c)
    {
        ReadOnlySpan<Side> sides = CollectionsMarshal.AsSpan(_sides);
        Side across = sides[b];
        double depth = Math.Max(sides[a].Length, sides[c].Length);
        for (int d = 0; d < sides.Length && across.Length >= MinSide; d++)
        {
            double distance = across.Direction.Cross(sides[d].Start - across.Start);
            if (distance > depth / 2 && distance < 2 * depth && across.Direction.Dot(sides[d].Direction) < -MinCosine)
                Try(a, b, c, d);
        }
    }

    [MethodImpl(Kernel)]
    private void Try(int a, int b, int c, int d)
    {
        ReadOnlySpan<Side> all = CollectionsMarshal.AsSpan(_sides);
        double reach = (all[a].Length + all[b].Length + all[c].Length + all[d].Length) / MinCover / 2;
        Vec2 apart = all[a].End - all[c].End;
        if (apart.Dot(apart) > reach * reach)
            return;

        var outline = new Outline { LightInside = _lightInside };
        ReadOnlySpan<int> order = [a, b, c, d];
        Vec2 from = all[d].Meet(all[a]);
        Span<Vec2> corners = stackalloc Vec2[4];
        double covered = 0, perimeter = 0;
        for (int i = 0; i < 4; i++)
        {
            ref readonly Side side = ref all[order[i]];
            Vec2 to = side.Meet(all[order[(i + 1) & 3]]);
            double length = side.Direction.Dot(to - from), before = side.Direction.Dot(side.Start - from);
            double overrun = OverrunPixels + OverrunShare * length;
            if (!(length >= MinSide && side.Length >= MinSideCover * length && before > -overrun
                && before + side.Length < length + overrun && _picture.Contains(from, -1)))
                return;
            (covered, perimeter) = (covered + side.Length, perimeter + length);
            (corners[i], outline.Starts[i], outline.Ends[i], from) = (from, side.Start, side.End, to);
        }

        (outline.Corners, outline.Cover) = (new(corners[0], corners[1], corners[2], corners[3]), covered / perimeter);
        if (outline.Cover < MinCover)
            return;
        foreach (ref Outline other in CollectionsMarshal.AsSpan(Found))
        {
            if (other.LightInside == _lightInside && other.Corners.IsAbout(outline.Corners))
            {
                other = outline.Cover > other.Cover ? outline : other;
                return;
            }
        }

        if (ShowsEdges(outline.Corners))
            Found.Add(outline);
    }

    /// <summary>Whether most of the outline is an edge in the picture, also where no stretch lies.</summary>
    [MethodImpl(Kernel)]
    private bool ShowsEdges(in Quad quad)
    {
        int missing = 0;
        for (int side = 0; side < 4; side++)
        {
            Vec2 along = quad[side + 1] - quad[side];
            Vec2 outwards = new Vec2(along.Y, -along.X) * (1.5 / along.Length + 0.025);
            for (int i = 0; i < Probes; i++)
            {
                Vec2 point = quad[side] + along * ((i + 0.5) / Probes);
                float outer = _picture.Sample(point + outwards), inner = _picture.Sample(point - outwards);
                if ((_lightInside ? inner - outer : outer - inner) < EdgeFit.LeastStep(outer + inner)
                    && ++missing > MaxMissingProbes)
                    return false;
            }
        }

        return true;
    }

    /// <summary>A quad, clockwise, and the stretch that lies on each of its sides.</summary>
    internal struct Outline
    {
        public Quad Corners;
        public InlineArray4<Vec2> Starts, Ends;
        public double Cover;
        public bool LightInside;
    }

    private readonly record struct Side(Vec2 Start, Vec2 End, Vec2 Direction, double Length)
    {
        [MethodImpl(Inline)]
        public Vec2 Meet(in Side other) =>
            Start + Direction * ((other.Start - Start).Cross(other.Direction) / Direction.Cross(other.Direction));
    }
}
