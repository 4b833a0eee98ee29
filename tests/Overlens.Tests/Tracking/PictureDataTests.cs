using System.Text.Json.Nodes;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Media;
using Overlens.Tracking;

namespace Overlens.Tests.Tracking;

/// <summary>Errors are the RMS over a picture's corners, and it is found if that is within 5 pixels.</summary>
public class PictureDataTests
{
    private const string Real = "real/picture-targets";

    [Theory]
    [InlineData("webcam")]
    [InlineData("endoscope")]
    [InlineData("fisheye")]
    public void PostersAreFoundExactlyThroughEachLens(string lens)
    {
        double[] errors = [.. Track($"synthetic/posters/{lens}", "frames", AllPictures()).Select(frame => frame.Error)
            .OfType<double>().Order()];
        Assert.InRange(errors.Length, 26, 30);
        Assert.InRange(errors[errors.Length / 2], 0, 0.15);
        Assert.InRange(errors[^1], 0, 5);
    }

    [Theory]
    [InlineData("webcam", 0.97)]
    [InlineData("fisheye", 0.97)]
    [InlineData("logo", 0.9)]
    public void AHandledCardIsKept(string clip, double share)
    {
        string set = $"synthetic/handled/{clip}";
        Tracked[] frames = Track(set, "clip.mp4", TestData.Path($"pictures/{Truths(set)[0]!["family"]}"));
        Assert.InRange(frames.Where(frame => (double?)frame.Truth?["inView"] >= 0.3)
            .Average(frame => frame.Error < 5 ? 1 : 0), share, 1);
        Assert.DoesNotContain(frames, frame => frame.Error > 20);
        double squares =
            frames[..45].Average(frame => Math.Pow(frame.Found[0].CameraFromMarker.AngleTo(Turn(frame.Truth!)), 2));
        Assert.InRange(double.RadiansToDegrees(Math.Sqrt(squares)), 0, 0.1);
    }

    [Theory]
    [InlineData("frames", 0.95, "oxford-bark", "oxford-bikes", "oxford-graf", "oxford-leuven")]
    [InlineData("frames", 1, "still-card")]
    [InlineData("clip.mp4", 0.98, "pot-map")]
    [InlineData("clip.mp4", 0.95, "boof-logo")]
    public void RealPicturesAreFoundWithoutACameraFile(string input, double share, params string[] sets)
    {
        Tracked[] frames =
            [.. sets.SelectMany(set => Track($"{Real}/{set}", input, TestData.Path($"{Real}/{set}/target.jpg")))
                .Where(frame => frame.Truth is not null)];
        Assert.InRange(frames.Average(frame => frame.Error < 5 ? 1 : 0), share, 1);
        Assert.DoesNotContain(frames, frame => frame.Error > 20);
    }

    [Fact]
    public void NothingIsFoundInOtherPhotos()
    {
        using var tracker = new Tracker(null,
            Targets([.. AllPictures(), TestData.Path($"{Real}/boof-logo/target.jpg")]), new() { Independent = true });
        foreach (string photo in Directory.GetFiles(TestData.Path($"{Real}/negatives")))
        {
            using Frame frame = ImageFile.Load(photo);
            Assert.Empty(tracker.Track(frame).ToArray());
        }
    }

    private static string[] AllPictures() => Directory.GetFiles(TestData.Path("pictures"), "*.jpg");

    private static IEnumerable<MarkerTarget> Targets(string[] pictures) =>
        pictures.Select(file => new MarkerTarget(MarkerSpec.LoadWith(new SceneMedia(), file), 0.2));

    private static Pose Turn(JsonNode truth) => truth["rotation"]!.AsArray() is var r
        ? new(new Vec3((double)r[0]!, (double)r[1]!, (double)r[2]!), default)
        : default;

    private static JsonNode?[] Truths(string set) =>
    [
        .. File.ReadLines(TestData.Path($"{set}/truth.jsonl")).Select(line => JsonNode.Parse(line)!)
            .Select(line => line["markers"]?.AsArray().FirstOrDefault() ?? (line["corners"] is null ? null : line)),
    ];

    private static Tracked[] Track(string set, string input, params string[] pictures)
    {
        string camera = Path.Join(TestData.Path(set), "camera.yml");
        using var tracker = new Tracker(File.Exists(camera) ? CameraFile.Load(camera) : null, Targets(pictures),
            new() { Independent = input == "frames" });
        using MediaReader reader = MediaReader.Open(TestData.Path($"{set}/{input}"));
        return [.. reader.Zip(Truths(set), (frame, truth) => new Tracked(truth, tracker.Track(frame).ToArray()))];
    }

    private sealed record Tracked(JsonNode? Truth, Marker[] Found)
    {
        /// <summary>Of the worst that was found, and infinite for another picture.</summary>
        public double? Error => Truth is null ? null : Found.Max(marker => (double?)ErrorOf(marker));

        private double ErrorOf(Marker marker) => ((string?)Truth!["family"] ?? marker.Family) != marker.Family
            ? double.PositiveInfinity
            : Math.Sqrt(Truth["corners"]!.AsArray()
                .Select((corner, i) => marker.Corners[i] - new Vec2((double)corner![0]!, (double)corner[1]!))
                .Average(miss => miss.Dot(miss)));
    }
}
