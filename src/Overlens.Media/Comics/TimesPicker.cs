using System.Globalization;
using Overlens.Formats;
using Overlens.Imaging;
using static System.FormattableString;

namespace Overlens.Media.Comics;

/// <summary>Picks the frames at some times in seconds, in the order given.</summary>
internal sealed class TimesPicker(double[] times) : FramePicker
{
    private const int Sixty = 60;

    /// <summary>Reads a list such as <c>0.5,2,0:03.5</c>.</summary>
    public static double[] Parse(string list)
    {
        if (list.Contains(", ", StringComparison.Ordinal) && Numeral.AdviceFor(list) is [_, ..] advice)
            throw new InputException(
                $"The times '{Remark.Excerpt(list)}' have commas with and without a space.{advice}");

        double[] times =
        [
            .. list.Split(',').Select(time => Seconds(time) ?? throw new InputException(
                $"'{Remark.Excerpt(time)}' is not a time. "
                + "Give seconds, M:S or H:M:S between commas, such as 0.5,2,1:03.5.")),
        ];
        return times.Length <= MostPanels ? times
            : throw new InputException($"{times.Length} times are too many: a comic has at most {MostPanels} panels.");
    }

    /// <summary>Reads seconds, M:S or H:M:S; null for anything else.</summary>
    private static double? Seconds(string time)
    {
        string[] parts = time.Trim().Split(':');
        double seconds = 0;
        foreach ((int i, string part) in parts.Index())
        {
            NumberStyles style = i == parts.Length - 1 ? NumberStyles.AllowDecimalPoint : NumberStyles.None;
            if (!double.TryParse(part, style, CultureInfo.InvariantCulture, out double value)
                || (i > 0 && value >= Sixty))
                return null;
            seconds = seconds * Sixty + value;
        }

        return parts.Length <= 3 && double.IsFinite(seconds) ? seconds : null;
    }

    public override (int Count, bool Exact) Plan(MediaReader input) =>
        FrameAt(times.Max(), input) >= MostFrames(input)
            ? throw PastTheEnd(input, input.FrameCount!.Value)
            : (times.Length, true);

    public override IReadOnlyList<T> Pick<T>(MediaReader input, Func<Frame, T> develop, Action step)
    {
        Dictionary<double, T> picked = [];
        HashSet<double> wanted = [.. times.Select(time => FrameAt(time, input))];
        long read = 0;
        foreach (Frame frame in input)
        {
            step();
            if (wanted.Remove(read))
                picked[read] = develop(frame);
            if (wanted.Count == 0)
                return [.. times.Select(time => picked[FrameAt(time, input)])];
            read++;
        }

        throw PastTheEnd(input, read);
    }

    private InputException PastTheEnd(MediaReader input, long frames) => new(
        Invariant($"{times.Max():0.###} s is past the end of {input.Name}, whose last frame is at ")
        + Invariant($"{(frames - 1) / input.FrameRate:0.###} s. Choose an earlier time."));
}
