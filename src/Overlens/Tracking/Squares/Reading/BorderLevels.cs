using System.Numerics;
using Overlens.Geometry;
using Overlens.Tracking.Squares.Fitting;

namespace Overlens.Tracking.Squares.Reading;

/// <summary>
/// What black and white look like on a candidate, from the rings just inside and outside its outline.
/// </summary>
internal readonly struct BorderLevels
{
    /// <summary>Pixels outside the outline at which even the thinnest usable margin shows.</summary>
    public const double ThinMarginReach = 1.1;

    /// <summary>Grey levels: print with less contrast can't be read.</summary>
    private const float MinContrast = 4;

    /// <summary>Share of the border that may be covered, or washed out by glare.</summary>
    private const double MaxFaultShare = 0.22;

    /// <summary>Share of the border that may lie outside the picture.</summary>
    private const double MaxUnseenShare = 0.4;

    /// <summary>
    /// A place on the border is a fault if its contrast is under this share of the mean, also as a ratio.
    /// </summary>
    private const float FaultContrast = 0.4f;

    /// <summary>In a shadow, white and black are both darker than in the light by at least this factor.</summary>
    private const float ShadowFactor = 1.4f;

    private readonly Vec3 _middle;

    private BorderLevels(Vec3 middle, float contrast, float shadowLevel, bool isShadowed) =>
        (_middle, Contrast, ShadowLevel, IsShadowed) = (middle, contrast, shadowLevel, isShadowed);

    /// <summary>White minus black, on average.</summary>
    public float Contrast { get; }

    /// <summary>
    /// If the whites differ much, a level between the darkest white and the lightest black, if there is one; else NaN.
    /// </summary>
    public float ShadowLevel { get; }

    /// <summary>
    /// Whether a shadow seems to cross the marker, so that <see cref="Middle"/> is wrong on part of it.
    /// </summary>
    public bool IsShadowed { get; }

    /// <summary>Halfway from black to white at a point of the square, if the light changes evenly.</summary>
    public float Middle(double u, double v) => (float)(_middle.X * u + _middle.Y * v + _middle.Z);

    /// <summary>
    /// Measures rings <paramref name="width"/> of the side wide, <paramref name="span"/> times a side; null if they are
    /// not a marker's.
    /// </summary>
    [MethodImpl(Kernel)]
    public static BorderLevels? Measure(in Candidate candidate, int span, double width)
    {
        Span<(Vec2 Place, float Black, float White)> seen = stackalloc (Vec2, float, float)[4 * span];
        float contrast = 0, sign = candidate.LightInside ? -1 : 1;
        int count = 0, faults = 0, maxFaults = (int)(MaxFaultShare * 4 * span);
        double half = width / 2, grown = candidate.Shape.Offsets[PrintShape.AllSides];
        for (int side = 0; side < 4; side++)
        {
            Vec2 start = SquareView.CornerOfSquare(side), along = SquareView.CornerOfSquare(side + 1) - start;
            var outwards = new Vec2(along.Y, -along.X);
            double near = ThinMarginReach / ((side & 1) == 0 ? candidate.PixelsDown : candidate.PixelsAcross);
            for (int cell = 0; cell < span; cell++)
            {
                // With the sign, the outer ring is the lighter.
                Vec2 edge = start + along * ((cell + 0.5) / span * (1 + 2 * grown) - grown);
                double offset = candidate.Shape.Offset(side, (side & 1) == 0 ? edge.X : edge.Y);
                edge += outwards * offset;
                float inner = sign * candidate.Sample(edge - outwards * (half + offset / 2));
                float outer = sign * candidate.Sample(edge + outwards * (half + Math.Min(offset, 0) / 2));

                // The margin may be thin, and so may a border that has been trimmed.
                if (near < half && !((outer - inner) * count > 0.85f * contrast + MinContrast))
                    outer = float.MaxNumber(outer, sign * candidate.Sample(edge + outwards * near));
                if (2 * near < half && (outer - inner) * 2 * count < contrast)
                    inner = float.MinNumber(inner, sign * candidate.Sample(edge - outwards * (half / 2)));
                if (float.IsNaN(outer - inner))
                    continue;
                if (outer - inner < MinContrast / 2 && ++faults > maxFaults)
                    return null;
                contrast += outer - inner;
                seen[count++] = candidate.LightInside ? (edge, -outer, -inner) : (edge, inner, outer);
            }
        }

        return count < (1 - MaxUnseenShare) * 4 * span || contrast < MinContrast * count
            ? null
            : From(seen[..count], contrast / count, maxFaults);
    }

    [MethodImpl(Kernel)]
    private static BorderLevels? From(
        ReadOnlySpan<(Vec2 Place, float Black, float White)> seen, float contrast, int maxFaults)
    {
        float meanWhite = 0;
        foreach ((_, _, float white) in seen)
            meanWhite += white / seen.Length;

        Span<double> equations = stackalloc double[9], plane = stackalloc double[3];
        (float darkestWhite, float lightestBlack, int faults) = (float.MaxValue, 0, 0);
        Vector3 lit = default, shaded = default;
        foreach ((Vec2 place, float black, float white) in seen)
        {
            NormalEquations.Add(equations, plane, [place.X, place.Y, 1], (white + black) / 2);
            if (white - black < FaultContrast * contrast * Math.Min(1, (white + MinContrast) / meanWhite))
            {
                faults++;
                continue;
            }

            (darkestWhite, lightestBlack) = (Math.Min(darkestWhite, white), Math.Max(lightestBlack, black));
            (white > meanWhite ? ref lit : ref shaded) += new Vector3(black, white, 1);
        }

        if (faults > maxFaults || !NormalEquations.Solve(equations, plane))
            return null;
        (lit, shaded) = (lit / lit.Z, shaded / shaded.Z * ShadowFactor);
        bool uneven = darkestWhite > lightestBlack && darkestWhite < meanWhite - contrast / 4;
        return new(
            new(plane[0], plane[1], plane[2]), contrast, uneven ? (darkestWhite + lightestBlack) / 2 : float.NaN,
            lit.X > shaded.X && lit.Y > shaded.Y);
    }
}
