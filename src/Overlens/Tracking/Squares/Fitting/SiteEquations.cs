using Overlens.Simd;
using static Overlens.Tracking.Squares.Fitting.EdgeSites;

namespace Overlens.Tracking.Squares.Fitting;

/// <summary>
/// One weighted equation for each site: the pixels by which each unknown moves its edge, and by which it has to move.
/// The unknowns are the warp's eight, the bloom and its difference between u and v, the bend's, and the offsets.
/// </summary>
internal sealed unsafe class SiteEquations(EdgeSites sites)
{
    /// <summary>The index of the bloom, and the number of unknowns of an ideal print.</summary>
    public const int Bloom = 8, Rigid = 10;

    public const int MaxUnknowns = Rigid + 2 * PrintShape.MaxTerms + PrintShape.OffsetCount;

    /// <summary>A site counts half once it misses by this many times the typical miss.</summary>
    private const float OutlierMisses = 2.5f;

    private readonly PinnedBuffer<float> _rows = new((MaxUnknowns + 4) * Capacity);

    /// <summary>The number of unknowns.</summary>
    public int Count { get; private set; }

    /// <summary>The sites that show their edge, and the sum of their weights.</summary>
    public (float Sites, float Weight) Total { get; private set; }

    /// <summary>The typical squared miss, in the variances that the sites claim.</summary>
    public float Variance { get; private set; }

    /// <summary>The weighted root of the mean squared miss, in pixels.</summary>
    public float Scatter { get; private set; }

    private float* Targets => Column(MaxUnknowns);

    private float* Weights => Column(MaxUnknowns + 1);

    private float* Misses => Column(MaxUnknowns + 2);

    private float* Weighted => Column(MaxUnknowns + 3);

    /// <summary>Sets up the unknowns for sites that were just gathered.</summary>
    [MethodImpl(Kernel)]
    public void Linearize(float cellsPerSide, int degree, bool offsets)
    {
        int terms = PrintShape.Terms(degree);
        Count = Rigid + 2 * terms + (offsets ? PrintShape.OffsetCount : 0);
        Dispatch.Run(new Linearizing(sites, _rows.Start, cellsPerSide));
        if (Count == Rigid)
            return;

        Span<float> byU = stackalloc float[PrintShape.MaxDegree + 1], byV = stackalloc float[byU.Length];
        for (int i = 0; i < sites.PaddedCount; i++)
        {
            // Moving the print's edge one way is moving the coordinates the other.
            (float alongU, float alongV) = (-2 * Column(2)[i], -2 * Column(5)[i]);
            PrintShape.Factors(PrintShape.Within((sites[Row.U][i] + 1) / 2), byU);
            PrintShape.Factors(PrintShape.Within((sites[Row.V][i] + 1) / 2), byV);
            float* cell = Column(Rigid) + i;
            foreach ((int u, int v) in PrintShape.Powers.AsSpan(0, terms))
            {
                (cell[0], cell[Capacity]) = (alongU * byU[u] * byV[v], alongV * byU[u] * byV[v]);
                cell += 2 * Capacity;
            }

            int side = sites.SideOf(i);
            float outwards = side < 0 ? 0 : side is 1 or 2 ? alongU + alongV : -alongU - alongV;
            for (int k = 0; offsets && k < PrintShape.OffsetCount; k++)
            {
                cell[k * Capacity] = k == side || k == PrintShape.AllSides ? outwards
                    : k == PrintShape.Slants + side ? outwards * ((side & 1) == 0 ? byU[1] : byV[1]) : 0;
            }
        }
    }

    /// <summary>Aims at the sites' misses, plus what <paramref name="taken"/> of the unknowns has removed.</summary>
    public void Aim(ReadOnlySpan<float> taken) => Dispatch.Run(new Combining(this, sites[Row.Miss], taken, 1, Targets));

    /// <summary>Adds to each site's shift what a step of the unknowns moves it by.</summary>
    public void Shift(ReadOnlySpan<float> step) =>
        Dispatch.Run(new Combining(this, sites[Row.Shift], step, 1, sites[Row.Shift]));

