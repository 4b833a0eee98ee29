using System.Text;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Lenses;
using Overlens.Tracking;

namespace Overlens.Tests.Formats;

public sealed class TrackFileTests : IDisposable
{
    private const string Bare = """{"rotation":[0,0,0],"translation":[0,0,1]}""";

    private static readonly Marker Seen = new(
        "würfel \"1\".yml",
        7,
        new(new(10.23456, 8.1), new(50, 9.3), new(49.1, 48.7), new(-0.00001, 47.9)),
        new(new Vec3(3.1, 0, 0.123456789), new(-0.2, 0.1, 1.5)),
        0.04);

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    public void WritesAndFlushesALineForEachFrame(string culture)
    {
        using var bytes = new MemoryStream();
        using var buffered = new BufferedStream(bytes);
        string text = Samples.InCulture(culture, () =>
        {
            using var writer = new TrackWriter(buffered);
            writer.Write(0, 0, [Seen]);
            writer.Write(1, 1 / 30.0, []);
            return Encoding.UTF8.GetString(bytes.ToArray());
        });
        Assert.Equal(
            """{"frame":0,"time":0,"markers":[{"family":"würfel \"1\".yml","id":7,"corners":[[10.2346,8.1],"""
            + """[50,9.3],[49.1,48.7],[0,47.9]],"rotation":[3.1,0,0.1234568],"translation":[-0.2,0.1,1.5],"""
            + "\"error\":0.04}]}\n{\"frame\":1,\"time\":0.033333,\"markers\":[]}\n",
            text);
        Assert.True(buffered.CanWrite);
    }

    [Fact]
    public void ACommentMayFollowAFrame()
    {
        using var reader = TrackReader.Open(_folder.Write("a.jsonl", """
            {"markers":[{"family":"#1","rotation":[3,0,0],"translation":[0,0,1]}]} # tracker 1
            {"markers":[]}, // lost
            """));
        Assert.Equal((2, "#1"), (reader.FrameCount, reader.Read(0)[0].Family));
    }

