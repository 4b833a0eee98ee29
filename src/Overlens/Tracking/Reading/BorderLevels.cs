using Overlens.Geometry;

namespace Overlens.Tracking.Reading;

/// <summary>
/// What black and white look like on a candidate, from the rings just inside and outside its outline.
/// </summary>
internal readonly struct BorderLevels
{
    /// <summary>Grey levels: print with less contrast can't be read.</summary>
    private const float MinContrast = 8;

    /// <summary>Share of the border that may be covered, or washed out by glare.</summary>
    private const double MaxFaultShare = 0.15;

    /// <summary>Share of the border that may lie outside the picture.</summary>
    private const double MaxUnseenShare = 0.4;

    /// <summary>Pixels outside the outline at which even the thinnest usable margin shows.</summary>
    private const double ThinMarginReach = 1.1;

    private readonly Vec3 _middle;

    private BorderLevels(Vec3 middle, float contrast, float shadowLevel) =>
        (_middle, Contrast, ShadowLevel) = (middle, contrast, shadowLevel);

    /// <summary>White minus black, on average.</summary>
    public float Contrast { get; }

    /// <summary>
    /// If part of the marker is in deep shadow, a level between white there and black in the light; else NaN.
    /// </summary>
    public float ShadowLevel { get; }

    /// <summary>Halfway from black to white at a point of the square, if the light changes evenly.</summary>
    public float Middle(double u, double v) => (float)(_middle.X * u + _middle.Y * v + _middle.Z);

    /// <summary>
    /// Measures rings <paramref name="width"/> of the side wide, <paramref name="span"/> times a side; null if they are
    /// not a marker's.
    /// </summary>
    [MethodImpl(Kernel)]
    public static BorderLevels? Measure(in Candidate candidate, int span, double width)
    {
        Span<double> equations = stackalloc double[9], plane = stackalloc double[3];
        float contrast = 0, darkestWhite = float.MaxValue, lightestBlack = 0, meanMiddle = 0;
        int seen = 0, faults = 0, maxFaults = (int)(MaxFaultShare * 4 * span);
        double half = width / 2;
        for (int side = 0; side < 4; side++)
        {
            Vec2 start = SquareView.CornerOfSquare(side), along = SquareView.CornerOfSquare(side + 1) - start;
            var outwards = new Vec2(along.Y, -along.X);
            double near = ThinMarginReach / ((side & 1) == 0 ? candidate.PixelsDown : candidate.PixelsAcross);
            for (int cell = 0; cell < span; cell++)
            {
                Vec2 edge = start + along * ((cell + 0.5) / span);
                float inner = Sample(candidate, edge - outwards * half);
                float outer = Sample(candidate, edge + outwards * half);
                if (near < half)
                {
                    float close = Sample(candidate, edge + outwards * near);
                    outer = candidate.LightInside ? float.MinNumber(outer, close) : float.MaxNumber(outer, close);
                }

                (float black, float white) = candidate.LightInside ? (outer, inner) : (inner, outer);
                if (float.IsNaN(white - black))
                    continue;
                seen++;
                if (white - black < MinContrast / 2 && ++faults > maxFaults)
                    return null;
                contrast += white - black;
                meanMiddle += (white + black) / 2;
                if (white > black + MinContrast)
                    (darkestWhite, lightestBlack) = (Math.Min(darkestWhite, white), Math.Max(lightestBlack, black));
                NormalEquations.Add(equations, plane, [edge.X, edge.Y, 1], (white + black) / 2);
            }
        }

        if (seen < (1 - MaxUnseenShare) * 4 * span || contrast < MinContrast * seen
            || !NormalEquations.Solve(equations, plane))
            return null;
        bool shadowed = darkestWhite > lightestBlack && darkestWhite < meanMiddle / seen + contrast / seen / 4;
        return new(new(plane[0], plane[1], plane[2]), contrast / seen, shadowed
            ? (darkestWhite + lightestBlack) / 2
            : float.NaN);
    }

    [MethodImpl(Inline)]
    private static float Sample(in Candidate candidate, Vec2 point) => candidate.Sample(point.X, point.Y);
}
