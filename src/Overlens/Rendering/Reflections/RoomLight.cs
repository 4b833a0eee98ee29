using System.Numerics;
using Overlens.Simd;

namespace Overlens.Rendering.Reflections;

/// <summary>
/// The light of the real room, as far as the cubes around the objects tell: its colour from above and from below, and
/// where most of it comes from. A picture shows what things reflect, not the lamps, so the estimate only bends the
/// default light part of the way. All markers share it, and it changes over about half a second.
/// </summary>
internal sealed unsafe class RoomLight
{
    private const double SettlingSeconds = 0.5;

    /// <summary>The linear mean of a well exposed picture, which leaves the light as it is.</summary>
    private const float UsualMean = 0.2f;

    /// <summary>How far the light may dim and brighten.</summary>
    private const float Dimmest = 0.45f, Brightest = 1.05f;

    /// <summary>The share of the room's tint that the light takes.</summary>
    private const float TintShare = 0.35f;

    /// <summary>
    /// How hard a room that is bright on one side only pulls the light there, against 1 for its default place.
    /// </summary>
    private const float Pull = 2.5f;

    private const int Taps = 4;

    private Estimate _sum, _settled;
    private bool _known;

    public void Begin() => _sum = default;

    /// <summary>Counts in the cube around one object.</summary>
    public void Add(CubeMap cube, in Matrix4x4 cameraFromCube, Vector3 up)
    {
        float* colors = stackalloc float[6 * Taps];
        Estimate own = default;
        float above = 0, below = 0, weights = 0;
        for (int row = 0; row < 6 * Taps; row++)
        {
            Wide<float, Width128> across = Wide<float, Width128>.Indices.MulAdd(2f / Taps, 1f / Taps - 1);
            Vector3Wide<Width128> directions =
                CubeMap.Direction(row / Taps, across, (2 * (row % Taps) + 1f) / Taps - 1);
            cube.Sample(directions, 2f / Taps, across > -1, out Vector3Wide<Width128> sampled);
            (sampled * sampled).Store(colors, Taps);
            directions.Store(colors + 3 * Taps, Taps);
            for (float* tap = colors; tap < colors + Taps; tap++)
            {
                Vector3 light = new(tap[0], tap[Taps], tap[2 * Taps]);
                Vector3 direction =
                    Vector3.TransformNormal(new(tap[3 * Taps], tap[4 * Taps], tap[5 * Taps]), cameraFromCube);
                float high = (1 + Vector3.Dot(direction, up)) / 2, weight = light.LengthSquared() + 1e-4f;
                (own.Sky, own.Ground, own.Direction) =
                    (own.Sky + light * high, own.Ground + light * (1 - high), own.Direction + direction * weight);
                (above, below, weights) = (above + high, below + 1 - high, weights + weight);
            }
        }

        _sum = new(
            _sum.Sky + own.Sky / above, _sum.Ground + own.Ground / below, _sum.Direction + own.Direction / weights,
            _sum.Count + 1);
    }

    /// <summary>
    /// Moves the estimate towards this frame's, which is taken at once if <paramref name="seconds"/> is null.
    /// </summary>
    public void Settle(double? seconds)
    {
        if (_sum.Count == 0)
            return;
        float gain = _known && seconds is { } elapsed ? (float)(1 - Math.Exp(-elapsed / SettlingSeconds)) : 1;
        _settled = new(
            Vector3.Lerp(_settled.Sky, _sum.Sky / _sum.Count, gain),
            Vector3.Lerp(_settled.Ground, _sum.Ground / _sum.Count, gain),
            Vector3.Lerp(_settled.Direction, _sum.Direction / _sum.Count, gain),
            1);
        _known = true;
    }

    public void Apply(Stage stage)
    {
        if (!_known)
            return;
        float level =
            Math.Clamp(MathF.Sqrt(Vector3.Sum(_settled.Sky + _settled.Ground) / 6 / UsualMean), Dimmest, Brightest);

        // Only along the ground: light from under the table would throw no shadow on it.
        Vector3 sideways = _settled.Direction - stage.Up * Vector3.Dot(_settled.Direction, stage.Up);

        // A marker's paper tells the light's strength and colour better.
        (Vector3 sky, Vector3 ground) = stage.Tone == Matching.Tone.Plain
            ? (Tint(_settled.Sky) * level, Tint(_settled.Ground) * level)
            : (Vector3.One, Vector3.One);
        stage.FollowRoom(sky, ground, sideways * Pull);
    }

    private static Vector3 Tint(Vector3 light)
    {
        // The noise of a black picture has no colour worth taking.
        light += new Vector3(0.01f);
        return Vector3.Lerp(Vector3.One, light * (3 / Vector3.Sum(light)), TintShare);
    }

    private record struct Estimate(Vector3 Sky, Vector3 Ground, Vector3 Direction, int Count);
}
