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

    public bool SawNothing => _markers == 0;

    public void Add(ReadOnlySpan<Marker> markers)
    {
        Frames++;
        _framesWithMarkers += markers.IsEmpty ? 0 : 1;
        _markers += markers.Length;
        foreach (ref readonly Marker marker in markers)
            _ids.Add(marker.Id);
    }

    public void Report(MediaReader input, IEnumerable<MarkerTarget> sought)
    {
        foreach (string warning in input.Warnings)
            Terminal.Warn(warning);
        double seconds = Stopwatch.GetElapsedTime(_start).TotalSeconds;
        string pace = $"{Terminal.Count(Frames, "frame")} in {seconds:F1} s";
        if (!SawNothing)
        {
            string ids = _ids.Count > MostIdsListed
                ? $"{_ids.Count} different ids"
                : $"id{(_ids.Count == 1 ? "" : "s")} {string.Join(", ", _ids.Order())}";
            Terminal.Say($"{pace}: {Terminal.Count(_markers, "marker")} in {_framesWithMarkers} of them ({ids}).");
            return;
        }

        Terminal.Say($"{pace}.");
        string[] names = [.. sought.Select(target => $"{target.Markers.Name}{(target.Id is { } id ? $" id {id}" : "")}").Distinct()];
        if (names.Length > 0)
        {
            Terminal.Warn(
                $"No marker of {string.Join(" or ", names)} was found in {input.Name}. Check that this is the family that was "
                + "printed, that the markers have a white margin and are sharp and at least 15 pixels wide, and that the "
                + "picture is not mirrored.");
        }
    }
}
