using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Simd;

namespace Overlens.Tracking.Features;

/// <summary>A blob with its turn and its looks.</summary>
internal struct Feature
{
    public Vec2 Pixel;

    /// <summary>
    /// Pixels for each unit of its own frame: first as the caller shapes it, then turned to its light side.
    /// </summary>
    public Mat2 Axes;

    public Descriptor Descriptor;

    /// <summary>
    /// The bits of its key that are nearest to being the other way, a byte each and the nearest lowest.
    /// </summary>
    public ulong Doubts;
}

/// <summary>
/// Describes blobs. 12×12 samples around each are taken apart into their slowest waves (a DCT), which are scaled to be
/// about equally strong. Each bit is the sign of a wave, or of the sum or the difference of two, so brightness and
/// contrast have no say. A register holds one blob in each lane.
/// </summary>
internal sealed unsafe class Describer
{
    /// <summary>Pixels from one sample to the next, and from the middle to the rim.</summary>
    public const double Step = 2, Radius = Step * Side / 2;

    /// <summary>How many doubtful bits are listed.</summary>
    public const int DoubtCount = 6;

    private const int Side = 12, Samples = Side * Side, Orders = 9, MostLanes = 16;

    /// <summary>Samples: the standard deviation of the window, which keeps the rim's say small.</summary>
    private const double Window = 4;

    private static readonly SampleGrid Grid = new(SampleGrid.Square(Side).Select(place => place * Step));

    private static readonly SampleGrid Disc =
        new(SampleGrid.Square(10).Where(place => place.Length < 5).Select(place => place * (Radius / 5.5)));

    /// <summary>Half waves across and down, slowest first. The first two, which the turn fixes, come last.</summary>
    private static readonly (int U, int V)[] Waves =
    [
        .. from order in Enumerable.Range(2, Orders - 2) from u in Enumerable.Range(0, order + 1) select (u, order - u),
        (1, 0), (0, 1),
    ];

    private static readonly float[] Cosines = [.. Enumerable.Range(0, Orders * Side)
        .Select(i => (float)(double.CosPi(i / Side * (i % Side + 0.5) / Side) * Bell(i % Side - (Side - 1) / 2.0)))];

    private static readonly (int First, int Second, float Sign)[] Tests = [.. MakeTests()];

    private readonly PinnedBuffer<float> _one = new(Samples), _all = new(Samples * MostLanes);
    private readonly PinnedBuffer<float> _rows = new(Side * Orders * MostLanes), _waves = new(Waves.Length * MostLanes);
    private readonly PinnedBuffer<float> _arms = new(3 * Disc.Count);
    private readonly float[] _flat = new float[Waves.Length], _scales = new float[Waves.Length];
    private readonly float _area;

    public Describer()
    {
        for (int i = 0; i < Disc.Count; i++)
        {
            Vec2 place = Disc.Places.ElementAtOrDefault(i), arm = place * Bell(place.Length / Step);
            (_arms.Start[i], _arms.Start[Disc.Count + i]) = ((float)arm.X, (float)arm.Y);
        }

        static float Flat(int order) => Cosines.AsSpan(order * Side, Side).ToArray().Sum();
        _area = Flat(0) * Flat(0);
        foreach ((int i, (int u, int v)) in Waves.Index())
            (_flat[i], _scales[i]) =
                (Flat(u) * Flat(v), (float)(Math.Pow(u * u + v * v, 0.6) * (u * v == 0 ? 0.7 : 1)));
        new Span<float>(_all.Start, Samples * MostLanes).Clear();
    }

    /// <summary>Turns and describes features whose pixels and axes are set.</summary>
    /// <param name="smooth">The picture, blurred by about half a step.</param>
    /// <param name="features">The features.</param>
    /// <param name="keyBits">How long a key the doubts are for; 0 for none.</param>
    public void Describe(LumaView smooth, Span<Feature> features, int keyBits) =>
        Dispatch.Run(new Describing(this, smooth, features, keyBits));

    private static double Bell(double samples) => Math.Exp(-samples * samples / (2 * Window * Window));

    /// <summary>
    /// Every wave alone, and then pairs of them, drawn once and for all with a lean to the slow ones.
    /// </summary>
    private static HashSet<(int, int, float)> MakeTests()
    {
        HashSet<(int, int, float)> tests = [.. Enumerable.Range(0, Waves.Length - 2).Select(i => (i, i, 1f))];
        for (uint state = 1; tests.Count < Descriptor.Bits;)
        {
            int Next() => ((int)(Math.Pow((state = state * 747796405 + 2891336453) / 4294967296.0, 1.3) * Waves.Length)
                + Waves.Length - 2) % Waves.Length;
            (int first, int second) = (Next(), Next());
            if (first != second)
                tests.Add((Math.Min(first, second), Math.Max(first, second), tests.Count % 2 * 2 - 1));
        }

        return tests;
    }

