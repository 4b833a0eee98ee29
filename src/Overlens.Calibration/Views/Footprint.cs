using Overlens.Geometry;

namespace Overlens.Calibration;

/// <summary>
/// The convex outline of some pixels, as how far they reach in each of several directions. It tells where a view lies,
/// how large and how slanted, whatever the numbering of its points.
/// </summary>
internal sealed class Footprint(IReadOnlyCollection<Vec2> pixels)
{
    /// <summary>As a share of the picture's diagonal: a hand-held target trembles by less.</summary>
    public const double Alike = 0.015;

    private const int Sides = 24;

    private static readonly Vec2[] Directions =
        [.. Enumerable.Range(0, Sides)
            .Select(i => new Vec2(Math.Cos(Math.Tau * i / Sides), Math.Sin(Math.Tau * i / Sides)))];

    private readonly double[] _reach = Array.ConvertAll(Directions, direction => pixels.Max(direction.Dot));

    /// <summary>The mean width in pixels.</summary>
    public double Size => 2 * _reach.Average();

    /// <summary>In pixels: the most that the outline moves on the way to the other.</summary>
    public double DistanceTo(Footprint other) => _reach.Zip(other._reach, (a, b) => Math.Abs(a - b)).Max();

    public bool Contains(Vec2 pixel)
    {
        for (int side = 0; side < Sides; side++)
        {
            if (!(Directions[side].Dot(pixel) <= _reach[side]))
                return false;
        }

        return true;
    }
}
