using Overlens.Geometry;
using Overlens.Markers;
using static Overlens.Tracking.Squares.Fitting.SiteEquations;

namespace Overlens.Tracking.Squares.Fitting;

/// <summary>What a fit may change besides the view and the bloom.</summary>
/// <param name="Degree">The highest degree of bend; with 0 the bend stays as it is.</param>
/// <param name="Offsets">Whether the outline's sides may leave the square.</param>
/// <param name="LeastGain">Pixels: what lowers the edges' RMS miss by less than this is not taken up.</param>
internal readonly record struct Freedom(int Degree, bool Offsets, double LeastGain)
{
    /// <summary>
    /// If given, the view keeps about these <see cref="SquareView.Proportions"/>, as a rigid print does.
    /// </summary>
    public Vec2? Proportions { get; init; }
}

/// <summary>
/// Moves a marker's view and shape so that its sites' misses vanish, by Gauss-Newton steps. The view changes by a small
/// homography w of the square's coordinates, which run from -1 to 1:
/// u += w0·u + w1·v + w2 + u·(w6·u + w7·v), and v += w3·u + w4·v + w5 + v·(w6·u + w7·v).
/// </summary>
internal sealed class ShapeSolver(EdgeSites sites)
{
    /// <summary>
    /// Pixels: the bloom to expect where the edges can't show it, and its difference between u and v.
    /// </summary>
    private const double UsualBloom = 0.4, UsualUnevenness = 0.2;

    /// <summary>Share of the side: the size to expect of an offset.</summary>
    private const double UsualOffset = 0.2;

    /// <summary>Share of an unknown's own sum that is added to it, as the sums are only of floats.</summary>
    private const double Rounding = 2e-6;

    /// <summary>The offsets of the four sides, which between them can do what their shared one does.</summary>
    private const int EachSide = 0b1111;

    /// <summary>
    /// By how much a square's proportions may seem to change as it moves, through a lens that is only roughly known.
    /// </summary>
    private const double UsualDistortion = 0.004;

    /// <summary>Most of a scatter under this many times the least gain is noise, so no shape is tried.</summary>
    private const double ExplainedAtBest = 1.7;

    /// <summary>Share by which a marker's picture usually stretches or turns from one frame to the next.</summary>
    private const double UsualChange = 0.04;

    /// <summary>Sites that miss by more than this many of their own variances show a shape, not noise.</summary>
    private const double MostNoise = 6;

    /// <summary>Fewer sites than this don't fix a marker.</summary>
    private const int MinSites = 10;

    private readonly SiteEquations _equations = new(sites);
    private readonly double[] _matrix = new double[MaxUnknowns * MaxUnknowns], _vector = new double[MaxUnknowns];
    private readonly double[] _factor = new double[MaxUnknowns * MaxUnknowns], _work = new double[MaxUnknowns];
    private readonly float[] _taken = new float[MaxUnknowns], _solution = new float[MaxUnknowns];
    private PrintShape _shape;
    private Freedom _freedom;
    private SquareView _view;
    private double _side;
    private bool _hasInnerEdges;
    private int _solved;

    /// <summary>The homography since the sites were gathered.</summary>
    public ReadOnlySpan<float> Warp => _taken.AsSpan(0, SiteEquations.Bloom);

    public (float U, float V) Bloom => _shape.Bloom;

    /// <summary>Pixels that an edge has moved at most since the sites were gathered.</summary>
    public double Moved { get; private set; }

    /// <summary>The edges' RMS miss in pixels, with the wild ones left out.</summary>
    public double Scatter => _equations.Scatter;

    /// <summary>Starts on sites that were just gathered on a marker.</summary>
    public void Start(in Candidate marker, CellLayout layout, Freedom freedom)
    {
        (_shape, _view, _freedom, Moved) = (marker.Shape, marker.View, freedom, 0);
        (_side, _hasInnerEdges) = (Math.Max(marker.PixelsAcross, marker.PixelsDown), layout.Bits.Length > 0);
        Array.Clear(_taken);
        _equations.Linearize((float)layout.CellsPerSide, freedom.Degree, freedom.Offsets);
    }