    [MethodImpl(Kernel)]
    private void Sample<TWidth>(in LumaView smooth, ref Feature feature, int lane)
        where TWidth : unmanaged
    {
        int lanes = Wide<float, TWidth>.Count;
        float* one = _one.Start, all = _all.Start + lane;
        Disc.Take<TWidth>(smooth, feature.Pixel, feature.Axes, one);
        Wide<float, TWidth> x = default, y = default;
        for (int i = 0; i < Disc.Count; i += lanes)
        {
            x = Wide<float, TWidth>.Load(one + i).MulAdd(Wide<float, TWidth>.Load(_arms.Start + i), x);
            y = Wide<float, TWidth>.Load(one + i).MulAdd(Wide<float, TWidth>.Load(_arms.Start + Disc.Count + i), y);
        }

        var light = new Vec2(x.Sum() + 1e-3, y.Sum());
        feature.Axes *= Mat2.Turn(light * (1 / light.Length));
        Grid.Take<TWidth>(smooth, feature.Pixel, feature.Axes, one);
        for (int i = 0; i < Samples; i += 4, all += 4 * lanes)
            (all[0], all[lanes], all[2 * lanes], all[3 * lanes]) = (one[i], one[i + 1], one[i + 2], one[i + 3]);
    }

    [MethodImpl(Kernel)]
    private void Transform<TWidth>()
        where TWidth : unmanaged
    {
        int lanes = Wide<float, TWidth>.Count;
        fixed (float* cosines = Cosines)
        {
            for (int row = 0; row < Side; row++)
            {
                for (int u = 0; u < Orders; u++)
                    Dot<TWidth>(_all.Start + row * Side * lanes, cosines + u * Side)
                        .Store(_rows.Start + (u * Side + row) * lanes);
            }

            Wide<float, TWidth> mean = Dot<TWidth>(_rows.Start, cosines) * (1 / _area);
            for (int i = 0; i < Waves.Length; i++)
            {
                Wide<float, TWidth> wave =
                    Dot<TWidth>(_rows.Start + Waves[i].U * Side * lanes, cosines + Waves[i].V * Side);
                (mean.MulAdd(-_flat[i], wave) * _scales[i]).Store(_waves.Start + i * lanes);
            }
        }
    }

    [MethodImpl(Inline)]
    private static Wide<float, TWidth> Dot<TWidth>(float* registers, float* factors)
        where TWidth : unmanaged
    {
        int lanes = Wide<float, TWidth>.Count;
        Wide<float, TWidth> a = default, b = default, c = default;
        for (int i = 0; i < Side; i += 3, registers += 3 * lanes)
        {
            a = Wide<float, TWidth>.Load(registers).MulAdd(factors[i], a);
            b = Wide<float, TWidth>.Load(registers + lanes).MulAdd(factors[i + 1], b);
            c = Wide<float, TWidth>.Load(registers + 2 * lanes).MulAdd(factors[i + 2], c);
        }

        return a + b + c;
    }

    [MethodImpl(Kernel)]
    private void Decide<TWidth>(Span<Feature> features)
        where TWidth : unmanaged
    {
        int lanes = Wide<float, TWidth>.Count;
        uint* words = (uint*)_rows.Start;
        float* waves = _waves.Start;
        for (int word = 0; word < Descriptor.Bits / 32; word++)
        {
            Wide<uint, TWidth> bits = default;
            foreach ((int first, int second, float sign) in Tests.AsSpan(32 * word, 32))
            {
                bits = (bits >> 1) | (Wide<float, TWidth>.Load(waves + second * lanes)
                    .MulAdd(sign, Wide<float, TWidth>.Load(waves + first * lanes)).As<uint>() & 0x8000_0000);
            }

            bits.Store(words + word * lanes);
        }

        for (int lane = 0; lane < features.Length; lane++, words++)
        {
            features[lane].Descriptor = new(
                words[0] | (ulong)words[lanes] << 32, words[2 * lanes] | (ulong)words[3 * lanes] << 32,
                words[4 * lanes] | (ulong)words[5 * lanes] << 32, words[6 * lanes] | (ulong)words[7 * lanes] << 32);
        }
    }

    /// <summary>A wave's number rides in the lowest bits of its size, so the least of them brings it along.</summary>
    [MethodImpl(Kernel)]
    private void Doubt<TWidth>(Span<Feature> features, int keyBits)
        where TWidth : unmanaged
    {
        int lanes = Wide<float, TWidth>.Count;
        int* least = (int*)_rows.Start;
        Wide<int, TWidth> last = -1;
        for (int rank = 0; rank < DoubtCount; rank++)
        {
            Wide<int, TWidth> next = int.MaxValue;
            for (int i = 0; i < keyBits; i++)
            {
                Wide<int, TWidth> size = (Wide<int, TWidth>.Load((int*)_waves.Start + i * lanes) & 0x7FFF_FF00) | i;
                next = (size > last).Select(size.Min(next), next);
            }

            (last = next).Store(least);
            for (int lane = 0; lane < features.Length; lane++)
                features[lane].Doubts =
                    (rank == 0 ? 0 : features[lane].Doubts) | (ulong)(byte)least[lane] << (8 * rank);
        }
    }

    private readonly ref struct Describing(
        Describer owner, LumaView smooth, Span<Feature> features, int keyBits) : IKernel
    {
        private readonly Span<Feature> _features = features;

        public void Run<TWidth>()
            where TWidth : unmanaged
        {
            for (int first = 0, lanes = Wide<float, TWidth>.Count; first < _features.Length; first += lanes)
            {
                Span<Feature> batch = _features.Slice(first, Math.Min(lanes, _features.Length - first));
                for (int lane = 0; lane < batch.Length; lane++)
                    owner.Sample<TWidth>(smooth, ref batch[lane], lane);
                owner.Transform<TWidth>();
                owner.Decide<TWidth>(batch);
                if (keyBits > 0)
                    owner.Doubt<TWidth>(batch, keyBits);
            }
        }
    }
}
