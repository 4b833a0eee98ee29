using System.Numerics;
using System.Runtime.InteropServices;
using Overlens.Geometry;
using Overlens.Lenses;
using Overlens.Tracking.Features;

namespace Overlens.Tracking.Pictures;

/// <summary>Where a picture may be, by features alone.</summary>
/// <param name="Picture">Its place among those sought.</param>
/// <param name="View">Good to a few pixels near the features.</param>
/// <param name="Score">How many features say so, each by its likeness.</param>
internal readonly record struct Lead(int Picture, PlaneView View, double Score);

/// <summary>
/// Matches a frame's features with those of all pictures. A match has a turn, a size and a slant, so each alone says
/// roughly where its picture is. Those that say the same make a lead, even if they are two among hundreds.
/// </summary>
internal sealed class PictureSearch
{
    /// <summary>Bits of a descriptor: a match that differs in more is hardly better than chance.</summary>
    private const int Farthest = 56;

    /// <summary>The best matches that are each tried as the start of a lead.</summary>
    private const int Seeds = 120;

    /// <summary>What one very good match scores, or two fair ones.</summary>
    private const double LeastScore = 0.9;

    /// <summary>
    /// How far from its place a match may be: pixels of its octave, and a share of its way from the seed.
    /// </summary>
    private const double NearPixels = 3, FarShare = 0.25;

    private readonly FrameFeatures _frame = new();
    private readonly ViewFit _fit = new();
    private readonly ShapeTable _shapes = new();
    private readonly List<Match> _matches = new(4096);
    private readonly List<(double Score, int Match)> _seeds = new(Seeds);
    private readonly List<int> _members = new(4096);
    private PreparedPicture[] _pictures = [];
    private DescriptorIndex? _index;
    private (Neighbour First, Neighbour Second)[] _neighbours = [];
    private int[] _starts = [];

    public void Use(PreparedPicture[] pictures) =>
        (_pictures, _index, _starts) =
            (pictures, new([.. pictures.Select(picture => picture.Descriptors)]), new int[pictures.Length + 1]);

    /// <summary>Starts on a frame. <see cref="Next"/> then gives its leads.</summary>
    [MethodImpl(Kernel)]
    public void Look(Octaves frame, Lens lens)
    {
        _frame.Find(frame, lens, _index!.KeyBits);
        if (_neighbours.Length < _frame.Capacity)
            _neighbours = new (Neighbour, Neighbour)[_frame.Capacity];
        _index.Find(_frame.Features, Farthest, _neighbours);
        SortByPicture();
        Sow();
    }

    /// <summary>
    /// Leaves out the matches that lie on a picture which is accounted for. Strong leads stay if they may be better:
    /// those of other pictures that lie otherwise, and unless nearly all of it agrees, its own at another shift.
    /// </summary>
    public void Cover(PreparedPicture picture, in Alignment found)
    {
        const double Strong = 4, NearlyAll = 0.85;
        Mat3 inverse = found.View.Matrix.Inverse();
        foreach (ref Match match in CollectionsMarshal.AsSpan(_matches))
        {
            if (match.IsSpent || !picture.Contains(PlaneView.Meet(inverse, Vec3.From(match.Ray))))
                continue;
            match.IsSpent = match.Score < Strong || match.IsPutRight(inverse, 2 * NearPixels)
                || (_pictures[match.Picture] == picture && found.Agreement > NearlyAll);
        }
    }

    /// <summary>The other picture with the most matches that a found view puts right; -1 if none has a few.</summary>
    public int LookAlike(int picture, in PlaneView view)
    {
        (Mat3 inverse, int best, int most) = (view.Matrix.Inverse(), -1, 1);
        for (int other = 0; other < _pictures.Length; other++)
        {
            int count = 0;
            foreach (
                ref readonly Match match in CollectionsMarshal.AsSpan(_matches)[_starts[other].._starts[other + 1]])
                count += other != picture && match.IsPutRight(inverse, NearPixels) && match.HasShapeOf(view) ? 1 : 0;
            (best, most) = count > most ? (other, count) : (best, most);
        }

        return best;
    }

    /// <summary>The best lead that is left, if any.</summary>
    public Lead? Next(Rigidity rigidity)
    {
        while (_seeds.Count > 0)
        {
            (double score, int seed) = _seeds[^1];
            _seeds.RemoveAt(_seeds.Count - 1);
            if (_matches[seed].IsSpent)
                continue;
            Gather(seed);
            PlaneView view = Refine(_matches[seed], rigidity);
            foreach (int member in _members)
                CollectionsMarshal.AsSpan(_matches)[member].IsSpent = true;
            return new(_matches[seed].Picture, view, score);
        }

        return null;
    }

    [MethodImpl(Inline)]
    private void Add(Neighbour neighbour, in FeatureRay seen)
    {
        if (neighbour.Owner < 0)
            return;
        Landmark landmark = _pictures[neighbour.Owner].Landmarks[neighbour.Number];
        Mat2 axes = landmark.Axes, back = axes.Inverse();
        int at = --_starts[neighbour.Owner];
        ref Match match = ref CollectionsMarshal.AsSpan(_matches)[at];
        match = new()
        {
            Picture = neighbour.Owner,
            Distance = neighbour.Distance,
            Point = landmark.Point,
            PixelsFromUnits = back,
            Ray = seen.Ray,
            X = seen.X * (float)back.X.X + seen.Y * (float)back.X.Y,
            Y = seen.X * (float)back.Y.X + seen.Y * (float)back.Y.Y,
        };
        _shapes.Set(at, match.X, match.Y);
    }