    /// <summary>The most that a step of the unknowns moves an edge, in pixels.</summary>
    public float Reach(ReadOnlySpan<float> step)
    {
        new Span<float>(Weighted, sites.PaddedCount).Clear();
        Dispatch.Run(new Combining(this, Weighted, step, 1, Weighted));
        Wide<float, Width128> largest = default;
        for (int i = 0; i < sites.Count; i += 4)
            largest = largest.Max(Wide<float, Width128>.Load(Weighted + i).Abs());
        return largest.Largest();
    }

    /// <summary>By how much each site would still miss after a solution.</summary>
    public ReadOnlySpan<float> Remaining(ReadOnlySpan<float> solution)
    {
        Dispatch.Run(new Combining(this, Targets, solution, -1, Misses));
        return new(Misses, sites.Count);
    }

    /// <summary>Weighs the sites by their certainty and, if robust, by how they miss a solution.</summary>
    public void Weigh(ReadOnlySpan<float> solution, bool robust)
    {
        Remaining(solution);
        Dispatch.Run(new Weighing(this, robust));
    }

    /// <summary>Fills the lower triangle of the normal equations, and their right-hand side.</summary>
    public void Sum(Span<double> matrix, Span<double> vector) => Dispatch.Run(new Summing(this, matrix, vector));

    private float* Column(int unknown) => _rows.Start + unknown * Capacity;

    private EdgeSites Sites => sites;

    private readonly struct Linearizing(EdgeSites sites, float* rows, float span) : IKernel
    {
        [MethodImpl(Kernel)]
        public void Run<TWidth>()
            where TWidth : unmanaged
        {
            for (int i = 0; i < sites.PaddedCount; i += Wide<float, TWidth>.Count)
            {
                Wide<float, TWidth> u = Wide<float, TWidth>.Load(sites[Row.U] + i);
                Wide<float, TWidth> v = Wide<float, TWidth>.Load(sites[Row.V] + i);
                Wide<float, TWidth> acrossU = Wide<float, TWidth>.Load(sites[Row.AcrossU] + i);
                Wide<float, TWidth> facing = Wide<float, TWidth>.Load(sites[Row.Facing] + i);
                Wide<float, TWidth> pixels = Wide<float, TWidth>.Load(sites[Row.PixelsPerN] + i) * (span / 2f);
                Wide<float, TWidth> alongU = pixels * acrossU, alongV = pixels - alongU;
                Wide<float, TWidth> outwards = alongU * u + alongV * v;
                new Vector3Wide<TWidth>(alongU * u, alongU * v, alongU).Store(rows + i, Capacity);
                new Vector3Wide<TWidth>(alongV * u, alongV * v, alongV).Store(rows + 3 * Capacity + i, Capacity);
                new Vector3Wide<TWidth>(outwards * u, outwards * v, facing).Store(rows + 6 * Capacity + i, Capacity);
                (facing * acrossU.MulAdd(2, -1)).Store(rows + (Bloom + 1) * Capacity + i);
            }
        }
    }

    /// <summary>target = source + sign · Σ amount · column.</summary>
    private readonly ref struct Combining(
        SiteEquations all, float* source, ReadOnlySpan<float> amounts, float sign, float* target) : IKernel
    {
        private readonly ReadOnlySpan<float> _amounts = amounts;

        [MethodImpl(Kernel)]
        public void Run<TWidth>()
            where TWidth : unmanaged
        {
            float* rows = all.Column(0);
            for (int i = 0, count = all.Sites.Count; i < count; i += Wide<float, TWidth>.Count)
            {
                Wide<float, TWidth> sum = default;
                for (int k = 0; k < _amounts.Length; k++)
                    sum = Wide<float, TWidth>.Load(rows + k * Capacity + i).MulAdd(_amounts[k], sum);
                sum.MulAdd(sign, Wide<float, TWidth>.Load(source + i)).Store(target + i);
            }
        }
    }

