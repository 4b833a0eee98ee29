using Overlens.Geometry;
using Overlens.Simd;

namespace Overlens.Calibration.Targets;

/// <summary>A place where two edges cross, as between four squares of a chessboard.</summary>
/// <param name="Pixel">The crossing.</param>
/// <param name="First">The direction of one edge, which has a dark square on its clockwise side.</param>
/// <param name="Second">The direction of that square's other edge.</param>
internal readonly record struct Saddle(Vec2 Pixel, Vec2 First, Vec2 Second) : IResponse
{
    /// <summary>Pixels of a level: the radius of the ring that is looked at.</summary>
    public const int Radius = 3;

    private const int RingSamples = 24;

    /// <summary>The sine of the sharpest angle between the edges; a thin line looks like a sharper one.</summary>
    private const double LeastSine = 0.35;

    /// <summary>The share of the contrast by which the middle may be off half grey. A line's is off by half.</summary>
    private const double MostOffGray = 0.3;

    private static readonly Vec2[] Ring = Harmonics.Directions(RingSamples);

    /// <summary>
    /// By how much two opposite points of a ring are both lighter than the two between, at the best of four turns.
    /// </summary>
    [MethodImpl(Kernel)]
    public static unsafe void Measure<TWidth>(byte* pixels, nint stride, byte* response)
        where TWidth : unmanaged =>
        Cross<TWidth>(pixels, stride, Radius, 0).Max(Cross<TWidth>(pixels, stride, Radius, 1))
            .Max(Cross<TWidth>(pixels, stride, Radius - 1, Radius - 1)).Max(Cross<TWidth>(pixels, stride, 1, Radius))
            .Store(response);

    /// <summary>The crossing near a point, from where a ring around it passes between dark and light.</summary>
    [MethodImpl(Kernel)]
    public static Saddle? Near(Level level, Vec2 point)
    {
        Span<float> gray = stackalloc float[RingSamples];
        Span<Vec2> passes = stackalloc Vec2[4];
        double radius = Radius * level.Scale;
        for (int round = 0; ; round++)
        {
            (float low, float high) = (byte.MaxValue, 0);
            for (int i = 0; i < RingSamples; i++)
            {
                gray[i] = level.Sample(point + Ring[i] * radius);
                (low, high) = (Math.Min(low, gray[i]), Math.Max(high, gray[i]));
            }

            float middle = (low + high) / 2;
            int count = 0;
            for (int i = 0; i < RingSamples; i++)
            {
                int next = (i + 1) % RingSamples;
                if (gray[i] < middle != gray[next] < middle && count++ < passes.Length)
                    passes[count - 1] =
                        Ring[i] + (Ring[next] - Ring[i]) * ((middle - gray[i]) / (gray[next] - gray[i]));
            }

            Vec2 a = passes[0] - passes[2], b = passes[1] - passes[3];
            if (count != passes.Length || a.Cross(b) < LeastSine * a.Length * b.Length)
                return null;
            point += (passes[0] + a * ((passes[1] - passes[0]).Cross(b) / a.Cross(b))) * radius;
            if (round == 0)
                continue;
            (a, b) = (a * (1 / a.Length), b * (1 / b.Length));
            return Math.Abs(level.Sample(point) - middle) > MostOffGray * (high - low) ? null
                : gray[0] < middle ? new(point, b, a * -1) : new(point, a, b);
        }
    }

    /// <summary>
    /// A middle that is not half grey counts against it, which gives a sharp corner's plateau a peak.
    /// </summary>
    [MethodImpl(Inline)]
    private static unsafe Wide<byte, TWidth> Cross<TWidth>(byte* at, nint stride, int x, int y)
        where TWidth : unmanaged
    {
        nint one = y * stride + x, other = x * stride - y;
        Wide<byte, TWidth> a = Wide<byte, TWidth>.Load(at + one), b = Wide<byte, TWidth>.Load(at - one);
        Wide<byte, TWidth> c = Wide<byte, TWidth>.Load(at + other), d = Wide<byte, TWidth>.Load(at - other);
        Wide<byte, TWidth> dark = a.Max(b).Min(c.Max(d)), gap = a.Min(b).Max(c.Min(d)).SubtractSaturate(dark);
        Wide<byte, TWidth> half = dark + (gap >> 1), middle = Wide<byte, TWidth>.Load(at);
        return gap.SubtractSaturate(half.Max(middle) - half.Min(middle));
    }
}