    [Fact]
    public void LongFileGoesThereAndBackWithoutAllocatingForAFrame()
    {
        const int Warm = 100, Frames = 2000;
        Marker[] markers = [Seen, Seen with { Family = "tag36h11" }];
        long before = 0;
        using (FileStream stream = File.Create(_folder["poses.jsonl"]))
        using (var writer = new TrackWriter(stream))
        {
            for (int frame = 0; frame < Frames; frame++)
            {
                before = frame == Warm ? GC.GetAllocatedBytesForCurrentThread() : before;
                writer.Write(frame, frame / 30.0, markers);
            }

            Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        }

        using var reader = TrackReader.Open(_folder["poses.jsonl"]);
        int count = 0;
        for (int frame = 0; frame < Frames; frame++)
        {
            before = frame == Warm ? GC.GetAllocatedBytesForCurrentThread() : before;
            count += reader.Read(frame).Length;
        }

        // StreamReader allocates once, for the first accented letter that is split between two reads.
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 100);
        Marker last = reader.Read(Frames - 1)[0];
        Assert.Equal((Frames, 2 * Frames), (reader.FrameCount, count));
        Assert.Equal((Seen.Family, 7, new(50, 9.3), 0.04), (last.Family, last.Id, last.Corners.TopRight, last.Error));
        Assert.InRange(last.CameraFromMarker.AngleTo(Seen.CameraFromMarker), 0, 1e-7);
    }

    [Fact]
    public void FramesWithoutALineHaveNoMarkers()
    {
        using TrackReader reader = Open(Samples.Poses + "\n" + Samples.Poses.Split('\n')[0].Replace(":0,", ":5,"));
        Assert.Equal(6, reader.FrameCount);
        Assert.Equal(["", "tag36h11"], reader.Families.Order(StringComparer.Ordinal));
        Assert.Equal([1, 0, 0, 1, 0], ((int[])[0, 1, 4, 5, 99]).Select(frame => reader.Read(frame).Length));
        Assert.Throws<ArgumentOutOfRangeException>(() => reader.Read(3).Length);
    }

    [Fact]
    public void OutsideTrackerNeedsOnlyRotationAndTranslation()
    {
        using TrackReader reader = Open("""
            // From the robot arm.
            {"markers":[], "joints":{"markers":[1]}}

            {"markers":[{"rotation":[[0],[0],[1]],"translation":[[1,2,3]],"id":null,"tool":{"id":4},},],},
            """);
        Marker marker = Assert.Single(reader.Read(1).ToArray());
        Assert.Equal((2, "", 0), (reader.FrameCount, marker.Family, marker.Id));
        Assert.Equal(new(new Vec3(0, 0, 1), new(1, 2, 3)), marker.CameraFromMarker);
        Assert.False(marker.Corners.TopLeft.IsFinite);

        using var bytes = new MemoryStream();
        using var writer = new TrackWriter(bytes);
        writer.Write(0, double.NaN, [marker]);
        Assert.StartsWith(
            """{"frame":0,"time":null,"markers":[{"family":"","id":0,"rotation":""",
            Encoding.UTF8.GetString(bytes.ToArray()));
    }

    [Fact]
    public void LineMayBeLongerThanTheBuffer()
    {
        using TrackReader reader = Open($$"""{"markers":[{{string.Join(',', Enumerable.Repeat(Bare, 3000))}}]}""");
        Assert.Equal(3000, reader.Read(0).Length);
    }

    [Theory]
    [InlineData("""{"frame":3,"markers":[]}""", "frame 3 comes after frame 4")]
    [InlineData("""{"frame":4,"markers":[]}""", "frame 4 comes after frame 4")]
    [InlineData("""{"frame":5.5,"markers":[]}""", "'frame' must be a whole number")]
    [InlineData("""{"frame":5}""", "no 'markers' list")]
    [InlineData("""{"frame":5,"markers":[{"rotation":[0,0,0]}]}""", "no 'translation'")]
    [InlineData("""{"frame":5,"markers":[{"rotation":[0,0,0,1]}]}""", "'rotation' must be a list of 3")]
    [InlineData("""{"frame":5,"markers":[{"rotation":[0,0,1e999]}]}""", "'rotation' must hold only numbers")]
    [InlineData("""{"frame":5,"time":0,5,"markers":[]}""", "decimal comma")]
    [InlineData("""{"frame":5,"markers":[{"rotat""", "cut off")]
    [InlineData("""{"frame":5,"markers":[]}{"frame":6,"markers":[]}""", "its own line")]
    [InlineData("""{"frame":5,"markers":[{"rotation":[NaN,0,0]}]}""", "no NaN")]
    [InlineData("""[{"frame":5,"markers":[]}]""", "JSON Lines")]
    public void OpenFindsABadLine(string line, string cause) => Samples.AssertRefused(
        () => Open($$"""{"frame":4,"markers":[{{Bare}}]}""" + "\r\n\r\n" + line), "poses.jsonl", "line 3", cause);

    [Theory]
    [InlineData("webcam")]
    [InlineData("endoscope")]
    [InlineData("fisheye")]
    public void TruePosesProjectOntoTheTrueCorners(string name)
    {
        Lens lens = CameraFile.Load(TestData.Path($"synthetic/markers/{name}/camera.yml"));
        using var reader = TrackReader.Open(TestData.Path($"synthetic/markers/{name}/truth.jsonl"));
        Marker[] markers =
            [.. Enumerable.Range(0, reader.FrameCount).SelectMany(frame => reader.Read(frame).ToArray())];
        Vec3[] corners = [new(-0.05, 0.05, 0), new(0.05, 0.05, 0), new(0.05, -0.05, 0), new(-0.05, -0.05, 0)];
        Assert.Equal((24, 96, "DICT_6X6_250"), (reader.FrameCount, markers.Length, Assert.Single(reader.Families)));
        Assert.All(markers, marker => Assert.All(corners, (corner, i) =>
            Assert.InRange((lens.Project(marker.CameraFromMarker * corner) - marker.Corners[i]).Length, 0, 0.002)));
    }

    private TrackReader Open(string text) => TrackReader.Open(_folder.Write("poses.jsonl", text));
}
