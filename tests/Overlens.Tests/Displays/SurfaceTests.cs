using Overlens.Displays;
using Overlens.Geometry;
using Overlens.Lenses;
using Overlens.Scenes;

namespace Overlens.Tests.Displays;

public class SurfaceTests
{
    private static readonly Lens _fisheye = new FisheyeLens(new(400, 300, 150, 150, 203, 146), -0.02, 0.003, 0, 0);
    private static readonly Lens _shifted = new BrownLens(new(320, 200, 330, 330, 158, 205), 0.03, 0, 0, 0, 0);
    private static readonly Pose _forward = Standing(new(0.2, 0.2, 1.1), new(0.05, 0.04, 0.02));
    private static readonly Pose _low = Standing(new(0.4, 0.6, 0.2), new(0, 0.25, 0));
    private static readonly (Vec3, double)[] _corner =
        [(new Vec3(1, 0, 1).Normalized(), 2.4), (new Vec3(-1, 0, 1).Normalized(), 2.2)];

    [Fact]
    public void ADomeIsFound()
    {
        DisplayCalibration result =
            Check(ScannedRoom.Round(new(0.2, 0, 1.4), 2), (_fisheye, _forward), (_shifted, _low));
        Assert.Matches(@"dome of radius (1\.99|2\.00)", result.SurfaceDescription);
        Assert.Equal(Overlens.Calibration.LensModel.Fisheye, result.Fits[0].Model);
        Assert.InRange(result.Fits[1].Lens.Intrinsics.Cy, 202, 208);
    }

    [Fact]
    public void CornersThatPointInAndOutAreSharp()
    {
        Solid room = ScannedRoom.Walls(
            (new(0, 0, 1), 3.2), (new(1, 0, 0), 2), (new(-1, 0, 0), 1.7), (new(0, 1, 0), 1.2), (new(0, -1, 0), 1.4));
        Solid pillar = ScannedRoom.Block((new(0, 0, -1), -2.5), (new(-1, 0, 0), -1.2));
        Assert.Equal(
            "7 planes",
            Check(ScannedRoom.Both(room, pillar), (_fisheye, _forward), (_shifted, _low)).SurfaceDescription);
    }

    [Fact]
    public void ACurvedScreenIsMeshed() =>
        Assert.Equal(
            "a free mesh", Check(ScannedRoom.Round(new(0.2, 0, 1), 2, height: 0), (_shifted, _low)).SurfaceDescription);

    [Fact]
    public void TheUsersModelIsMovedOntoThePoints()
    {
        var room = new ScannedRoom(ScannedRoom.Walls(_corner));
        var off = new Pose(new Vec3(0.01, -0.02, 0), new(0.03, 0, -0.04));
        Vec3 edge = new Vec3(0.2, 0, 4.6) * Math.Sqrt(0.5);
        Vec3[] corners = [.. from side in new[] { -1, 0, 1 } from y in new[] { -3, 3 } select edge
            + new Vec3(3 * side, y, -3 * Math.Abs(side))];
        var model =
            new Mesh([.. corners.Select(corner => (off * corner).ToSingle())], [0, 1, 2, 1, 3, 2, 2, 3, 4, 3, 5, 4]);
        var result = DisplayCalibration.FromStereo(
            [room.Capture("a", _shifted, _low)], ScannedRoom.Rig, new() { Surface = model });
        double[] metres = room.Errors(result.Display.Projectors[0], _shifted, _low).Metres;
        Assert.InRange(metres[metres.Length / 2], 0, 0.005);
    }

    [Fact]
    public void OneFlatWallGetsAWarningAndTheRightPoints()
    {
        var room = new ScannedRoom(ScannedRoom.Walls((new(0, 0, 1), 2.5)));
        var lens = new PinholeLens(_shifted.Intrinsics);
        var result = DisplayCalibration.FromStereo([room.Capture("lobby", lens, _low)], ScannedRoom.Rig);
        Assert.Contains(
            "Projector lobby lights a single flat wall", Assert.Single(result.Warnings), StringComparison.Ordinal);
        Assert.InRange(room.Errors(result.Display.Projectors[0], lens, _low).Metres[^1], 0, 0.005);
    }

    private static Pose Standing(Vec3 place, Vec3 turn) => new Pose(turn, place).Inverse();

    private static DisplayCalibration Check(Solid surface, params (Lens Lens, Pose Pose)[] projectors)
    {
        var room = new ScannedRoom(surface);
        var result = DisplayCalibration.FromStereo(
            [.. projectors.Select((one, i) => room.Capture($"p{i}", one.Lens, one.Pose))], ScannedRoom.Rig);
        foreach ((Projector found, (Lens lens, Pose pose)) in result.Display.Projectors.Zip(projectors))
        {
            (double[] pixels, double[] metres) = room.Errors(found, lens, pose);
            (double median, double tail, double wall) =
                (pixels[pixels.Length / 2], pixels[pixels.Length * 99 / 100], metres[metres.Length / 2]);
            Assert.True(median <= 0.3 && tail <= 1
                && wall <= 0.005, $"{found.Name} on {result.SurfaceDescription}: {median} px, {tail} px, {wall} m");
        }

        Assert.Empty(result.Warnings);
        return result;
    }
}
