using System.Diagnostics;
using Overlens.Markers;
using Overlens.Media;
using Overlens.Tracking;

namespace Overlens.Cli;

/// <summary>Counts what a run saw, and says so at its end.</summary>
/// <param name="survey">Given if the user asked which families there are.</param>
internal sealed class RunSummary(FamilySurvey? survey)
{
    private const int MostIdsListed = 12;

    private readonly long _start = Stopwatch.GetTimestamp();
    private readonly HashSet<int> _ids = new(1024);
    private long _markers, _mirrored;
    private int _framesWithMarkers;

    public int Frames { get; private set; }

    public void Add(ReadOnlySpan<Marker> markers, int mirrored = 0)
    {
        Frames++;
        survey?.Add(markers);
        _mirrored += mirrored;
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
        if (_markers > 0)
        {
            string ids = _ids.Count > MostIdsListed
                ? $"{_ids.Count} different ids"
                : $"id{(_ids.Count == 1 ? "" : "s")} {string.Join(", ", _ids.Order())}";
            Terminal.Say($"{pace}: {Terminal.Count(_markers, "marker")} in {_framesWithMarkers} of them ({ids}).");
        }
        else
        {
            Terminal.Say($"{pace}.");
        }

        foreach ((int count, string[] families) in survey?.Findings() ?? [])
        {
            string others = families.Length > 1 ? $" They are also in {string.Join(", ", families[1..])}." : "";
            Terminal.Say(
                $"{Terminal.Count(count, "different marker")} of {families[0]}: use --markers {families[0]}.{others}");
        }

        string[] names =
            [.. sought.Select(target => $"{target.Markers}{(target.Id is { } id ? $" id {id}" : "")}").Distinct()];
        if (_mirrored > _markers)
        {
            Terminal.Warn(
                $"The markers in {input.Name} only read mirrored, as a selfie camera shows them. "
                + "Turn mirroring off, or "
                + "flip the picture first, as FFmpeg's hflip filter does.");
        }
        else if (_markers == 0 && names.Length > 0)
        {
            string check = survey is null ? "the family (--markers auto tells it), " : "";
            Terminal.Warn(
                $"No marker of {(survey is null ? string.Join(" or ", names) : "a built-in family")} was found "
                + $"in {input.Name}. "
                + $"Check {check}that the markers have a white margin and are sharp and at least 15 pixels wide, and "
                + "whether they are white on black (--inverted).");
        }
    }
}
