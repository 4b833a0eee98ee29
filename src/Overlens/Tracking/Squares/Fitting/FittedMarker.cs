namespace Overlens.Tracking.Squares.Fitting;

/// <summary>A marker after its fit, and how well that went.</summary>
/// <param name="Marker">Its view and shape.</param>
/// <param name="InnerShare">The share of its inner edges that is in place; of the outline, if it has none.</param>
/// <param name="OutlineShare">The share of its outline that is.</param>
/// <param name="WorstSide">The same for the side that has the least.</param>
internal readonly record struct FittedMarker(Candidate Marker, double InnerShare, double OutlineShare, double WorstSide)
{
    /// <summary>The share of a clean print's edges that noise and blur leave in place.</summary>
    public const double NearlyAll = 0.93;

    /// <summary>Share of the side by which ink may spread.</summary>
    private const double InkGain = 0.025;

    /// <summary>Pixels: more blur than this may be motion, which blooms along its own direction only.</summary>
    private const float Smeared = 1.3f;

    /// <summary>The RMS miss of the edges in pixels, with the wild ones left out.</summary>
    public double Scatter { get; init; }

    /// <summary>
    /// The same with each wild or absent edge counted as a large miss, for comparing fits. The worst side is left out,
    /// as it may be cut or covered in any way.
    /// </summary>
    public double Misfit { get; init; }

    /// <summary>The standard deviation of its least certain corner's coordinates, in pixels.</summary>
    public double Noise { get; init; }

    /// <summary>The standard deviation of the blur in pixels, across u and across v.</summary>
    public (float U, float V) Blur { get; init; }

    /// <summary>Whether next to all edges are in place, so that nothing covers it and the fit has found it.</summary>
    public bool IsWhole => Math.Min(InnerShare, WorstSide) >= NearlyAll;

    /// <summary>
    /// Whether light and ink could make its bloom. In a sharp picture it is much the same both ways, and black spreads
    /// little. Anything else is a grid that has been stretched over the wrong edges.
    /// </summary>
    public bool IsBloomPossible
    {
        get
        {
            (float u, float v) = Marker.Shape.Bloom;
            float blur = Math.Max(Blur.U, Blur.V), leeway = 0.3f + blur / 2;
            return Math.Min(u, v) > -leeway - InkGain * Math.Min(Marker.PixelsAcross, Marker.PixelsDown)
                && (blur > Smeared || Math.Abs(u - v) < leeway + Math.Min(Math.Abs(u), Math.Abs(v)));
        }
    }

    /// <summary>Whether the cells are plainly there, and the outline around them is not.</summary>
    public bool LacksOutline => InnerShare > 0.75 && OutlineShare < 0.5;
}
