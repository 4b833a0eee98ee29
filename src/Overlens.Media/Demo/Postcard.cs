using System.Numerics;
using Overlens.Imaging;

namespace Overlens.Media.Demo;

/// <summary>The demo's picture: a harbour town at sunset.</summary>
internal static class Postcard
{
    /// <summary>Metres.</summary>
    public static readonly Vector2 Size = new(0.12f, 0.08f);

    private const int Houses = 11;
    private const float Quay = 0.3f;

    /// <summary>The linear light of a small square, in metres from the middle with y up.</summary>
    public static Vector3 Average(Vector2 point, float side)
    {
        Vector3 sum = default;
        for (int i = 0; i < 9; i++)
            sum += Paint((point + Size / 2 + new Vector2(i % 3 - 1, i / 3 - 1) * (side / 3)) / Size.Y);
        return sum / 9;
    }

    /// <summary>At a place from (0, 0) at the bottom left to (1.5, 1).</summary>
    private static Vector3 Paint(Vector2 p)
    {
        if (p.Y > Quay)
            return Land(p);
        float ripple = Noise.Smooth(9 * p.X + 3, 45 * p.Y);
        Vector3 water = Land(new(p.X + 0.05f * ripple, 2 * Quay - p.Y)) * 0.4f + new Vector3(0, 0.02f, 0.08f);
        foreach (Vector2 boat in (ReadOnlySpan<Vector2>)[new(0.3f, 0.09f), new(0.85f, 0.14f), new(1.24f, 0.06f)])
        {
            (float x, float y) = (p.X - boat.X, p.Y - boat.Y);
            water = y is < 0 and > -0.035f && Math.Abs(x) < 0.1f + y ? new(0.7f, 0.08f, 0.04f)
                : y > 0.012f && x > -0.03f && y < 0.1f - 1.3f * x ? new(0.9f) : water;
        }

        return water;
    }

    private static Vector3 Land(Vector2 p)
    {
        float across = p.X / 1.5f * Houses + 0.5f * Noise.Smooth(3 * p.X, 1), within = across - MathF.Floor(across);
        int house = (int)MathF.Floor(across);
        float eaves = Quay + 0.1f + 0.26f * Noise.At(house, 2);
        if (p.Y < eaves)
        {
            (float column, float floor) = (within * 2 % 1, (eaves - p.Y) / 0.075f);
            bool window = column is > 0.28f and < 0.72f && floor % 1 is > 0.3f and < 0.8f;
            return !window
                ? new Vector3(Noise.At(house, 3), 0.7f * Noise.At(house, 4), 0.6f * Noise.At(house, 5)) * 0.8f
                : Noise.At((int)(2 * across), (int)floor + 9) > 0.5f ? new(1, 0.85f, 0.35f) : new(0.01f, 0.015f, 0.03f);
        }

        if (p.Y < eaves + 0.16f * (0.5f - Math.Abs(within - 0.5f)))
            return new(0.1f, 0.02f, 0.015f);
        Vector3 sky = Vector3.Distance(new(p, 0), new(1.1f, 0.8f, 0)) < 0.09f ? new(1, 0.95f, 0.7f)
            : Vector3.Lerp(new(0.95f, 0.55f, 0.2f), new(0.1f, 0.22f, 0.55f), Math.Min((p.Y - Quay) / (1 - Quay), 1));
        return Vector3.Lerp(
            sky, new(0.9f, 0.8f, 0.78f), Noise.Ease(12 * (Noise.Smooth(6 * p.X + 7, 17 * p.Y) - 0.68f)));
    }
}
