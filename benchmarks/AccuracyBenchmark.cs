using Overlens.Peers;

namespace Overlens.Benchmarks;

internal static class AccuracyBenchmark
{
    public static void Run()
    {
        Race.Heading("Tracking synthetic/markers: found, false, median corner error, poses over 10° off");
        foreach (string lens in TruthSet.Lenses)
        {
            TrackingScore score = new TruthSet($"markers/{lens}").Track(independent: true);
            Console.WriteLine(
                $"  {lens,-10}{score.Hits.Count} of {score.Expected}, {score.False}, {score.MedianCornerError:F3} "
                + $"px, {score.Flips}");
        }

        Race.Heading("Tracking synthetic/worn: found, false, median corner error, median rotation error");
        foreach (string flaw in TruthSet.Flaws)
        {
            TrackingScore score = TruthSet.Worn(flaw).Track(independent: true);
            Console.WriteLine(
                $"  {flaw,-12}{score.Hits.Count} of {score.Expected}, {score.False}, {score.MedianCornerError:F3} "
                + $"px, {score.MedianDegreesOff:F2}°");
        }

        (TrackingScore motion, double heldDegrees, double worstLag) = Steadiness.Measure();
        Race.Heading("Tracking synthetic/motion as video");
        Console.WriteLine(
            $"  {motion.Flips} flips, {heldDegrees:F2}° RMS while held, at most {worstLag:F2} px off while moving");

        Race.Heading("An unlit plane's outline from the true one, with true poses: mean");
        foreach (string lens in TruthSet.Lenses)
        {
            using var renderer = new Rendering.Software.SoftwareRenderer();
            var set = new TruthSet($"markers/{lens}");
            Console.WriteLine(
                $"  {lens,-10}{set.Markers.Average(m => Outline.Error(renderer, set.Lens, m.CameraFromMarker)):F3} px");
        }
    }
}
