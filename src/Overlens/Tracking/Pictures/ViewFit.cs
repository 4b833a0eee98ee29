using Overlens.Geometry;

namespace Overlens.Tracking.Pictures;

/// <summary>What a view's <see cref="PlaneView.Proportions"/> should be, and the standard deviation of that.</summary>
internal readonly record struct Rigidity(Vec2 Proportions, double Doubt)
{
    /// <summary>
    /// A view's miss beyond twice the deviation, and beyond what bent paper does. A loose rule counts little.
    /// </summary>
    public double Strain(in PlaneView view) =>
        Math.Max((view.Proportions - Proportions).Length - 2 * Doubt - 0.03, 0) * 0.02 / (0.02 + Doubt);
}

/// <summary>
/// Finds the homography I + D of a picture's own plane that takes points to where they were seen. The equations are
/// linear in D's eight numbers and hold no lens, so weighing them again against outliers costs little. An equation may
/// fix a point in one direction only, as an edge does.
/// </summary>
internal sealed unsafe class ViewFit
{
    private const int Unknowns = 8, Rounds = 5;

    /// <summary>The standard deviation of each of D's numbers where nothing else fixes it.</summary>
    private const double Looseness = 0.25;

    /// <summary>Usual misses at which an equation has a quarter of its weight left.</summary>
    private const double OutlierMisses = 2.5;

    private readonly double[] _matrix = new double[Unknowns * Unknowns], _change = new double[Unknowns];
    private Pair[] _pairs = new Pair[512];

    public int Count { get; private set; }

    /// <summary>
    /// The usual miss after the last solve, in the equations' own standard deviations and at least 1.
    /// </summary>
    public double Scatter { get; private set; }

    public void Clear() => Count = 0;

    /// <param name="point">On the picture.</param>
    /// <param name="seen">The point that the present view has where that one was seen.</param>
    /// <param name="first">A direction, over the standard deviation along it.</param>
    /// <param name="second">Another, or zero.</param>
    [MethodImpl(Inline)]
    public void Add(Vec2 point, Vec2 seen, Vec2 first, Vec2 second)
    {
        if (Count == _pairs.Length)
            Array.Resize(ref _pairs, 2 * Count);
        _pairs[Count++] = new(point, seen, first, second);
    }

    /// <summary>From where a point was seen to where the last solve puts it, on the picture.</summary>
    [MethodImpl(Inline)]
    public Vec2 Miss(int index) => Moved(_pairs[index].Point) - _pairs[index].Seen;

    /// <summary>Where the last solve moves a point.</summary>
    [MethodImpl(Inline)]
    public Vec2 Moved(Vec2 p)
    {
        double[] d = _change;
        return new Vec2(p.X + d[0] * p.X + d[1] * p.Y + d[2], p.Y + d[3] * p.X + d[4] * p.Y + d[5]) * (
            1 / (1 + d[6] * p.X + d[7] * p.Y));
    }

    /// <summary>The view that suits the points best; null if there is none.</summary>
    [MethodImpl(Kernel)]
    public PlaneView? Solve(in PlaneView view, Rigidity rigidity)
    {
        Array.Clear(_change);
        Span<double> right = stackalloc double[Unknowns];
        Span<double> misses = stackalloc double[Count];
        (Scatter, PlaneView result) = (double.MaxValue, view);
        for (int round = 0; round < Rounds; round++)
        {
            Weigh(misses);
            Array.Clear(_matrix);
            right.Clear();
            Sum(misses, right);
            AddPriors(view, result.Proportions, rigidity, right);
            if (!NormalEquations.Solve(_matrix, right))
                return null;
            right.CopyTo(_change);
            result = view.Moved(new(new(1 + right[0], right[3], right[6]), new(right[1], 1 + right[4], right[7]),
                new(right[2], right[5], 1)));
        }

        return result.IsFront ? result : null;
    }

    /// <summary>The variance of where the last solve puts a point, times a vector.</summary>
    public double Variance(Vec2 p, Vec2 along)
    {
        double depth = -along.Dot(p);
        return NormalEquations.Variance(
            _matrix, [along.X * p.X, along.X * p.Y, along.X, along.Y * p.X, along.Y * p.Y, along.Y, depth * p.X,
                depth * p.Y]);
    }