    private readonly struct Weighing(SiteEquations all, bool robust) : IKernel
    {
        [MethodImpl(Kernel)]
        public void Run<TWidth>()
            where TWidth : unmanaged
        {
            float* certainties = all.Sites[Row.Certainty], misses = all.Misses;
            int count = all.Sites.Count, step = Wide<float, TWidth>.Count;

            // The mean absolute miss, then again with the wild ones held to what the last mean allows.
            float typical = float.MaxValue / 4, sites = 0;
            for (int round = 0; round < 3; round++)
            {
                Wide<float, TWidth> counted = default, surprise = default;
                for (int i = 0; i < count; i += step)
                {
                    Wide<float, TWidth> certainty = Wide<float, TWidth>.Load(certainties + i);
                    surprise += (Wide<float, TWidth>.Load(misses + i).Abs() * certainty.Sqrt()).Min(2 * typical);
                    counted += (certainty > 0) & 1f;
                }

                sites = counted.Sum();
                typical = 1.28f * surprise.Sum() / sites;
            }

            float softness = robust ? 1 / (OutlierMisses * OutlierMisses * Math.Max(typical * typical, 0.25f)) : 0;
            Wide<float, TWidth> weight = default, squares = default;
            for (int i = 0; i < count; i += step)
            {
                Wide<float, TWidth> certainty = Wide<float, TWidth>.Load(certainties + i);
                Wide<float, TWidth> miss = Wide<float, TWidth>.Load(misses + i);
                Wide<float, TWidth> own = certainty / (miss * miss * certainty).MulAdd(softness, 1);
                own.Store(all.Weights + i);
                weight += own;
                squares = (miss * miss).MulAdd(own, squares);
            }

            (all.Total, all.Variance) = ((sites, weight.Sum()), typical * typical);
            all.Scatter = MathF.Sqrt(squares.Sum() / all.Total.Weight);
        }
    }

    private readonly ref struct Summing(SiteEquations all, Span<double> matrix, Span<double> vector) : IKernel
    {
        private readonly Span<double> _matrix = matrix, _vector = vector;

        [MethodImpl(Kernel)]
        public void Run<TWidth>()
            where TWidth : unmanaged
        {
            int unknowns = all.Count, count = all.Sites.Count, step = Wide<float, TWidth>.Count;
            float* weighted = all.Weighted, weights = all.Weights, targets = all.Targets;
            for (int row = 0; row < unknowns; row++)
            {
                float* own = all.Column(row);
                Wide<float, TWidth> right = default;
                for (int i = 0; i < count; i += step)
                {
                    Wide<float, TWidth> value =
                        Wide<float, TWidth>.Load(own + i) * Wide<float, TWidth>.Load(weights + i);
                    value.Store(weighted + i);
                    right = value.MulAdd(Wide<float, TWidth>.Load(targets + i), right);
                }

                // Four sums at a time keep the multipliers busy. Those past the diagonal are dropped.
                _vector[row] = right.Sum();
                for (int column = 0; column <= row; column += 4)
                {
                    float* other = all.Column(column);
                    Wide<float, TWidth> a = default, b = default, c = default, d = default;
                    for (int i = 0; i < count; i += step)
                    {
                        Wide<float, TWidth> value = Wide<float, TWidth>.Load(weighted + i);
                        a = value.MulAdd(Wide<float, TWidth>.Load(other + i), a);
                        b = value.MulAdd(Wide<float, TWidth>.Load(other + Capacity + i), b);
                        c = value.MulAdd(Wide<float, TWidth>.Load(other + 2 * Capacity + i), c);
                        d = value.MulAdd(Wide<float, TWidth>.Load(other + 3 * Capacity + i), d);
                    }

                    Span<double> line = _matrix.Slice(row * unknowns + column, Math.Min(4, row + 1 - column));
                    line[0] = a.Sum();
                    if (line.Length > 1)
                        line[1] = b.Sum();
                    if (line.Length > 2)
                        line[2] = c.Sum();
                    if (line.Length > 3)
                        line[3] = d.Sum();
                }
            }
        }
    }
}