    /// <summary>One step on the sites' misses. Returns its pixels, or NaN if they don't fix the marker.</summary>
    /// <param name="rounds">How often the sites are weighed, each time by how they miss the last result.</param>
    [MethodImpl(Kernel)]
    public double Step(int rounds)
    {
        int count = _equations.Count, terms = 2 * PrintShape.Terms(_freedom.Degree);
        Span<float> before = stackalloc float[count], solution = _solution.AsSpan(0, count);
        before.Clear();
        _shape.Bend[..terms].CopyTo(before[Rigid..]);
        _shape.Offsets[..(count - Rigid - terms)].CopyTo(before[(Rigid + terms)..]);

        // The bend and the offsets are solved afresh, so that what no longer pays can be dropped.
        _equations.Aim(count > Rigid ? before : []);
        before.CopyTo(solution);
        int slants = _freedom.Degree > 0 ? 0 : EachSide << PrintShape.Slants;
        var all = new ModelChoice(_freedom.Degree, EachSide | slants, 1);
        for (int round = 0; round < rounds; round++)
        {
            _equations.Weigh(solution, robust: round > 0 || rounds > 2);
            if (_equations.Total.Sites < MinSites)
                return double.NaN;
            Sum(count);
            if (count > Rigid && round == rounds - 1)
                all = Choose(count, _equations.Variance);
            if (!Solve(all, solution))
                return double.NaN;
        }

        if (count > Rigid)
        {
            _shape.Degree = _freedom.Degree > 0 ? all.Degree : _shape.Degree;
            if (all.Share < 1 && !all.IsIdeal)
                Temper(solution, all.Share);
            if (_freedom.Degree > 0)
                _shape.Bend = default;
            solution.Slice(Rigid, terms).CopyTo(_shape.Bend);
            solution[(Rigid + terms)..].CopyTo(_shape.Offsets);
        }

        return Take(solution, before);
    }

    /// <summary>Pixels by which each site still misses after the last step.</summary>
    public ReadOnlySpan<float> Remaining() => _equations.Remaining(_solution.AsSpan(0, _equations.Count));

    /// <summary>The marker on which the sites were gathered, after the steps since.</summary>
    public Candidate Apply(in Candidate marker)
    {
        // The warp corrects coordinates, so the view takes its inverse.
        float[] w = _taken;
        var correction = new Mat3(new(1 + w[0], w[3], -w[6]), new(w[1], 1 + w[4], -w[7]), new(w[2], w[5], 1));
        var centered = new Mat3(new(2, 0, 0), new(0, 2, 0), new(-1, -1, 1));
        return marker.With(new(marker.View.Matrix * (correction * centered).Inverse() * centered), _shape);
    }

    /// <summary>Whether the sites' last misses call for more than the shape has. It ends the steps.</summary>
    public bool WouldUse(CellLayout layout, Freedom freedom)
    {
        if (Scatter < ExplainedAtBest * freedom.LeastGain)
            return false;
        // The last targets stay, which hold what the offsets had taken.
        _freedom = freedom;
        _equations.Linearize((float)layout.CellsPerSide, freedom.Degree, freedom.Offsets);
        Sum(_equations.Count);
        return Choose(_equations.Count, Math.Min(_equations.Variance, MostNoise)) is var model
            && (model.Degree > 0 || (model.Offsets != 0 && !_shape.HasOffsets));
    }

    /// <summary>
    /// The standard deviation of the least certain corner's coordinates after the last step, in pixels.
    /// </summary>
    [MethodImpl(Kernel)]
    public double CornerNoise()
    {
        double worst = 0;
        Span<double> row = _work.AsSpan(0, _solved);
        for (int i = 0; i < 8; i++)
        {
            (int u, int v, bool alongU) = ((i & 1) * 2 - 1, (i & 2) - 1, i < 4);
            row.Clear();
            (row[alongU ? 0 : 3], row[alongU ? 1 : 4], row[alongU ? 2 : 5]) = (u, v, 1);
            (row[6], row[7]) = alongU ? (1, u * v) : (u * v, 1);
            worst = Math.Max(worst, NormalEquations.Variance(_factor, row));
        }

        return Math.Sqrt(worst * Math.Max(_equations.Variance, 1)) * _side / 2;
    }

    /// <summary>Builds the normal equations, with what is expected of each unknown before any edge is seen.</summary>
    [MethodImpl(Kernel)]
    private void Sum(int count)
    {
        _equations.Sum(_matrix, _vector);
        double variance = Math.Max(_equations.Variance, 1);
        for (int i = Rigid; i < count; i++)
        {
            Span<double> row = _matrix.AsSpan(i * count + Rigid, i - Rigid + 1);
            row[^1] *= 1 + Rounding;
            if (i - Rigid < 2 * PrintShape.Terms(_freedom.Degree))
            {
                ReadOnlySpan<double> prior = BendPrior.Row(i - Rigid);
                for (int j = 0; j < row.Length; j++)
                    row[j] += variance * prior[j];
            }
            else
            {
                row[^1] += variance / (UsualOffset * UsualOffset);
            }
        }

        if (_freedom.Proportions is { } proportions)
            HoldProportions(proportions, count, variance / (UsualDistortion * UsualDistortion));
        (float u, float v) = _shape.Bloom;
        Expect(SiteEquations.Bloom, (u + v) / 2, UsualBloom);
        Expect(SiteEquations.Bloom + 1, (u - v) / 2, UsualUnevenness);

        void Expect(int unknown, double value, double usual)
        {
            // An outline alone can't tell bloom from size.
            double firmness = _hasInnerEdges ? 1 / (usual * usual) : 1e9;
            _matrix[unknown * count + unknown] += firmness;
            _vector[unknown] -= firmness * value;
        }
    }

