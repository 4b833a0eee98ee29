namespace Overlens.Calibration;

/// <summary>
/// Picks sharp and varied views from a video, where most frames repeat their neighbours or are smeared.
/// </summary>
internal static class FrameChoice
{
    /// <summary>More views add little once they begin to repeat each other.</summary>
    public const int MostViews = 40;

    /// <summary>
    /// Times the blur of the sharper quarter of the frames. Focus varies by less; beyond it is motion.
    /// </summary>
    private const double Smeared = 1.6;

    /// <summary>
    /// In pixels. No edge is sharper than its sampling, and a target that gives no blur counts as this.
    /// </summary>
    private const double LeastBlur = 0.5;

    /// <summary>
    /// The chosen frames in order. Each next one is the most unlike those before it, for its sharpness.
    /// </summary>
    public static Exposure[] Pick(IEnumerable<Exposure> frames)
    {
        Exposure[] found = [.. frames.Where(frame => frame.Found).OrderBy(Blur)];
        if (found.Length == 0)
            return [];
        Exposure[] sharp = [.. found.Where(frame => Blur(frame) <= Smeared * Blur(found[found.Length / 4]))];
        Footprint[] outlines =
            [.. sharp.Select(frame => new Footprint([.. frame.Seen.Points.Select(point => point.Pixel)]))];
        double alike = Footprint.Alike * double.Hypot(sharp[0].Width, sharp[0].Height);
        double[] novelty = [.. sharp.Select(_ => double.MaxValue)];
        List<Exposure> chosen = [];
        for (int next = 0; next >= 0 && chosen.Count < MostViews;)
        {
            chosen.Add(sharp[next]);
            for (int i = 0; i < sharp.Length; i++)
                novelty[i] = Math.Min(novelty[i], outlines[i].DistanceTo(outlines[next]));
            next = Enumerable.Range(0, sharp.Length).Where(i => novelty[i] > alike)
                .OrderByDescending(i => novelty[i] / Math.Pow(Blur(sharp[i]), 2)).FirstOrDefault(-1);
        }

        // A video in which nothing moves is to be refused for that, and not for having too few views.
        chosen.AddRange([.. found.Except(chosen).Take(ViewSet.FewestFlatViews - chosen.Count)]);
        return [.. chosen.OrderBy(frame => frame.Number)];
    }

    /// <summary>The same frames of two videos: those that both show the target in, sharply.</summary>
    public static (Exposure[] Left, Exposure[] Right) Pick(IEnumerable<Exposure> left, IEnumerable<Exposure> right)
    {
        Dictionary<int, Exposure> partners = right.Where(frame => frame.Found).ToDictionary(frame => frame.Number);
        Exposure[] chosen = Pick(left.Where(frame => partners.ContainsKey(frame.Number)).Select(frame =>
            frame with
            {
                Seen = frame.Seen with { Blur = Math.Max(frame.Seen.Blur, partners[frame.Number].Seen.Blur) },
            }));
        return (chosen, Array.ConvertAll(chosen, frame => partners[frame.Number]));
    }

    private static double Blur(Exposure frame) => Math.Max(frame.Seen.Blur, LeastBlur);
}
