using Overlens.Geometry;
using Overlens.Markers;
using Overlens.Tracking.Squares.Fitting;

namespace Overlens.Tracking.Squares.Reading;

/// <summary>
/// Black and white at each point of a marker that a shadow crosses, where white in the shade may be darker than black
/// in the sun. Over so small a thing a shadow's edges are about straight, and the light is even along them. So that
/// direction is sought, and each point takes the levels that the border and the margin have on its line.
/// </summary>
internal sealed class Shading
{
    private const int PerSide = 24, Directions = 48, Stride = 3;

    /// <summary>Grey levels added before a ratio is taken, so that noise in the blacks doesn't rule it.</summary>
    private const float Flare = 4;

    /// <summary>The grid of points by whose lines a direction is judged has this many to a side.</summary>
    private const int Probes = 3;

    private readonly Ring _inner = new(), _outer = new();
    private Vec2 _direction;

    /// <summary>The grey that is as many times lighter than black as it is darker than white.</summary>
    public float Middle(Vec2 point) =>
        MathF.Exp((_inner.Along(point, _direction).Level + _outer.Along(point, _direction).Level) / 2) - Flare;

    [MethodImpl(Kernel)]
    public void Measure(in Candidate candidate, CellLayout layout)
    {
        double cell = 1 / layout.CellsPerSide, offset = candidate.Shape.Offsets[PrintShape.AllSides];
        double near = 2 * BorderLevels.ThinMarginReach / Math.Min(candidate.PixelsAcross, candidate.PixelsDown);
        _inner.Measure(candidate, layout.Border / 2);
        _outer.Measure(candidate, -offset - Math.Min(Math.Max(near, cell / 4), cell / 2));
        float least = float.MaxValue;
        for (int i = 0, best = 0; i < Directions / Stride + 2 * Stride - 2; i++)
        {
            // Every few directions first, then those beside the best.
            int fine = i - Directions / Stride;
            int index = fine < 0 ? i * Stride : best + (fine / 2 + 1) * (fine % 2 * 2 - 1);
            (double sin, double cos) = double.SinCosPi((index + 0.5) / Directions);
            float cost = 0;
            for (int k = 0; k < Probes * Probes && cost < least; k++)
            {
                Vec2 probe = new Vec2(k % Probes + 1, k / Probes + 1) * (1.0 / (Probes + 1));
                cost += _inner.Along(probe, new(cos, sin)).Difference + _outer.Along(probe, new(cos, sin)).Difference;
            }

            if (cost < least)
                (least, _direction, best) = (cost, new(cos, sin), fine < 0 ? index : best);
        }
    }

    /// <summary>The logarithm of the brightness along the sides of a square.</summary>
    private sealed class Ring
    {
        // Top, bottom, left and right, each with both its ends.
        private readonly float[] _levels = new float[4 * (PerSide + 1)];
        private double _inset;

        public void Measure(in Candidate candidate, double inset)
        {
            _inset = inset;
            for (int i = 0; i < _levels.Length; i++)
            {
                (int side, int step) = Math.DivRem(i, PerSide + 1);
                double along = inset + (1 - 2 * inset) * step / PerSide, across = (side & 1) == 0 ? inset : 1 - inset;
                Vec2 pixel = side < 2 ? candidate.Pixel(along, across) : candidate.Pixel(across, along);
                _levels[i] = MathF.Log(candidate.Picture.Sample(pixel) + Flare);
            }
        }

        /// <summary>
        /// The level at a point, from the two places where its line meets the ring, and how they differ.
        /// </summary>
        [MethodImpl(Kernel)]
        public (float Level, float Difference) Along(Vec2 point, Vec2 direction)
        {
            double scale = 1 / (1 - 2 * _inset);
            point = new(Math.Clamp((point.X - _inset) * scale, 0, 1), Math.Clamp((point.Y - _inset) * scale, 0, 1));
            ((float a, float toA), (float b, float toB)) = (Meet(point, direction), Meet(point, direction * -1));
            return (float.Lerp(a, b, toA / (toA + toB + 1e-6f)), Math.Abs(a - b));
        }

        [MethodImpl(Inline)]
        private (float Level, float Distance) Meet(Vec2 point, Vec2 direction)
        {
            double toSide = ((direction.X > 0 ? 1 : 0) - point.X) / direction.X;
            double toEnd = ((direction.Y > 0 ? 1 : 0) - point.Y) / direction.Y;
            (int side, double along) = toEnd < toSide
                ? (direction.Y > 0 ? 1 : 0, point.X + toEnd * direction.X)
                : (direction.X > 0 ? 3 : 2, point.Y + toSide * direction.Y);
            int step = Math.Clamp((int)(along * PerSide), 0, PerSide - 1), first = side * (PerSide + 1) + step;
            return (float.Lerp(_levels[first], _levels[first + 1], (float)along * PerSide - step),
                (float)Math.Min(toSide, toEnd));
        }
    }
}
