using System.Numerics;

namespace Overlens.Rendering.Matching;

/// <summary>How the camera blurs: a round Gaussian, and a straight smear from motion. All is in pixels.</summary>
internal sealed class Focus
{
    /// <summary>The variance that a pixel's own width and bilinear sampling give a sharp edge.</summary>
    public const float Sampling = 0.29f;

    /// <summary>A smear widens an edge as a Gaussian of this share of its length does.</summary>
    private const float SmearShare = 0.34f;

    /// <summary>A slower marker is taken to stand still.</summary>
    private const float LeastMotion = 1.5f;

    private const int MostReach = 24;

    /// <summary>One for each direction of borders on each chart of the frame.</summary>
    private readonly List<(Vector2 Normal, Vector2 Motion, float Variance)> _sights = new(16);
    private float? _variance;

    /// <summary>The Gaussian's standard deviation.</summary>
    public float Blur => MathF.Sqrt(_variance ?? 0);

    public Vector2 Smear { get; private set; }

    /// <summary>
    /// The standard deviation of a rising edge that is sampled at half pixels, from where it has a quarter and three
    /// quarters of its height.
    /// </summary>
    public static float? Deviation(ReadOnlySpan<float> profile, float low, float high)
    {
        int middle = -1;
        for (int i = 1; i < profile.Length; i++)
        {
            if (profile[i - 1] < (low + high) / 2 && profile[i] >= (low + high) / 2
                && (middle < 0 || Math.Abs(2 * i - profile.Length) < Math.Abs(2 * middle - profile.Length)))
                middle = i;
        }

        (float quarter, float rest, int first, int last) =
            (float.Lerp(low, high, 0.25f), float.Lerp(low, high, 0.75f), middle - 1, middle);
        while (first >= 0 && profile[first] > quarter)
            first--;
        while (first >= 0 && last < profile.Length && profile[last] < rest)
            last++;
        if (first < 0 || last == profile.Length || !(high > low))
            return null;
        return (last - (profile[last] - rest) / (profile[last] - profile[last - 1])
            - first - (quarter - profile[first]) / (profile[first + 1] - profile[first])) / (2 * 1.349f);
    }

    public void Forget() => (_variance, Smear) = (null, default);

    /// <summary>Measures a chart's borders.</summary>
    /// <param name="patch">The frame around it.</param>
    /// <param name="chart">The chart.</param>
    /// <param name="size">Its width in metres.</param>
    /// <param name="levels">The luma of what is printed as ink and as paper.</param>
    /// <param name="motion">How far it has moved since the last frame.</param>
    [MethodImpl(Kernel)]
    public void Add(FramePatch patch, Chart chart, float size, Vector2 levels, Vector2 motion)
    {
        Span<float> variances = stackalloc float[chart.Borders.Count], profile = stackalloc float[4 * MostReach + 1];
        for (int axis = 0; axis < 2; axis++)
        {
            (int count, Vector2 normals) = (0, default);
            foreach ((Vector2 at, Vector2 step, float own) in chart.Borders)
            {
                if (step[axis] == 0)
                    continue;
                Vector2 pixel = patch.Project(at * size), across = patch.Project((at + step) * size) - pixel;
                Vector2 along = Vector2.Normalize(patch.Project((at + new Vector2(step.Y, step.X)) * size) - pixel);
                float reach = Vector2.Cross(across, along);
                Vector2 normal = new Vector2(along.Y, -along.X) * MathF.CopySign(1, reach * (levels.Y - levels.X));
                int steps = (int)(2 * Math.Clamp(Math.Abs(reach) * (chart.IsBlackAndWhite ? 1.5f : 1), 2, MostReach));
                if (!patch.Holds(pixel, steps / 2f + 2) || !float.IsFinite(reach))
                    continue;
                for (int i = 0; i <= 2 * steps; i++)
                {
                    Vector2 place = pixel + normal * ((i - steps) / 2f);
                    profile[i] =
                        FramePatch.Luma(patch.Sample(place - along * 0.75f) + patch.Sample(place + along * 0.75f)) / 2;
                }

                (float low, float high) = chart.IsBlackAndWhite
                    ? (Math.Min(levels.X, levels.Y), Math.Max(levels.X, levels.Y))
                    : ((profile[0] + profile[1]) / 2, (profile[2 * steps] + profile[2 * steps - 1]) / 2);
                if (Deviation(profile[..(2 * steps + 1)], low, high) is not { } deviation)
                    continue;

                // A wide blur has not levelled out at a picture's ends, which therefore lie too close together.
                for (int round = 0; round < 3 && !chart.IsBlackAndWhite; round++)
                {
                    float end = (steps - 0.5f) / (2 * deviation), seen = MathF.Sqrt(1 - MathF.Exp(-0.637f * end * end));
                    float more = (high - low) * (0.5f / seen - 0.5f);
                    deviation = Deviation(profile[..(2 * steps + 1)], low - more, high + more) ?? deviation;
                }

                variances[count++] = deviation * deviation - Sampling - own * own * reach * reach;
                normals += Vector2.Dot(normals, normal) < 0 ? -normal : normal;
            }

            if (count >= 3)
                _sights.Add((Vector2.Normalize(normals), motion, Tone.Quantile(variances[..count], 0.5f)));
        }
    }

    /// <summary>
    /// Splits what was added into blur and smear. The smear runs along the motion, or without any across the most
    /// blurred borders. Where the borders can't tell the two apart, the blur stays as it was.
    /// </summary>
    public void Settle()
    {
        const float Steadiness = 0.15f;
        (Vector2 motion, Vector2 widest, float most, float least) = (default, default, float.MinValue, float.MaxValue);
        foreach ((Vector2 normal, Vector2 own, float variance) in _sights)
        {
            (motion, least) = (motion + own / _sights.Count, Math.Min(least, variance));
            (widest, most) = variance > most ? (normal, variance) : (widest, most);
        }

        Smear = default;
        if (_sights.Count == 0)
            return;
        bool moves = motion.Length() > LeastMotion;
        Vector2 way = moves ? Vector2.Normalize(motion) : widest;
        (float n, float c, float cc, float v, float cv) = (0, 0, 0, 0, 0);
        foreach ((Vector2 normal, _, float variance) in _sights)
        {
            float share = Vector2.Dot(normal, way) * Vector2.Dot(normal, way);
            (n, c, cc, v, cv) = (n + 1, c + share, cc + share * share, v + variance, cv + share * variance);
        }

        float prior = n * (_variance is null ? 0.01f : Steadiness);
        (n, v) = (n + prior, v + prior * (_variance ?? least));
        float smear = Math.Max((n * cv - c * v) / (n * cc - c * c + 1e-4f), 0);

        // No smear is longer than the way that was gone, and one that no motion explains must be plain to see.
        smear = moves ? Math.Min(smear, motion.LengthSquared() * SmearShare * SmearShare)
            : most > 2 * Math.Max(least, 0) + 0.5f ? smear : 0;
        float blur = Math.Max((v - c * smear) / n, 0);
        (_variance, Smear) = (float.Lerp(_variance ?? blur, blur, 0.6f), way * (MathF.Sqrt(smear) / SmearShare));
        _sights.Clear();
    }
}
