using Overlens.Geometry;

namespace Overlens.Calibration.Targets;

/// <summary>
/// Measures discs' centroids and areas. In a band along the outline each place counts by its grey level, between planes
/// fitted to the ink within and the paper without, so neither blur nor uneven light has a say. What lies inside the
/// band counts whole, so a glint there has none either. The outline need not be an ellipse.
/// </summary>
internal readonly struct DiscFit(Levels picture)
{
    private const int Rays = 96, Samples = 16;

    /// <summary>Half the band's width: so many blurs, and a pixel for the outline's own error.</summary>
    private const double BandBlurs = 2.5, BandPixels = 1;

    /// <summary>Radii: the widest half band, which leaves some ink to measure.</summary>
    private const double WidestBand = 0.8;

    /// <summary>Waves a turn in an outline. A fisheye makes eggs and beans of discs.</summary>
    private const int OutlineWaves = 4;

    /// <summary>Errors that are never outliers: grey levels of ink or paper, and pixels of an outline.</summary>
    private const double GrayScatter = 1, OutlineScatter = 0.05;

    /// <summary>
    /// The first pass is wide enough for an outline that is this share of the radius off the ellipse.
    /// </summary>
    private const double FirstSlack = 0.07;

    private const int Passes = 3;

    private static readonly Vec2[] Directions = Harmonics.Directions(Rays);

    public TargetView Measure(Lattice grid, Dictionary<Cell, int> numbers)
    {
        List<SeenPoint> points = [];
        List<double> blurs = [];
        foreach ((Cell cell, int index) in numbers.OrderBy(pair => pair.Value))
        {
            (_, _, double size, Ellipse disc) = grid.Nodes[cell];

            // Radii of paper that are this disc's: half of what lies between it and the next.
            double room = Math.Clamp(0.5 / size - 1, FirstSlack * 2, WidestBand);
            blurs.Add(Blur(disc, room));
            if (Weigh(disc, blurs[^1], room) is { Pixel.IsFinite: true } point)
                points.Add(point with { Index = index });
        }

        return new(points) { Blur = Median.Of([.. blurs]) };
    }

    /// <summary>Radii a pixel across the outline, where a ray meets it.</summary>
    private static double Steepness(in Ellipse disc, Vec2 direction) =>
        disc.ToPicture(new(-direction.Y, direction.X)).Length / disc.X.Cross(disc.Y);

    private double Blur(Ellipse disc, double room)
    {
        const int Stride = 8;
        Span<double> blurs = stackalloc double[Rays / Stride];
        for (int i = 0; i < blurs.Length; i++)
        {
            Vec2 ray = disc.ToPicture(Directions[i * Stride]);
            blurs[i] = EdgeProfile.Spread(
                picture.For(1), disc.Center + ray * (1 - room), disc.Center + ray * (1 + room))
                * 2 * room / Steepness(disc, Directions[i * Stride]);
        }

        return Median.Of(blurs);
    }

    [MethodImpl(Kernel)]
    private SeenPoint? Weigh(Ellipse disc, double blur, double room)
    {
        Span<double> outline = stackalloc double[Rays], bands = stackalloc double[Rays];
        Span<Vec2> waves = stackalloc Vec2[OutlineWaves];
        double pixels = BandBlurs * blur + BandPixels;
        outline.Fill(1);
        for (int pass = 0; ; pass++)
        {
            for (int ray = 0; ray < Rays; ray++)
                bands[ray] = Math.Min(pixels * Steepness(disc, Directions[ray]) + (pass == 0 ? FirstSlack : 0), room);
            if (!WeighRays(picture.For(2 * pixels / Samples), disc, outline, bands))
                return null;
            double mean = Harmonics.Fit(outline, Directions, waves, OutlineScatter / disc.Radius);
            if (pass == Passes - 1)
                break;
            outline.Fill(mean);
            for (int i = 0; i < Rays * OutlineWaves; i++)
                outline[i % Rays] += waves[i / Rays].Dot(Directions[i % Rays * (i / Rays + 1) % Rays]);
        }

        (double squares, Vec2 cubes) = (0, default);
        for (int ray = 0; ray < Rays; ray++)
            (squares, cubes) =
                (squares + outline[ray] * outline[ray], cubes + Directions[ray] * Math.Pow(outline[ray], 3));
        return new(0, disc.Center + disc.ToPicture(cubes * (2 / (3 * squares))))
        {
            Area = Math.PI * squares / Rays * disc.X.Cross(disc.Y),
        };
    }

    /// <summary>
    /// Moves the outline on each ray to where a sharp edge would hold as much ink. False if the picture cuts it.
    /// </summary>
    [MethodImpl(Kernel)]
    private bool WeighRays(in Level level, in Ellipse disc, Span<double> outline, ReadOnlySpan<double> bands)
    {
        (double ink, Vec2 inkSlope) = Plane(level, disc, outline, bands, -1);
        (double paper, Vec2 paperSlope) = Plane(level, disc, outline, bands, 1);
        for (int ray = 0; ray < Rays; ray++)
        {
            Vec2 direction = Directions[ray], along = disc.ToPicture(direction);
            if (!picture.Contains(disc.Center + along * outline[ray]))
                return false;
            double inner = outline[ray] - bands[ray], step = 2 * bands[ray] / Samples, square = inner * inner;
            for (int i = 0; i < Samples; i++)
            {
                double radius = inner + (i + 0.5) * step;
                double light = paper + paperSlope.Dot(direction) * radius;
                double dark = ink + inkSlope.Dot(direction) * radius;
                square += 2 * radius * step * (light - level.Sample(disc.Center + along * radius)) / (light - dark);
            }

            outline[ray] = Math.Sqrt(square);
        }

        return paper > ink;
    }

    /// <summary>The grey level along one side of the band, carried to the centre, and its change a radius.</summary>
    private static (double Gray, Vec2 Slope) Plane(
        in Level level, in Ellipse disc, ReadOnlySpan<double> outline, ReadOnlySpan<double> bands, int side)
    {
        // Radii. A slope from a smaller ring is mostly noise, and is damped.
        const double LeastRing = 0.7;
        Span<double> gray = stackalloc double[Rays];
        Span<Vec2> wave = stackalloc Vec2[1];
        double ring = 0;
        for (int ray = 0; ray < Rays; ray++)
        {
            double radius = outline[ray] + side * bands[ray];
            gray[ray] = level.Sample(disc.Center + disc.ToPicture(Directions[ray]) * radius);
            ring += radius / Rays;
        }

        return (Harmonics.Fit(gray, Directions, wave, GrayScatter), wave[0] * (1 / Math.Max(ring, LeastRing)));
    }
}
