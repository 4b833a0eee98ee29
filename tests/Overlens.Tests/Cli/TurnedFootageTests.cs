using BitMiracle.LibTiff.Classic;
using Overlens.Desktop;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Media;
using Overlens.Media.Pictures;
using Overlens.Tests.Media;
using Overlens.Tracking;

namespace Overlens.Tests.Cli;

/// <summary>One photograph under several turns, and camera files for the stored or the shown picture.</summary>
public sealed class TurnedFootageTests : IDisposable
{
    private const string Family = "DICT_4X4_50";

    /// <summary>Far enough off centre that a lens the wrong way up moves the marker by centimetres.</summary>
    private static readonly Lens Sensor = new BrownLens(new(320, 240, 300, 304, 175, 108), -0.2, 0.05, 0.006, -0.004);

    private static readonly Pose Truth = Shot.At(Sensor, 210, 90, 70);

    private static readonly Lazy<Frame> Photo = new(() =>
    {
        using var shot = new Shot(Sensor);
        shot.Add(Print.OpenCvMarker(Family, 7), Truth);
        return shot.Develop();
    });

    private readonly ScratchFolder _folder = new();
    private readonly List<string> _warnings = [];

    public TurnedFootageTests() => CameraFile.Save(Sensor, _folder["camera.yml"]);

    public void Dispose() => _folder.Dispose();

    [Fact]
    [Trait("Speed", "Slow")]
    public void EveryCommandTakesAPortraitClipWithALandscapeFile()
    {
        TestClips.Flag(TestClips.Write(_folder["a.mp4"], Photo.Value, 2), 6);
        string[] clip = ["a.mp4", "--camera", "camera.yml"], markers = ["--markers", Family];
        Tool.Run(_folder, ["track", .. clip, .. markers, "-o", "poses.jsonl", "--draw", "drawn"]).Succeeded();
        using (TrackReader poses = TrackReader.Open(_folder["poses.jsonl"]))
            AssertPlace(6, poses.Read(1));
        Tool.Run(_folder, ["augment", .. clip, .. markers, "--renderer", "cpu", "-o", "b.y4m"]).Succeeded();
        Tool.Run(_folder, ["comic", .. clip, .. markers, "--renderer", "cpu", "--at", "0", "-o", "c.png"]).Succeeded();
        Tool.Run(_folder, ["undistort", .. clip, "-o", "d.y4m"]).Succeeded();

        using LiveSource live =
            LiveSource.Open(_folder["a.mp4"], new() { Loops = true }, TestContext.Current.CancellationToken);
        using Tracker tracker = TrackerOf(live.LoadLens(_folder["camera.yml"], _warnings.Add));
        foreach (Frame frame in live.Take(1))
            AssertPlace(6, tracker.Track(frame));
    }

    [Theory]
    [InlineData(3, 1, 6, 8)]
    [InlineData(6, 8, 3, 1)]
    [InlineData(1, 3, 3, 1)]
    public void AFolderOfMixedTurnsIsTrackedAndUndistortedThroughTheSensorsLens(params int[] turns)
    {
        using MediaReader input = MediaReader.Open(Folder(turns)), again = MediaReader.Open(_folder["in"]);
        Lens lens = input.LoadLens(_folder["camera.yml"], _warnings.Add);
        Assert.Contains("image_orientation: 1", Assert.Single(_warnings), StringComparison.Ordinal);
        using Tracker tracker = TrackerOf(lens);
        foreach ((int i, Frame frame) in input.Index())
            AssertPlace(turns[i], tracker.Track(frame));

        using var remap = new Remap(lens, PinholeLens.FromFieldOfView(input.Width, input.Height, 60));
        using MediaReader flat = again.Through(remap);
        foreach ((int i, Frame frame) in flat.Index())
        {
            using Tracker pinhole = TrackerOf(null);
            AssertPlace(turns[i], pinhole.Track(frame));
        }
    }

