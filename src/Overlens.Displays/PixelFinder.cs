using System.Numerics;
using Overlens.Geometry;

namespace Overlens.Displays;

/// <summary>
/// Finds the pixel that lights a point, for a projector that has no lens to ask. A coarse table by direction from the
/// camera, which saw all of its points, gives a pixel near by, and Newton's method walks on from there.
/// </summary>
internal sealed class PixelFinder
{
    /// <summary>Bins along each side of the unfolded octahedron of directions: about 1.6° each.</summary>
    private const int Side = 128;

    private const int MostSteps = 12;

    private readonly Vector3[] _points;
    private readonly int _width, _height;
    private readonly int[] _starts = new int[Side * Side];

    public PixelFinder(Vector3[] points, int width)
    {
        (_points, _width, _height) = (points, width, points.Length / width);
        Array.Fill(_starts, -1);
        for (int i = 0; i < points.Length; i++)
        {
            if (points[i].Length() is > 0 and < float.PositiveInfinity)
                _starts[Bin(points[i])] = i;
        }

        // A pixel may be larger than a bin.
        int[] filled = [.. _starts];
        for (int bin = 0; bin < filled.Length; bin++)
        {
            foreach (int step in (ReadOnlySpan<int>)[1, -1, Side, -Side, 2, -2, 2 * Side, -2 * Side])
            {
                if (_starts[bin] < 0 && (uint)(bin + step) < filled.Length)
                    _starts[bin] = filled[bin + step];
            }
        }
    }

    /// <summary>The step in pixels that comes nearest to a shift, where one to the right and down move so.</summary>
    [MethodImpl(Inline)]
    public static Vec2 Step(Vec3 right, Vec3 down, Vec3 shift)
    {
        Vec3 normal = right.Cross(down);
        return new Vec2(shift.Cross(down).Dot(normal), right.Cross(shift).Dot(normal)) * (1 / normal.Dot(normal));
    }

    /// <summary>The place whose point is nearest; it may be outside the picture. NaN if there is none near.</summary>
    [MethodImpl(Kernel)]
    public Vec2 Find(Vector3 point)
    {
        if (point.Length() is not (> 0 and < float.PositiveInfinity) || _starts[Bin(point)] is not (>= 0 and var start))
            return Vec2.None;
        (int y, int x) = Math.DivRem(start, _width);
        for (int steps = 0; steps < MostSteps; steps++)
        {
            Vec2 step = Step(Slope(x, y, 1, 0), Slope(x, y, 0, 1), Vec3.From(point) - At(x, y));
            if (!step.IsFinite || Math.Max(Math.Abs(step.X), Math.Abs(step.Y)) < 1)
                return new Vec2(x, y) + step;

            // A step may leave what is lit, where that is not convex.
            (int across, int down) = (x, y);
            for (step *= Math.Min(_width / step.Length, 1); step.Length > 0.5; step *= 0.5)
            {
                (across, down) = (x + (int)Math.Round(step.X), y + (int)Math.Round(step.Y));
                if (At(across, down).IsFinite)
                    break;
            }

            if (!At(across, down).IsFinite || (across, down) == (x, y))
                break;
            (x, y) = (across, down);
        }

        return Vec2.None;
    }

    private static int Bin(Vector3 point)
    {
        Vector3 p = point / Vector3.Sum(Vector3.Abs(point));
        Vector2 flat = p.Z >= 0
            ? new(p.X, p.Y)
            : new(float.CopySign(1 - Math.Abs(p.Y), p.X), float.CopySign(1 - Math.Abs(p.X), p.Y));
        return Math.Min((int)((flat.Y + 1) * Side / 2), Side - 1) * Side
            + Math.Min((int)((flat.X + 1) * Side / 2), Side - 1);
    }

    private Vec3 At(int x, int y) => (uint)x < _width
        && (uint)y < _height ? Vec3.From(_points[y * _width + x]) : Vec3.None;

    private Vec3 Slope(int x, int y, int right, int down) =>
        At(x + right, y + down) - At(x, y) is { IsFinite: true } ahead ? ahead : At(x, y) - At(x - right, y - down);
}
