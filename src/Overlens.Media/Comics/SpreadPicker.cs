using Overlens.Imaging;

namespace Overlens.Media.Comics;

/// <summary>Cuts a clip into equal parts and picks the middle of each, which avoids a fade at either end.</summary>
/// <param name="panels">How many; null for the usual count, or every frame of a shorter clip.</param>
/// <param name="reopen">Opens the input again; null if it can be read only once.</param>
internal sealed class SpreadPicker(int? panels, Func<MediaReader>? reopen) : FramePicker
{
    public const int UsualPanels = 6;

    /// <summary>
    /// Frames held a panel while the length is unknown: the fewest that work, and plenty for even steps.
    /// </summary>
    private const int FewestCandidates = 2, MostCandidates = 8;

    /// <summary>
    /// Pixels held before evenness gives way to memory: 48 frames of 1080p, which are 150 MB as I420.
    /// </summary>
    private const long CandidatePixels = 48L * 1920 * 1080;

    private int Count => panels ?? UsualPanels;

    public override (int Count, bool Exact) Plan(MediaReader input) => panels > MostFrames(input)
        ? throw TooShort(input, input.FrameCount!.Value)
        : (panels ?? (int)Math.Min(Count, MostFrames(input) ?? Count), true);

    public override IReadOnlyList<T> Pick<T>(MediaReader input, Func<Frame, T> develop, Action step)
    {
        if (reopen is null || input.FrameCount is not { } expected)
            return PickFromStream(input, develop, step);
        (List<T> picked, long read) = PickFrom(input, expected, develop, step);
        long[] right = Middles(input, read);
        if (picked.Count == right.Length && Math.Abs(read - expected) * 2 * Count <= read)
            return picked;

        // The header was wrong by more than half a part, as it is where the sound outlasts the picture.
        using MediaReader again = reopen();
        return PickFrom(again, read, develop, step).Picked;
    }

    private (List<T> Picked, long Read) PickFrom<T>(MediaReader input, long frames, Func<Frame, T> develop, Action step)
    {
        long[] wanted = Middles(frames);
        List<T> picked = [];
        long read = 0;
        foreach (Frame frame in input)
        {
            step();
            if (wanted.Contains(read++))
                picked.Add(develop(frame));
        }

        return (picked, read);
    }

    /// <summary>
    /// Holds every frame at first, and whenever too many are held, drops every other and doubles the stride.
    /// </summary>
    private List<T> PickFromStream<T>(MediaReader input, Func<Frame, T> develop, Action step)
    {
        long most =
            Count * Math.Clamp(CandidatePixels / input.Width / input.Height / Count, FewestCandidates, MostCandidates);
        List<Frame> held = [];
        long read = 0, stride = 1;
        try
        {
            foreach (Frame frame in input)
            {
                step();
                if (read++ % stride == 0)
                    held.Add(frame.ConvertTo(frame.Format));
                if (held.Count <= most)
                    continue;
                for (int i = 1; i < held.Count; i++)
                {
                    held[i].Dispose();
                    held.RemoveAt(i);
                }

                stride *= 2;
            }

            return [.. Middles(input, held.Count).Select(index => develop(held[(int)index]))];
        }
        finally
        {
            held.ForEach(frame => frame.Dispose());
        }
    }

    private long[] Middles(MediaReader input, long frames) =>
        panels > frames ? throw TooShort(input, frames) : Middles(frames);

    private long[] Middles(long frames)
    {
        int count = (int)Math.Min(Count, frames);
        return [.. Enumerable.Range(0, count).Select(part => (2 * part + 1) * frames / (2 * count))];
    }

    private InputException TooShort(MediaReader input, long frames) =>
        new($"{input.Name} has too few frames for {panels} panels. Ask for {frames} at most.");
}