    [Theory]
    [InlineData(6, 0)]
    [InlineData(3, 1)]
    [InlineData(2, 1)]
    public void AFileOfTheShownShapeKeepsItsMeaningAndIsQuestionedWhereShapeCannotTell(int exif, int doubts)
    {
        Lens upright = Sensor.Turned(PictureTurn.FromExif(exif));
        CameraFile.Save(upright, _folder["camera.yml"]);
        using MediaReader input = MediaReader.Open(Folder(exif, exif));
        Assert.Equal(upright.Intrinsics, input.LoadLens(_folder["camera.yml"], _warnings.Add).Intrinsics);
        Assert.Equal(doubts, _warnings.Count);

        using Tracker tracker = TrackerOf(upright);
        foreach (Frame frame in input)
        {
            Assert.Same(upright, upright.For(frame));
            tracker.Track(frame);
        }

        Assert.Equal(doubts, tracker.Advise("in").Warnings.Count(warning => warning.Contains("image_orientation")));
    }

    [Fact]
    public void AFileThatSaysItsTurnSettlesTheHalfTurnAndIsSavedSo()
    {
        File.AppendAllText(_folder["camera.yml"], "image_orientation: 1\n");
        using MediaReader input = MediaReader.Open(Folder(3));
        CameraFile.Save(input.LoadLens(_folder["camera.yml"], _warnings.Add), _folder["turned.yml"]);
        Assert.Empty(_warnings);
        Assert.Contains("image_orientation: 3", File.ReadAllText(_folder["turned.yml"]), StringComparison.Ordinal);
        foreach (Frame frame in input)
        {
            foreach (string file in new[] { "camera.yml", "turned.yml" })
            {
                using Tracker tracker = TrackerOf(CameraFile.Load(_folder[file]));
                AssertPlace(3, tracker.Track(frame));
            }
        }
    }

    [Fact]
    public void AFileWithoutASizeIsTurnedToo()
    {
        string file = _folder.Write("bare.yml", "K: [300, 0, 175, 0, 304, 108, 0, 0, 1]");
        using MediaReader input = MediaReader.Open(Folder(6));
        Assert.Equal(new(240, 320, 304, 300, 131, 175), input.LoadLens(file, _warnings.Add).Intrinsics);
    }

    [Fact]
    public void PortraitPixelsWithoutAFlagAreStillRefused()
    {
        ImageFile.Save(TestClips.Flat(240, 320, 9, 9, 9), _folder["a.png"]);
        using MediaReader input = MediaReader.Open(_folder["a.png"]);
        TestClips.AssertRefused("camera.yml", "no flag", () => input.LoadLens(_folder["camera.yml"], _warnings.Add));
    }

    [Fact]
    public void TheTurnOfEachKindOfPictureIsFoundWithoutDecoding()
    {
        byte[] exif = PngChunks.Make("eXIf"u8, TestPictures.Exif(7));
        string[] files =
        [
            _folder.Write("a.png", TestPictures.Png(0, 8, false, null, exif)), Path.Join(Folder(7), "0.jpg"),
            TestPictures.WriteTiff(_folder["a.tif"], Photometric.RGB, 8, Compression.LZW, orientation: 7),
        ];
        Assert.All(files, file => Assert.Equal(7, StoredTurn.Of(file)?.Exif));
        Assert.All(files, file => Assert.Equal(7, ImageFile.Load(file).Turn?.Exif));
    }

    private static Tracker TrackerOf(Lens? lens) => new(lens, [new(MarkerSpec.Load(Family))]);

    /// <summary>Within 3 mm at 0.4 m.</summary>
    private static void AssertPlace(int exif, ReadOnlySpan<Marker> markers)
    {
        Vec3 expected = PictureTurn.FromExif(exif).Ray(Truth.Translation);
        Assert.InRange((Assert.Single(markers.ToArray()).CameraFromMarker.Translation - expected).Length, 0, 0.003);
    }

    private string Folder(params int[] turns)
    {
        Directory.CreateDirectory(_folder["in"]);
        ImageFile.Save(Photo.Value, _folder["plain.jpg"]);
        foreach ((int i, int exif) in turns.Index())
            _folder.Write($"in/{i}.jpg", TestPictures.WithExif(File.ReadAllBytes(_folder["plain.jpg"]), exif));
        return _folder["in"];
    }
}
