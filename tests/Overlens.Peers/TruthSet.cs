using Overlens.Formats;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Media;
using Overlens.Tracking;

namespace Overlens.Peers;

/// <summary>Ray-traced frames of the test data, with their lens and the true markers.</summary>
public sealed class TruthSet
{
    /// <summary>Pixels: a marker found farther than this from the true one is another, false one.</summary>
    private const double SameMarker = 3;

    private readonly string _frames;
    private readonly Marker[][] _truth;

    public TruthSet(string name, string frames = "frames", string truth = "truth.jsonl")
    {
        string folder = Path.Combine(SharedData.Folder, "synthetic", name);
        (_frames, Lens) = (Path.Combine(folder, frames), CameraFile.Load(Path.Combine(folder, "camera.yml")));
        using TrackReader reader = TrackReader.Open(Path.Combine(folder, truth));
        _truth = [.. Enumerable.Range(0, reader.FrameCount).Select(frame => reader.Read(frame).ToArray())];
    }

    public static IReadOnlyList<string> Lenses { get; } = ["webcam", "endoscope", "fisheye"];

    public static IReadOnlyList<string> Flaws { get; } =
        ["bent", "wobbly", "finger", "trimmed", "dim", "overexposed", "sun-patch"];

    public Lens Lens { get; }

    public IEnumerable<Marker> Markers => _truth.SelectMany(markers => markers);

    public static TruthSet Worn(string flaw) => new("worn", flaw, $"{flaw}.jsonl");

    public TrackingScore Track(bool independent)
    {
        using var tracker =
            new Tracker(Lens, [new(MarkerFamily.FromName("DICT_6X6_250"))], new() { Independent = independent });
        using MediaReader frames = MediaReader.Open(_frames);
        List<Hit> hits = [];
        int found = 0;
        foreach ((int index, Imaging.Frame frame) in frames.Index())
        {
            Marker[] markers = tracker.Track(frame).ToArray();
            found += markers.Length;
            hits.AddRange(
                from truth in _truth[index]
                from marker in markers
                let hit = new Hit(index, truth, marker)
                where marker.Id == truth.Id && hit.CornerError < SameMarker
                select hit);
        }

        return new(Markers.Count(), found - hits.Count, hits);
    }
}

/// <summary>A marker as found, beside the true one.</summary>
public sealed record Hit(int Frame, Marker Truth, Marker Found)
{
    /// <summary>The mean over the four corners, in pixels.</summary>
    public double CornerError => Enumerable.Range(0, 4).Average(i => (Found.Corners[i] - Truth.Corners[i]).Length);

    public double DegreesOff => double.RadiansToDegrees(Found.CameraFromMarker.AngleTo(Truth.CameraFromMarker));
}

public sealed record TrackingScore(int Expected, int False, IReadOnlyList<Hit> Hits)
{
    public double MedianCornerError => Hits.Select(hit => hit.CornerError).Order().ElementAt(Hits.Count / 2);

    public double MedianDegreesOff => Hits.Select(hit => hit.DegreesOff).Order().ElementAt(Hits.Count / 2);

    /// <summary>Poses that are more than 10° off.</summary>
    public int Flips => Hits.Count(hit => hit.DegreesOff > 10);
}