    [MethodImpl(Kernel)]
    private void Weigh(Span<double> squares)
    {
        for (int i = 0; i < squares.Length; i++)
        {
            (Vec2 miss, Vec2 first, Vec2 second) = (Miss(i), _pairs[i].First, _pairs[i].Second);
            squares[i] = miss.Dot(first) * miss.Dot(first) + miss.Dot(second) * miss.Dot(second);
        }

        // Each pass leaves out more of the outliers, so this comes down to the inliers' mean miss.
        double usual = double.MaxValue;
        for (int pass = 0; pass < 3; pass++)
        {
            (double sum, double total, double scale) = (0, 1e-9, 1 / (OutlierMisses * OutlierMisses * usual * usual));
            foreach (double square in squares)
            {
                double weight = 1 / (1 + square * scale);
                (sum, total) = (sum + weight * weight * Math.Sqrt(square), total + weight * weight);
            }

            usual = Math.Max(sum / total, 1);
        }

        Scatter = usual;
    }

    /// <summary>
    /// The equations share their factors: each is a weight times x², xy, x, y², y or 1, which leaves 36 sums a point.
    /// </summary>
    [MethodImpl(Kernel)]
    private void Sum(ReadOnlySpan<double> squares, Span<double> right)
    {
        const int Kinds = 6, Powers = 6;
        double* sums = stackalloc double[Kinds * Powers], kinds = stackalloc double[Kinds];
        double scale = 1 / (OutlierMisses * OutlierMisses * Scatter * Scatter);
        (Vec3 byX, Vec3 byY, Vec3 byDepth) = (default, default, default);
        for (int i = 0; i < squares.Length; i++)
        {
            (Vec2 p, Vec2 q, Vec2 a, Vec2 b) = _pairs[i];
            double root = 1 / ((1 + squares[i] * scale) * Scatter), weight = root * root;
            double xx = weight * (a.X * a.X + b.X * b.X), xy = weight * (a.X * a.Y + b.X * b.Y),
                yy = weight * (a.Y * a.Y + b.Y * b.Y);
            (double xz, double yz) = (-(xx * q.X + xy * q.Y), -(xy * q.X + yy * q.Y));
            (kinds[0], kinds[1], kinds[2], kinds[3], kinds[4], kinds[5]) = (xx, xy, yy, xz, yz, -(xz * q.X + yz * q.Y));
            (double px, double py) = p;
            for (int kind = 0; kind < Kinds; kind++)
            {
                double* own = sums + kind * Powers;
                (double x, double y) = (kinds[kind] * px, kinds[kind] * py);
                own[0] += x * px;
                own[1] += x * py;
                own[2] += y * py;
                own[3] += x;
                own[4] += y;
                own[5] += kinds[kind];
            }

            (Vec2 shift, var place) = (q - p, new Vec3(px, py, 1));
            byX += place * (xx * shift.X + xy * shift.Y);
            byY += place * (xy * shift.X + yy * shift.Y);
            byDepth += place * (xz * shift.X + yz * shift.Y);
        }

        for (int i = 0; i < Unknowns; i++)
        {
            for (int j = 0; j <= i; j++)
                _matrix[i * Unknowns + j] = sums[Triangle(i / 3, j / 3) * Powers + Triangle(i % 3, j % 3)];
        }

        ((right[0], right[1], right[2]), (right[3], right[4], right[5]), (right[6], right[7], _)) = (byX, byY, byDepth);

        static int Triangle(int a, int b) => a >= b ? a * (a + 1) / 2 + b : b * (b + 1) / 2 + a;
    }

    /// <summary>A print is rigid, unless the points say otherwise: its own miss loosens that rule.</summary>
    private void AddPriors(in PlaneView view, Vec2 reached, Rigidity rigidity, Span<double> right)
    {
        for (int i = 0; i < Unknowns; i++)
            _matrix[i * (Unknowns + 1)] += 1 / (Looseness * Looseness);
        (Vec3 x, Vec3 y, Vec3 z) = view.Matrix;
        (Vec2 miss, Vec2 left) = (rigidity.Proportions - view.Proportions, rigidity.Proportions - reached);
        double weight = 1 / (rigidity.Doubt * rigidity.Doubt + left.Dot(left)), both = x.Length * y.Length;
        double xx = x.Dot(x), yy = y.Dot(y), xy = x.Dot(y), xz = x.Dot(z), yz = y.Dot(z), cosine = xy / both;
        NormalEquations.Add(_matrix, right, [1, -xy / yy, 0, xy / xx, -1, 0, xz / xx, -yz / yy], miss.X, weight);
        NormalEquations.Add(
            _matrix, right,
            [
                0, xx / both - cosine * xy / yy, 0, yy / both - cosine * xy / xx, 0, 0, yz / both - cosine * xz / xx,
                xz / both - cosine * yz / yy,
            ],
            miss.Y, weight);
    }

    private readonly record struct Pair(Vec2 Point, Vec2 Seen, Vec2 First, Vec2 Second);
}
