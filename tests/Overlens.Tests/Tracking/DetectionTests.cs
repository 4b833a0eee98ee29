using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Simd;
using Overlens.Tests.Markers;
using Overlens.Tracking;

namespace Overlens.Tests.Tracking;

public class DetectionTests
{
    private const string Family = "DICT_6X6_250";

    [Theory]
    [MemberData(nameof(FamilyTests.Dictionaries), MemberType = typeof(FamilyTests))]
    public void FindsOpenCvMarkersInEveryTurn(string name) =>
        FindsInEveryTurn(name, id => Print.OpenCvMarker(name, id));

    [Theory]
    [MemberData(nameof(FamilyTests.AprilTags), MemberType = typeof(FamilyTests))]
    public void FindsAprilTagsInEveryTurn(string name) => FindsInEveryTurn(name, id => Print.AprilTag(name, id));

    [Fact]
    public void FindsAMarkerBehindTheCamerasPlane()
    {
        var lens = new FisheyeLens(new(800, 800, 190, 190, 400, 400));
        Pose pose = Shot.At(lens, 400 + 190 * double.DegreesToRadians(102), 400, 60);
        using var shot = new Shot(lens);
        Quad truth = shot.Add(Print.OpenCvMarker(Family, 5), pose);
        Marker found = Assert.Single(Find(shot.Develop(), lens, Family));
        Assert.True(pose.Translation.Z < 0);
        Assert.InRange(Shot.WorstCorner(found.Corners, truth), 0, 0.1);
        Assert.InRange((found.CameraFromMarker.Translation - pose.Translation).Length, 0, 0.001);
    }

    [Fact]
    public void EveryFormatWidthAndThreadCountFindsTheSame()
    {
        Lens lens = PinholeLens.FromFieldOfView(1001, 603, 60);
        using var shot = new Shot(lens);
        Quad[] truth = [.. Enumerable.Range(0, 6)
            .Select(id => shot.Add(Print.OpenCvMarker(Family, id), Shot.At(lens, 90 + 172 * id, 60 + 97 * id, 60)))];
        using Frame gray = shot.Develop();
        foreach (PixelFormat format in Enum.GetValues<PixelFormat>())
        {
            foreach ((int bits, int threads) in new[] { (128, 1), (256, 1), (512, 1), (512, 2) })
            {
                using Frame frame = gray.ConvertTo(format);
                Marker[] found = Dispatch.AtWidth(bits, () => Find(frame, lens, Family, new() { Threads = threads }));
                Assert.Equal(Enumerable.Range(0, 6), found.Select(marker => marker.Id));
                Assert.All(found, marker => Assert.InRange(Shot.WorstCorner(marker.Corners, truth[marker.Id]), 0, 0.1));
            }
        }
    }

    [Fact]
    public void ATargetWithAnIdSetsThatMarkersSize()
    {
        MarkerFamily family = MarkerFamily.FromName(Family);
        using var shot = new Shot(Shot.Webcam);
        Pose first = Shot.At(Shot.Webcam, 150, 200, 90), second = Shot.At(Shot.Webcam, 450, 300, 200);
        shot.Add(Print.OpenCvMarker(Family, 1), first);
        shot.Add(Print.OpenCvMarker(Family, 2), second, size: 0.04);
        using var tracker = new Tracker(Shot.Webcam, [new(family), new(family, 0.04) { Id = 2 }]);
        ReadOnlySpan<Marker> found = tracker.Track(shot.Develop());
        Assert.InRange((found[0].CameraFromMarker.Translation - first.Translation).Length, 0, 0.001);
        Assert.InRange((found[1].CameraFromMarker.Translation - second.Translation).Length, 0, 0.001);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(3, 200)]
    [InlineData(200, 3)]
    [InlineData(65, 5)]
    public void TinyFramesHoldNothing(int width, int height)
    {
        using var frame = new Frame(width, height, PixelFormat.Gray8);
        new Random(1).NextBytes(frame.Packed.Span);
        Assert.Empty(Find(frame, null, Family));
    }

    [Fact]
    public void FindsAMarkerInAThumbnail()
    {
        Lens lens = PinholeLens.FromFieldOfView(41, 39, 60);
        using var shot = new Shot(lens);
        shot.Add(Print.OpenCvMarker(Family, 9), Shot.At(lens, 20, 19, 24, turn: 5, tilt: 10));
        Assert.Equal(9, Assert.Single(Find(shot.Develop(), lens, Family)).Id);
    }

    internal static Marker[] Find(Frame frame, Lens? lens, string family, TrackerOptions? options = null)
    {
        using var tracker =
            new Tracker(lens, [new(MarkerFamily.FromName(family))], (options ?? new()) with { Independent = true });
        return tracker.Track(frame).ToArray();
    }

    private static void FindsInEveryTurn(string name, Func<int, Print> print)
    {
        int count = MarkerFamily.FromName(name).Count;
        int[] ids = [1, count / 3, count / 2, count - 2];
        Pose[] poses = [.. Enumerable.Range(0, 4)
            .Select(i => Shot.At(Shot.Webcam, 170 + 300 * (i % 2), 125 + 230 * (i / 2), 70, 15 + 90 * i))];
        using var shot = new Shot(Shot.Webcam);
        Quad[] truth = [.. ids.Zip(poses, (id, pose) => shot.Add(print(id), pose))];
        Marker[] found = Find(shot.Develop(), Shot.Webcam, name);
        Assert.Equal(ids, found.Select(marker => marker.Id));
        for (int i = 0; i < 4; i++)
        {
            Assert.InRange(Shot.WorstCorner(found[i].Corners, truth[i]), 0, 0.1);
            Assert.InRange(double.RadiansToDegrees(found[i].CameraFromMarker.AngleTo(poses[i])), 0, 0.5);
        }
    }
}
