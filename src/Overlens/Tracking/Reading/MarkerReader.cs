using Overlens.Markers;

namespace Overlens.Tracking.Reading;

/// <summary>Decides which marker a square is, if any, and measures it. One for each thread.</summary>
internal sealed class MarkerReader(MarkerFamily[] families)
{
    /// <summary>A code that random cells match less often than this is believed even if part of the print is spoilt.</summary>
    private const double BeyondDoubt = 1e-6;

    /// <summary>The share of its edges that a marker must show, if its code is beyond doubt and if it is not.</summary>
    private const double SomeEdges = 0.5, MostEdges = 0.8;

    private readonly PatternFit _fit = new();

    [MethodImpl(Kernel)]
    public Detection? Read(in Candidate candidate, int scale)
    {
        Identity? best = null;
        foreach (MarkerFamily family in families)
        {
            if (family.Layout.LightInside != candidate.LightInside)
                continue;
            if (CodeReader.Read(candidate, (CodeFamily)family, scale) is { } reading && !(best?.Doubt <= reading.Doubt))
                best = reading;
        }

        if (best is not var (found, id, turns, doubt)
            || _fit.Refine(candidate.With(candidate.View.Turned(turns)), found, id, scale) is not { } marker
            || _fit.Agreement < (doubt < BeyondDoubt ? SomeEdges : MostEdges)
            || !marker.Corners.Center.IsFinite)
        {
            return null;
        }

        return new(found, id, marker.View, marker.Corners, _fit.Noise);
    }
}
