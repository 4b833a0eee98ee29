using System.Globalization;
using System.Text.Json.Nodes;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Media;
using Overlens.Tracking;
using Overlens.Tracking.World;

namespace Overlens.Tests.Tracking;

public class WorldTests
{
    private static readonly Lens Lens = new PinholeLens(new(400, 300, 380, 380, 199.5, 149.5));
    private static readonly MarkerFamily Family = MarkerFamily.FromName("DICT_6X6_250");
    private static readonly Print Floor = Artwork.Abstract(5), Tag = Print.OpenCvMarker("DICT_6X6_250", 7);

    [Theory]
    [InlineData("synthetic/walk/webcam", 45, 0.7, 3)]
    [InlineData("synthetic/walk/fisheye", 45, 0.7, 3)]
    [InlineData("real/world/aruco-covered", 40, 2, 6)]
    public void MarkersStayWhereTheyWere(string set, int gone, double median, double worst)
    {
        bool real = set.StartsWith("real", StringComparison.Ordinal);
        Lens lens = CameraFile.Load(TestData.Path(real ? "real/aruco-video/camera.yml" : $"{set}/camera.yml"));
        Trackable family = real ? MarkerSpec.Load(TestData.Path("real/aruco-video/dictionary.yml")) : Family;
        using var tracker = new Tracker(lens, [new(family)], new() { World = true });
        string[] truth = File.ReadAllLines(TestData.Path($"{set}/truth.jsonl"));
        using MediaReader clip = MediaReader.Open(TestData.Path($"{set}/clip.mp4"));
        (List<double> errors, int lost) = ([], 0);
        tracker.Lost += (_, _) => lost++;
        foreach ((int index, Frame frame) in clip.Index())
        {
            Marker[] found = tracker.Track(frame).ToArray();
            Assert.NotNull(tracker.CameraFromWorld);
            foreach (JsonNode? own in index < gone ? [] : JsonNode.Parse(truth[index])!["markers"]!.AsArray())
            {
                Marker inferred = found.Single(marker => marker.Id == (int)own!["id"]!);
                Assert.True(inferred.IsInferred);
                Vec2 At(int i) => new((double)own!["corners"]![i]![0]!, (double)own["corners"]![i]![1]!);
                if (((double?)own!["inView"] ?? 1) == 1)
                    errors.Add(Error(Shot.Corners(lens, inferred.CameraFromMarker), new(At(0), At(1), At(2), At(3))));
            }
        }

        Assert.InRange(errors.Order().ElementAt(errors.Count / 2), 0, median);
        Assert.InRange(errors.Max(), 0, worst);
        Assert.Equal(0, lost);
    }

    [Fact]
    public void ACameraThatTurnsIsTrackedWithoutAMarker()
    {
        using var tracker =
            new Tracker(CameraFile.Load(TestData.Path("real/world/tum-rpy/camera.yml")), [], new() { World = true });
        using MediaReader clip = MediaReader.Open(TestData.Path("real/world/tum-rpy/clip.mp4"));
        List<Pose> offsets = [];
        foreach ((Frame frame, string line) in clip.Zip(File.ReadLines(TestData.Path("real/world/tum-rpy/truth.txt"))))
        {
            double[] q = [.. line.Split(' ')[4..].Select(word => double.Parse(word, CultureInfo.InvariantCulture))];
            var axis = new Vec3(q[0], q[1], q[2]);
            tracker.Track(frame);
            if (tracker.CameraFromWorld is { } camera)
                offsets.Add(new Pose(axis.Normalized() * (2 * Math.Atan2(axis.Length, q[3])), default) * camera);
        }

        // The two worlds differ by one turn, which is taken out.
        Assert.InRange(offsets.Count, 131, 145);
        double squares = offsets.Min(middle => offsets.Average(offset => Math.Pow(offset.AngleTo(middle), 2)));
        Assert.InRange(double.RadiansToDegrees(Math.Sqrt(squares)), 0, 2);
    }

    [Fact]
    public void NothingIsInferredWhileItIsLostAndAKnownViewBringsItBack()
    {
        using var tracker = new Tracker(Lens, [new(Family)], new() { World = true });
        for (int i = 0; i < 40; i++)
            tracker.Track(Film(i, i < 25 ? Pose.Identity : null));
        using var dark = new Frame(Lens.Width, Lens.Height, PixelFormat.Gray8);
        dark.Packed.Span.Fill(5);
        for (int i = 0; i < 5; i++)
            Assert.Equal((0, null), (tracker.Track(dark).Length, tracker.CameraFromWorld));

        Marker back = Assert.Single(tracker.Track(Film(8, null)).ToArray());
        Assert.InRange(Error(back.Corners, Shot.Corners(Lens, Camera(8))), 0, 1);
        Assert.Contains("too dark", Assert.Single(tracker.Advise("clip").Warnings));
    }

    [Fact]
    public void AMovedMarkerIsBelievedAndDoesNotBendTheRoom()
    {
        var moved = new Pose(new Vec3(0, 0, 0.5), new(0.12, 0.06, 0));
        using var tracker = new Tracker(Lens, [new(Family)], new() { World = true });
        for (int i = 0; i < 60; i++)
            tracker.Track(Film(i, i < 25 ? Pose.Identity : i < 45 ? moved : null));
        Assert.InRange(
            Error(Assert.Single(tracker.Markers.ToArray()).Corners, Shot.Corners(Lens, Camera(59) * moved)), 0, 1.5);
        Assert.InRange(
            Error(Shot.Corners(Lens, tracker.CameraFromWorld!.Value), Shot.Corners(Lens, Camera(59))), 0, 1.5);
    }