    [MethodImpl(Kernel)]
    private void SortByPicture()
    {
        Array.Clear(_starts);
        ReadOnlySpan<FeatureRay> rays = _frame.Rays;
        foreach ((Neighbour first, Neighbour second) in _neighbours.AsSpan(0, rays.Length))
        {
            _starts[Math.Max(first.Owner, 0)] += first.Owner < 0 ? 0 : 1;
            _starts[Math.Max(second.Owner, 0)] += second.Owner < 0 ? 0 : 1;
        }

        for (int i = 1; i < _starts.Length; i++)
            _starts[i] += _starts[i - 1];
        _matches.EnsureCapacity(2 * _neighbours.Length);
        _members.EnsureCapacity(_neighbours.Length);
        CollectionsMarshal.SetCount(_matches, _starts[^1]);
        _shapes.Resize(_matches.Count, _matches.Capacity);
        for (int i = 0; i < rays.Length; i++)
        {
            Add(_neighbours[i].First, rays[i]);
            Add(_neighbours[i].Second, rays[i]);
        }
    }

    /// <summary>
    /// Scores the likeliest matches by their company. Among many pictures that is cheap, and all are.
    /// </summary>
    [MethodImpl(Kernel)]
    private void Sow()
    {
        Span<int> work = stackalloc int[Farthest];
        foreach (ref readonly Match match in CollectionsMarshal.AsSpan(_matches))
            work[match.Distance] += _starts[match.Picture + 1] - _starts[match.Picture];
        int limit = 0;
        for (long sum = 0; limit < Farthest && sum < (long)Seeds * _matches.Count; limit++)
            sum += work[limit];
        _seeds.Clear();
        _seeds.EnsureCapacity(_matches.Capacity);
        for (int i = 0; i < _matches.Count; i++)
        {
            ref Match match = ref CollectionsMarshal.AsSpan(_matches)[i];
            if (match.Distance < limit && (match.Score = Gather(i)) > LeastScore)
                _seeds.Add((match.Score, i));
        }

        CollectionsMarshal.AsSpan(_seeds).Sort();
    }

    /// <summary>Lists the matches that agree with one, and returns their score.</summary>
    [MethodImpl(Kernel)]
    private double Gather(int index)
    {
        ReadOnlySpan<Match> matches = CollectionsMarshal.AsSpan(_matches);
        ref readonly Match seed = ref matches[index];
        ReadOnlySpan<int> alike = _shapes.Like(index, _starts[seed.Picture], _starts[seed.Picture + 1]);
        (Mat3 inverse, double score) = (seed.View.Matrix.Inverse(), 0);
        _members.Clear();
        foreach (int i in alike)
        {
            ref readonly Match other = ref matches[i];
            double way = (other.PixelsFromUnits * (other.Point - seed.Point)).Length;
            if (other.IsSpent || !other.IsPutRight(inverse, NearPixels + FarShare * way))
                continue;
            _members.Add(i);
            score += 1.25 - 0.9 * other.Distance / Farthest;
        }

        return score;
    }

    /// <summary>Fits the members' places, and a little their shapes, which is all that holds a lone one.</summary>
    [MethodImpl(Kernel)]
    private PlaneView Refine(in Match seed, Rigidity rigidity)
    {
        const int MostMembers = 48;
        const double Arm = 10, ArmSureness = 0.6;
        PlaneView view = seed.View.Moved(Mat3.Identity);
        for (int round = 0; round < 2; round++)
        {
            Mat3 inverse = view.Matrix.Inverse();
            _fit.Clear();
            for (int i = 0; i < _members.Count; i += _members.Count / MostMembers + 1)
            {
                Match match = _matches[_members[i]];
                (Mat2 pixels, Mat2 units) = (match.PixelsFromUnits, match.PixelsFromUnits.Inverse());
                (Vec2 first, Vec2 second) = (pixels.TransposedTimes(new(1, 0)), pixels.TransposedTimes(new(0, 1)));
                Pin(match, match.Point, 1);
                for (int turn = 0; turn < 4 && _members.Count < 8; turn++)
                    Pin(match, match.Point + (turn < 2 ? units.X : units.Y) * (turn % 2 == 0 ? Arm : -Arm),
                        ArmSureness);

                void Pin(in Match match, Vec2 point, double sureness)
                {
                    if (PlaneView.Meet(inverse, match.View.Ray(point)) is { IsFinite: true } seen)
                        _fit.Add(point, seen, first * sureness, second * sureness);
                }
            }

            view = _fit.Solve(view, rigidity with { Doubt = 1 }) ?? view;
        }

        return view;
    }

    private struct Match
    {
        /// <summary>The feature's ray, and its change for a step along the picture's x and y.</summary>
        public Vector3 X, Y, Ray;

        public int Picture, Distance;
        public bool IsSpent;

        /// <summary>That of its lead; 0 unless it is a seed.</summary>
        public double Score;

        /// <summary>The landmark on the picture.</summary>
        public Vec2 Point;

        /// <summary>Pixels of the feature's own octave for a step on the picture.</summary>
        public Mat2 PixelsFromUnits;

        /// <summary>The picture's view if it were seen from far away.</summary>
        public readonly PlaneView View =>
            new(new(Vec3.From(X), Vec3.From(Y), Vec3.From(Ray) - Vec3.From(X) * Point.X - Vec3.From(Y) * Point.Y));

        [MethodImpl(Inline)]
        public readonly bool IsPutRight(in Mat3 inverse, double pixels) =>
            (PixelsFromUnits * (PlaneView.Meet(inverse, Vec3.From(Ray)) - Point)).Length < pixels;

        public readonly bool HasShapeOf(in PlaneView view) =>
            Vec3.From(X).Cross(Vec3.From(Ray)).Normalized().Dot(view.Matrix.X.Cross(Vec3.From(Ray)).Normalized()) > 0.9;
    }
}