    /// <summary>Adds two equations that leave the warp only the six freedoms of a pose.</summary>
    private void HoldProportions(Vec2 wanted, int count, double weight)
    {
        // To first order, w takes x to x - w0·x - w3·y + w6·z, and y to y - w1·x - w4·y + w7·z.
        double scale = 1 / Math.Sqrt(_view.Matrix.X.Length * _view.Matrix.Y.Length);
        (Vec3 x, Vec3 y, Vec3 z) = (_view.Matrix.X * scale, _view.Matrix.Y * scale, _view.Ray(0.5, 0.5) * (2 * scale));
        Vec2 miss = wanted - _view.Proportions;
        Add([-1, 0, 0, 0, 1, 0, x.Dot(z), -y.Dot(z)], miss.X);
        Add([0, -1, 0, -1, 0, 0, y.Dot(z), x.Dot(z)], miss.Y);

        // Nor does a pose change much from frame to frame, which settles what half a marker leaves open.
        foreach (int i in (ReadOnlySpan<int>)[0, 1, 3, 4, 6, 7])
            _matrix[i * count + i] += weight * Math.Pow(UsualDistortion / (i < 6 ? UsualChange : UsualChange / 4), 2);

        void Add(ReadOnlySpan<double> row, double value)
        {
            for (int i = 0; i < row.Length; i++)
                value -= row[i] * _taken[i];
            for (int i = 0; i < row.Length; i++)
            {
                for (int j = 0; j <= i; j++)
                    _matrix[i * count + j] += weight * row[i] * row[j];
                _vector[i] += weight * row[i] * value;
            }
        }
    }

    private ModelChoice Choose(int count, double variance)
    {
        _matrix.AsSpan(0, count * count).CopyTo(_factor);
        _vector.AsSpan(0, count).CopyTo(_work);
        return ModelChoice.Make(
            _factor, _work.AsSpan(0, count), _freedom.Degree, Math.Max(variance, 0.25),
            _equations.Total.Weight * _freedom.LeastGain * _freedom.LeastGain);
    }

    /// <summary>Solves for a model's unknowns, and sets the others to 0.</summary>
    [MethodImpl(Kernel)]
    private bool Solve(ModelChoice model, Span<float> solution)
    {
        Span<int> used = stackalloc int[solution.Length];
        int n = 0;
        for (int i = 0; i < solution.Length; i++)
        {
            used[n] = i;
            n += model.Uses(i, _freedom.Degree) ? 1 : 0;
        }

        for (int i = 0; i < n; i++)
        {
            _work[i] = _vector[used[i]];
            for (int j = 0; j <= i; j++)
                _factor[i * n + j] = _matrix[used[i] * solution.Length + used[j]];
        }

        _solved = n;
        solution.Clear();
        if (!NormalEquations.Solve(_factor, _work.AsSpan(0, n)))
            return false;
        for (int i = 0; i < n; i++)
            solution[used[i]] = (float)_work[i];
        return true;
    }

    /// <summary>Takes a solution only a share of the way from the ideal print's.</summary>
    private void Temper(Span<float> solution, double share)
    {
        Span<double> matrix = stackalloc double[Rigid * Rigid], ideal = stackalloc double[Rigid];
        for (int i = 0; i < Rigid; i++)
            _matrix.AsSpan(i * solution.Length, i + 1).CopyTo(matrix[(i * Rigid)..]);
        _vector.AsSpan(0, Rigid).CopyTo(ideal);
        NormalEquations.Solve(matrix, ideal);
        for (int i = 0; i < solution.Length; i++)
            solution[i] = (float)double.Lerp(i < Rigid ? ideal[i] : 0, solution[i], share);
    }

    /// <summary>Adds a solution to the warp, the bloom and the sites' shifts, and returns its pixels.</summary>
    [MethodImpl(Kernel)]
    private double Take(ReadOnlySpan<float> solution, Span<float> before)
    {
        (float bloom, float uneven) = (solution[SiteEquations.Bloom], solution[SiteEquations.Bloom + 1]);
        _shape.Bloom = (_shape.Bloom.U + bloom + uneven, _shape.Bloom.V + bloom - uneven);

        for (int i = 0; i < solution.Length; i++)
            _taken[i] += before[i] = solution[i] - before[i];
        Moved = _equations.Reach(_taken.AsSpan(0, solution.Length));
        double reach = _equations.Reach(before);
        if (before.Length > Rigid)
        {
            before[..Rigid].Clear();
            _equations.Shift(before);
        }

        return reach;
    }
}