    [Fact]
    public void SomethingPassingByDoesNotDragTheRoomAndEachRunIsTheSame()
    {
        using Tracker one = new(Lens, [new(Family)], new() { World = true, Threads = 1 });
        using Tracker two = new(Lens, [new(Family)], new() { World = true, Threads = 3 });
        for (int i = 0; i < 60; i++)
        {
            using Frame frame =
                Film(i, i < 20 ? Pose.Identity : null, i < 22 ? null : Shot.At(Lens, 9 * (i - 22), 150, 190, 0, 0));
            Assert.Equal(one.Track(frame).ToArray(), two.Track(frame).ToArray());
            Assert.InRange(Error(Assert.Single(one.Markers.ToArray()).Corners, Shot.Corners(Lens, Camera(i))), 0, 2);
        }
    }

    [Fact]
    public void AWalkRoundALoopEndsWithoutAJump()
    {
        // The lens is not quite the tracker's, so the way round drifts.
        var real = new BrownLens(new(400, 300, 388, 388, 199.5, 149.5), 0.03, 0, 0, 0);
        using var tracker = new Tracker(Lens, [new(Family)], new() { World = true });
        Print[] tiles = [.. Enumerable.Range(20, 9).Select(Artwork.Abstract)];
        (Pose? last, double leap) = (null, 0);
        for (int i = 0; i <= 210; i++)
        {
            (double sin, double cos) = Math.SinCos(Math.Tau * i / 200);
            Pose camera = new Pose(new Vec3(Math.PI, 0, 0), new(0, 0, 0.45))
                * new Pose(default(Vec3), new(0.45 * (cos - 1), -0.45 * sin, 0));
            using var shot = new Shot(real);
            foreach ((int k, Print tile) in tiles.Index())
                shot.Add(tile, camera * new Pose(default(Vec3), new(0.6 * (k % 3) - 0.15, 0.5 * (k / 3 - 1), 0)), 0.7);
            shot.Add(Tag, camera);
            using Frame frame = shot.Develop(seed: i);
            frame.Time = i / 30.0;
            tracker.Track(frame);
            Pose off = tracker.CameraFromWorld!.Value * camera.Inverse();
            Vec3 middle = off * new Vec3(0, 0, 0.45);
            leap = Math.Max(leap, (middle - (last ?? off) * new Vec3(0, 0, 0.45)).Length);
            last = off;
        }

        Assert.InRange(leap, 0, 0.006);
        Assert.InRange((Lens.Project(last!.Value * new Vec3(0, 0, 0.45)) - new Vec2(199.5, 149.5)).Length, 0, 4);
    }

    [Fact]
    public void TheGroundIsFoundAndMovesToWhereTheUserPoints()
    {
        using var tracker = new Tracker(Lens, [new(MarkerSpec.Load("ground"))], new() { World = true });
        for (int i = 0; i < 50; i++)
            tracker.Track(Film(i, null));
        Assert.InRange(
            Assert.Single(tracker.Markers.ToArray()).CameraFromMarker.Axes.Z.Dot(Camera(49).Axes.Z), 0.995, 1);
        tracker.PlaceGround(new(120, 200));
        for (int i = 0; i < 8; i++)
            tracker.Track(Film(49, null));
        Assert.InRange(
            (Lens.Project(tracker.Markers[0].CameraFromMarker.Translation) - new Vec2(120, 200)).Length, 0, 2);
    }

    [Fact]
    public void AFullMapGivesUpKeyFramesButNotThePinnedOrTheFirst()
    {
        (var map, var picture) = (new RoomMap(), new GrayPicture());
        picture.Resize(32, 32);
        for (int i = 0; i < 3 * RoomMap.MostKeyFrames; i++)
        {
            KeyFrame key = map.Take(cells: 1)!;
            key.Reset(i, new(default(Vec3), new(0.01 * i, 0, 0)), picture.View);
            (key.Nearness, key.Pins) = (1, i == 20 ? 1 : 0);
        }

        Assert.Equal(RoomMap.MostKeyFrames, map.Keys.Length);
        Assert.Empty(((int[])[0, 20, map.Made - 1]).Except(map.Keys.ToArray().Select(key => key.Serial)));
    }

    private static double Error(Quad found, Quad truth) =>
        Math.Sqrt(Enumerable.Range(0, 4).Average(i => Math.Pow((found[i] - truth[i]).Length, 2)));

    /// <summary>From the floor to a camera that swings round above it.</summary>
    private static Pose Camera(int frame) =>
        new Pose(new Vec3(Math.PI - 0.4, 0, 0), new(0.04 * Math.Sin(0.1 * frame), 0, 0.55))
        * new Pose(new Vec3(0, 0.35 * Math.Sin(0.05 * frame), 0.004 * frame), default);

    private static Frame Film(int index, Pose? marker, Pose? passer = null)
    {
        using var shot = new Shot(Lens);
        shot.Add(Floor, Camera(index), 0.8);
        if (marker is { } place)
            shot.Add(Tag, Camera(index) * place);
        if (passer is { } near)
            shot.Add(Artwork.Abstract(6), near);
        Frame frame = shot.Develop(seed: index);
        frame.Time = index / 30.0;
        return frame;
    }
}
