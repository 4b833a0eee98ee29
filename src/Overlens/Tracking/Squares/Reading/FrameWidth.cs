using Overlens.Geometry;
using Overlens.Tracking.Squares.Fitting;

namespace Overlens.Tracking.Squares.Reading;

/// <summary>Measures the black frame of a pattern marker, whose width differs from print to print.</summary>
internal static class FrameWidth
{
    /// <summary>
    /// The thinnest and the widest frame that is looked for, as a share of the side, and the steps between.
    /// </summary>
    public const double Thinnest = 0.03, Widest = 0.4, Step = 0.01;

    /// <summary>How far in from the outline the black ends; NaN if there is no frame with something in it.</summary>
    [MethodImpl(Kernel)]
    public static double Measure(in Candidate candidate)
    {
        const int PerSide = 5;
        double shortest = Math.Min(candidate.PixelsAcross, candidate.PixelsDown);
        double start = Math.Max(Thinnest, 2 / shortest);
        if (BorderLevels.Measure(candidate, PerSide, 2 * start) is not { } levels)
            return double.NaN;

        double before = 0;
        for (double inset = start; inset < Widest; inset += Step)
        {
            // The mean of the lightest two samples on a ring, in contrasts above the middle grey.
            (double first, double second) = (-1, -1);
            for (int i = 0; i < 4 * PerSide; i++)
            {
                Vec2 corner = SquareView.CornerOfSquare(i / PerSide);
                Vec2 p =
                    corner + (SquareView.CornerOfSquare(i / PerSide + 1) - corner) * ((i % PerSide + 0.5) / PerSide);
                p = p * (1 - 2 * inset) + new Vec2(inset, inset);
                double light = (candidate.Sample(p.X, p.Y) - levels.Middle(p.X, p.Y)) / levels.Contrast
                    * (candidate.LightInside ? -1 : 1);
                (first, second) = light > first ? (light, first) : (first, double.MaxNumber(second, light));
            }

            double now = (first + second) / 2;
            if (now > 0)
                return inset == start ? double.NaN : inset - Step * now / (now - before);
            before = now;
        }

        // A dark pattern may never reach the middle grey.
        return Widest;
    }
}
