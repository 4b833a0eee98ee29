using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Markers;
using Overlens.Tracking;

namespace Overlens.Tests.Tracking;

public class BoardTests
{
    private const string Family = "DICT_6X6_250";

    private static readonly Board Grid = (Board)MarkerSpec.Load($"grid:4x3:40mm:16mm:{Family}");

    [Theory]
    [InlineData(new[] { 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11 }, 0.05, 0.2)]
    [InlineData(new[] { 0, 11 }, 0.15, 0.4)]
    [InlineData(new[] { 7 }, 0.7, 2)]
    public void HoldsWhileMostMarkersAreCovered(int[] visible, double degrees, double millimetres)
    {
        Pose pose = Shot.At(Shot.Webcam, 320, 240, 140);
        using Shot shot = Photograph(Grid, pose, visible.Contains);
        AssertPose(pose, FindBoard(shot, Grid), degrees, millimetres);
    }

    [Fact]
    public void ACubeHasOnePoseFromAnyOfItsFaces()
    {
        using var folder = new ScratchFolder();
        var cube = (Board)MarkerSpec.Load(folder.Write("cube.json", """
            { "version": 1, "family": "DICT_6X6_250", "size": "48mm", "markers": [
              { "id": 0, "translation": [0, 0, "30mm"] },
              { "id": 1, "translation": ["30mm", 0, 0], "rotation": [0, 90, 0] },
              { "id": 2, "translation": [0, 0, "-30mm"], "rotation": [0, 180, 0] },
              { "id": 3, "translation": ["-30mm", 0, 0], "rotation": [0, -90, 0] },
              { "id": 4, "translation": [0, "30mm", 0], "rotation": [-90, 0, 0] },
              { "id": 5, "translation": [0, "-30mm", 0], "rotation": [90, 0, 0] } ] }
            """));
        foreach (double turn in (double[])[0, 0.7, 2.3, 4])
        {
            Pose pose =
                Shot.At(Shot.Webcam, 300, 250, 200, turn: 0, tilt: 30) * new Pose(new Vec3(0, turn, 0), default);
            using Shot shot = Photograph(cube, pose, _ => true);
            Marker found = FindBoard(shot, cube);
            AssertPose(pose, found, 0.15, 0.3);
            Assert.False(found.IsAmbiguous);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    public void LargerStrayCopiesOfItsMarkersDoNoHarm(int strays)
    {
        Pose pose = Shot.At(Shot.Webcam, 320, 320, 110, turn: 5);
        using Shot shot = Photograph(Grid, pose, id => id is 1 or 4 or 6);
        for (int i = 0; i < strays; i++)
            shot.Add(Print.OpenCvMarker(Family, 1 + 2 * i), Shot.At(Shot.Webcam, 75 + 120 * i, 80, 70, 10 + 90 * i));
        AssertPose(pose, FindBoard(shot, Grid), 0.2, 0.7);
    }

    [Fact]
    public void FollowsAMovingBoardWithoutAllocating()
    {
        Mixed(out Board board, out Print letter);
        Pose[] poses = [.. Enumerable.Range(0, 6).Select(i => Shot.At(Shot.Webcam, 300 + 6 * i, 220, 130))];
        Frame[] clip = [.. poses.Select((pose, i) =>
        {
            using Shot shot = Photograph(Grid, pose, id => id % 6 != i);
            shot.Add(letter, pose * board.Markers[^1].BoardFromMarker, 0.05);
            return shot.Develop(seed: i);
        })];
        using var tracker = new Tracker(Shot.Webcam, [new(board)], new() { Threads = 1 });
        long Play()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            foreach (Frame frame in clip)
                tracker.Track(frame);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Play();
        Play();
        Assert.Equal(0, Play());
        Assert.Contains(tracker.Markers.ToArray(), marker => marker.Family == "r");
        AssertPose(poses[^1], tracker.Markers[^1], 0.2, 0.7);
    }

    /// <summary>The grid, with a pattern under it.</summary>
    private static void Mixed(out Board board, out Print letter)
    {
        using OpenCvSharp.Mat motif = Motifs.Letter("R");
        board = new(
            "mixed", [.. Grid.Markers, new(Motifs.Family("r", motif), 0, 0.05, new(default(Vec3), new(0, -0.125, 0)))]);
        letter = Motifs.Framed(motif);
    }

    private static Shot Photograph(Board board, Pose cameraFromBoard, Func<int, bool> isVisible)
    {
        var shot = new Shot(Shot.Webcam);
        foreach (BoardMarker marker in board.Markers.Where(marker => isVisible(marker.Id)))
        {
            Pose pose = cameraFromBoard * marker.BoardFromMarker;
            if (pose.Axes.Z.Dot(pose.Translation) < 0)
                shot.Add(Print.OpenCvMarker(Family, marker.Id), pose, marker.Size);
        }

        return shot;
    }

    private static Marker FindBoard(Shot shot, Board board)
    {
        using Frame frame = shot.Develop();
        return Assert.Single(PatternTests.Find(frame, Shot.Webcam, board), marker => marker.Family == board.Name);
    }

    private static void AssertPose(Pose truth, Marker found, double degrees, double millimetres)
    {
        Assert.InRange(double.RadiansToDegrees(found.CameraFromMarker.AngleTo(truth)), 0, degrees);
        Assert.InRange(1000 * (found.CameraFromMarker.Translation - truth.Translation).Length, 0, millimetres);
        Assert.InRange(found.Error, 0, 0.3);
    }
}
