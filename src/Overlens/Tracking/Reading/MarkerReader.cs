using Overlens.Geometry;
using Overlens.Markers;

namespace Overlens.Tracking.Reading;

/// <summary>Decides which marker a square is, if any, and measures it. One for each thread.</summary>
/// <param name="families">What it may be.</param>
/// <param name="negatives">Whether prints with black and white swapped count too.</param>
internal sealed class MarkerReader(MarkerFamily[] families, bool negatives)
{
    /// <summary>
    /// A code that random cells match less often than this is believed even if part of the print is spoilt.
    /// </summary>
    private const double BeyondDoubt = 1e-6;

    /// <summary>The share of its edges that a marker must show, if its code is beyond doubt and if it is not.</summary>
    private const double SomeEdges = 0.5, MostEdges = 0.75;

    private readonly PatternFit _fit = new();
    private readonly PatternReader _patterns = new();

    /// <summary>The marker, which may be one that only reads in a mirror.</summary>
    /// <param name="candidate">The square.</param>
    /// <param name="scale">The frame's pixels to each of the picture in which it was found.</param>
    [MethodImpl(Kernel)]
    public Detection? Read(in Candidate candidate, int scale)
    {
        Identity? upright = Identify(candidate, scale, out bool framed);
        if (upright is { IsExact: true } && Measure(candidate, upright.Value, scale) is { } plain)
            return plain;
        if (!framed)
            return null;

        // Error correction could take a mirrored marker for another one, so the better reading wins.
        Mat3 matrix = candidate.View.Matrix;
        Candidate mirrored = candidate.With(new(new Mat3(matrix.Y, matrix.X, matrix.Z)));
        if (Identify(mirrored, scale, out _) is { } reading && !(upright?.Doubt <= 2 * reading.Doubt)
            && Measure(mirrored, reading, scale) is { } seen)
            return seen with
            {
                IsMirrored = true,
                Corners = new(seen.Corners[0], seen.Corners[3], seen.Corners[2], seen.Corners[1]),
            };
        return upright is { IsExact: false } ? Measure(candidate, upright.Value, scale) : null;
    }

    /// <summary>
    /// Each wrong cell takes up to four of a matrix code's few edges, and its correction is what it was chosen for.
    /// </summary>
    private static bool MayBeSpoilt(in Identity identity) =>
        identity.Doubt < BeyondDoubt
        || (!identity.IsExact && identity.Family is CodeFamily code && code.FixedBits != 0);

    private Identity? Identify(in Candidate candidate, int scale, out bool framed)
    {
        Identity? best = null;
        (CellLayout? Layout, BorderLevels? Levels) measured = default;
        framed = false;
        _patterns.Reset();
        foreach (MarkerFamily family in families)
        {
            CellLayout layout = family.Layout;
            if (layout.LightInside != candidate.LightInside && !negatives)
                continue;

            Identity? reading = null;
            if (family is PatternFamily pattern)
            {
                reading = _patterns.Read(candidate, pattern);
                framed = true;
            }
            else if (CodeReader.IsLargeEnough(candidate, layout, scale))
            {
                if (measured.Layout?.Span != layout.Span || measured.Layout.Border != layout.Border)
                    measured = (layout, BorderLevels.Measure(candidate, layout.Span, layout.Border));
                if (measured.Levels is { } levels)
                    (reading, framed) = (CodeReader.Read(candidate, (CodeFamily)family, levels, scale), true);
            }

            if (reading is { } found && !(best?.Doubt <= found.Doubt))
                best = found;
        }

        return best;
    }

    private Detection? Measure(in Candidate candidate, in Identity identity, int scale) =>
        _fit.Refine(
            candidate.With(candidate.View.Turned(identity.Turns)), identity.Family, identity.Id, scale) is { } marker
        && _fit.Agreement >= (MayBeSpoilt(identity) ? SomeEdges : MostEdges)
        && marker.Corners.Center.IsFinite
            ? new(identity.Family, identity.Id, marker.View, marker.Corners, _fit.Noise)
            : null;
}
