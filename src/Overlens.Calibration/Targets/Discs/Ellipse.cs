using Overlens.Geometry;

namespace Overlens.Calibration.Targets;

/// <summary>The outline of a dark disc: the picture of the unit circle under a centre and two axes.</summary>
/// <param name="Center">The centre.</param>
/// <param name="X">Where the circle's x axis goes.</param>
/// <param name="Y">Where its y axis goes.</param>
/// <param name="Contrast">Grey levels between ink and paper, once it is traced.</param>
internal readonly record struct Ellipse(Vec2 Center, Vec2 X, Vec2 Y, double Contrast = 0)
{
    private const int Rays = 24, Samples = 16, MostRounds = 6;

    /// <summary>Radii: where rays start, clear of a glint in the middle, and the step along them.</summary>
    private const double Start = 0.4, Step = 0.1;

    /// <summary>Radii: a change that ends the search, and how far from the ellipse a disc's edge may be.</summary>
    private const double Settled = 0.04, Tolerance = 0.07;

    /// <summary>Radii of three waves a turn: more is a triangle's.</summary>
    private const double MostEgg = 0.12;

    /// <summary>Pixels that a small disc's edge may be off besides.</summary>
    private const double Roughness = 0.1;

    /// <summary>The share of the rays that must meet the edge there. Of a square's, less than half do.</summary>
    private const double LeastRound = 0.75;

    /// <summary>Grey levels: anything fainter is noise. In pixels: anything thinner is too.</summary>
    private const double Faintest = 8, LeastRadius = 1.2;

    private static readonly Vec2[] Directions = Harmonics.Directions(Rays);

    public double Radius => Math.Sqrt(X.Cross(Y));

    /// <summary>Pixels: between the smaller half axis and 0.7 of it.</summary>
    public double Narrowness => X.Cross(Y) / Math.Sqrt(X.Dot(X) + Y.Dot(Y));

    public Vec2 ToPicture(Vec2 step) => X * step.X + Y * step.Y;

    /// <summary>A step in the picture as it would be, in radii, if the disc were seen head-on.</summary>
    public Vec2 ToCircle(Vec2 step) => new Vec2(step.Cross(Y), X.Cross(step)) * (1 / X.Cross(Y));

    /// <summary>The disc that this is a rough guess of, if there is one.</summary>
    [MethodImpl(Kernel)]
    public Ellipse? Trace(Levels picture)
    {
        Span<double> radii = stackalloc double[Rays], mended = stackalloc double[Rays];
        Span<Vec2> waves = stackalloc Vec2[3];
        Ellipse now = this;
        for (int round = 0; round < MostRounds && now.Radius > LeastRadius && picture.Contains(now.Center); round++)
        {
            double contrast = now.CastRays(picture.For(2 * Step * now.Narrowness), radii);
            if (!(contrast > Faintest))
                return null;
            radii.CopyTo(mended);
            double mean = Harmonics.Fit(mended, Directions, waves, Tolerance / 4);
            (Vec2 shift, Vec2 stretch) = (waves[0], waves[1]);
            now = new(
                now.Center + now.ToPicture(shift), now.ToPicture(new(mean + stretch.X, stretch.Y)),
                now.ToPicture(new(stretch.Y, mean - stretch.X)), contrast);

            // The third wave is a fisheye's egg shape. A square has a fourth, and what is far from round now stays so.
            double change = Math.Abs(mean - 1) + shift.Length + stretch.Length;
            double tolerance = Tolerance + Roughness / now.Radius + (change > Settled ? change / 4 : 0);
            int onEdge = 0;
            for (int ray = 0; ray < Rays; ray++)
            {
                double fit = mean + shift.Dot(Directions[ray]) + stretch.Dot(Directions[2 * ray % Rays])
                    + waves[2].Dot(Directions[3 * ray % Rays]);
                onEdge += Math.Abs(radii[ray] - fit) < tolerance ? 1 : 0;
            }

            if (onEdge < (change > Settled ? Rays / 2 : LeastRound * Rays))
                return null;
            if (change <= Settled)
                return waves[2].Length < MostEgg ? now : null;
        }

        return null;
    }

    /// <summary>
    /// Finds where each ray gets half light, and returns the contrast; NaN if too few do. Grain and glints make several
    /// such places, and the edge is the one with the most ink, less paper, before it.
    /// </summary>
    [MethodImpl(Kernel)]
    private double CastRays(in Level level, Span<double> radii)
    {
        Span<float> gray = stackalloc float[Rays * Samples];
        Span<double> inks = stackalloc double[Rays], papers = stackalloc double[Rays];
        for (int ray = 0; ray < Rays; ray++)
        {
            Vec2 direction = ToPicture(Directions[ray]);
            float lightest = 0;
            for (int i = 0; i < Samples; i++)
                lightest = float.MaxNative(
                    lightest, gray[ray * Samples + i] = level.Sample(Center + direction * (Start + i * Step)));
            (inks[ray], papers[ray]) = (gray[ray * Samples], lightest);
        }

        double ink = Median.Of(inks), paper = Median.Of(papers);
        int found = 0;
        for (int ray = 0; ray < Rays; ray++)
        {
            ReadOnlySpan<float> along = gray.Slice(ray * Samples, Samples);
            double half = (ink + Math.Clamp(papers[ray], (ink + paper) / 2, paper)) / 2;
            (double darkness, double most) = (0, double.MinValue);
            radii[ray] = double.NaN;
            for (int i = 1; i < Samples; i++)
            {
                darkness += Math.Clamp(half - along[i - 1], ink - half, half - ink);
                if (along[i - 1] < half && along[i] >= half && darkness > most)
                    (most, radii[ray]) = (darkness, Start + Step * (i - (along[i] - half) / (along[i] - along[i - 1])));
            }

            found += double.IsNaN(radii[ray]) ? 0 : 1;
        }

        return 2 * found > Rays ? paper - ink : double.NaN;
    }
}
