using System.Diagnostics;

namespace Overlens.Desktop;

/// <summary>The steps of a live frame, in order.</summary>
internal enum LiveStage
{
    /// <summary>From its arrival until it is taken.</summary>
    Wait,
    Track,
    Draw,
    Show,
}

/// <summary>The frame rate and the mean time of each stage, summed up once a second.</summary>
internal sealed class StageTimes
{
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(1);

    private readonly double[] _milliseconds = new double[Enum.GetValues<LiveStage>().Length];
    private long _began = Stopwatch.GetTimestamp(), _mark;
    private int _frames;

    /// <summary>Starts a frame that arrived at a timestamp of the stopwatch.</summary>
    public void Begin(long arrival)
    {
        (_mark, _frames) = (arrival, _frames + 1);
        End(LiveStage.Wait);
    }

    public void End(LiveStage stage)
    {
        long now = Stopwatch.GetTimestamp();
        _milliseconds[(int)stage] += Stopwatch.GetElapsedTime(_mark, now).TotalMilliseconds;
        _mark = now;
    }

    /// <summary>The figures of a period that has just ended, or null while it lasts.</summary>
    public string? Summarize()
    {
        TimeSpan lasted = Stopwatch.GetElapsedTime(_began);
        if (lasted < Period)
            return null;
        double[] means = Array.ConvertAll(_milliseconds, sum => sum / Math.Max(_frames, 1));
        string stages = string.Join(", ", Enum.GetNames<LiveStage>().Zip(
            means, (name, mean) => FormattableString.Invariant($"{name.ToLowerInvariant()} {mean:0.0}")));
        string summary = FormattableString.Invariant(
            $"{_frames / lasted.TotalSeconds:0.0} frames a second, delay {means.Sum():0.0} ms: {stages}");
        (_began, _frames) = (Stopwatch.GetTimestamp(), 0);
        Array.Clear(_milliseconds);
        return summary;
    }
}
