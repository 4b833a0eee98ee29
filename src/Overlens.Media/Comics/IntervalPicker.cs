using Overlens.Imaging;
using static System.FormattableString;

namespace Overlens.Media.Comics;

/// <summary>Picks the first frame, and then one every so many seconds; none twice.</summary>
internal sealed class IntervalPicker(double seconds) : FramePicker
{
    public override (int Count, bool Exact) Plan(MediaReader input)
    {
        if (Wanted(MostPanels, input) < input.FrameCount)
            throw TooMany(input);
        int Within(double? frames) => Enumerable.Range(0, MostPanels).Count(panel => !(Wanted(panel, input) >= frames));
        return (Within(MostFrames(input)),
            input.FrameCount is not null && Within(input.FrameCount) == Within(MostFrames(input)));
    }

    public override IReadOnlyList<T> Pick<T>(MediaReader input, Func<Frame, T> develop, Action step)
    {
        List<T> picked = [];
        long read = 0;
        foreach (Frame frame in input)
        {
            step();
            if (read++ >= Wanted(picked.Count, input))
                picked.Add(picked.Count < MostPanels ? develop(frame) : throw TooMany(input));
        }

        return picked;
    }

    private double Wanted(int panel, MediaReader input) => Math.Max(panel, FrameAt(panel * seconds, input));

    private InputException TooMany(MediaReader input) => new(Invariant(
        $"A panel every {seconds} s of {input.Name} makes more than the {MostPanels} that a comic can have. Choose a longer interval."));
}
