using System.Diagnostics;
using Overlens.Media;
using Overlens.Tracking;

namespace Overlens.Cli;

/// <summary>Counts what a run saw, and says so at its end.</summary>
internal sealed class RunSummary
{
    private const int MostIdsListed = 12;

    private readonly long _start = Stopwatch.GetTimestamp();
    private readonly HashSet<int> _ids = new(1024);
    private long _markers;
    private int _framesWithMarkers;

    public int Frames { get; private set; }

    public void Add(ReadOnlySpan<Marker> markers)
    {
        Frames++;
        _framesWithMarkers += markers.IsEmpty ? 0 : 1;
        _markers += markers.Length;
        foreach (ref readonly Marker marker in markers)
            _ids.Add(marker.Id);
    }

    /// <summary>Says how the run went, with advice on the markers that a tracker did and didn't find.</summary>
    public void Report(MediaReader input, Tracker? tracker = null)
    {
        foreach (string warning in input.Warnings)
            Terminal.Warn(warning);
        double seconds = Stopwatch.GetElapsedTime(_start).TotalSeconds;
        string pace = $"{Terminal.Count(Frames, "frame")} in {seconds:F1} s";
        string ids = _ids.Count > MostIdsListed
            ? $"{_ids.Count} different ids"
            : $"id{(_ids.Count == 1 ? "" : "s")} {string.Join(", ", _ids.Order())}";
        Terminal.Say(_markers > 0
            ? $"{pace}: {Terminal.Count(_markers, "marker")} in {_framesWithMarkers} of them ({ids})."
            : $"{pace}.");
        if (tracker?.Advise(input.Name) is not { } advice)
            return;
        foreach (string finding in advice.Findings)
            Terminal.Say(finding);
        foreach (string warning in advice.Warnings)
            Terminal.Warn(warning);
    }
}
