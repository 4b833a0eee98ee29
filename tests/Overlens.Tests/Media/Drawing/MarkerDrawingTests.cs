using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Media;

namespace Overlens.Tests.Media.Drawing;

public class MarkerDrawingTests
{
    private static readonly Lens Fisheye = new FisheyeLens(new(1200, 900, 300, 300, 600, 450), 0, 0, 0, 0);

    [Theory]
    [InlineData(false, false, 0x00E6FF)]
    [InlineData(true, false, 0xFFA000)]
    [InlineData(true, true, 0xFF50FF)]
    public void TheOutlineAndTheAxesFollowTheLens(bool ambiguous, bool held, int color)
    {
        Pose pose = Shot.At(Fisheye, 850, 400, 400);
        Quad corners = Shot.Corners(Fisheye, pose);
        using var frame = new Frame(1200, 900, PixelFormat.Rgb24);
        MarkerDrawing.Draw(frame, [new("f", 7, corners, pose, 0) { IsAmbiguous = ambiguous, IsHeld = held }], Fisheye);
        int Seen(double x, double y, double z) => At(frame, Fisheye.Project(pose * new Vec3(x, y, z)));
        Assert.All([Seen(-0.02, 0.05, 0), Seen(0.05, -0.02, 0), Seen(0, -0.05, 0), Seen(-0.05, 0, 0)],
            seen => Assert.Equal(color, seen));
        Assert.Equal(0, At(frame, (corners[2] + corners[3]) * 0.5));
        Assert.Equal([0xFF0000, 0x00FF00, 0x0000FF, 0],
            new[] { Seen(0.045, 0, 0), Seen(0, 0.045, 0), Seen(0, 0, 0.045), Seen(0.055, 0, 0) });

        Vec2 Beyond(int i) => corners[i] + (corners[i] - corners.Center) * (5 / (corners[i] - corners.Center).Length);
        Assert.Equal([true, false, false, false], Enumerable.Range(0, 4).Select(i => At(frame, Beyond(i)) != 0));
    }

    [Fact]
    public void ASideThatRunsBehindTheCameraIsDrawnToThePicturesEdge()
    {
        using var frame = new Frame(1200, 900, PixelFormat.Rgb24);
        Lens lens = Lens.ForFrame(null, frame);
        var floor = new Pose(new Vec3(Math.PI / 2, 0, 0), new(0, 0.005, 0.02));
        Quad corners = Shot.Corners(lens, floor * new Pose(default(Vec3), new(0.045, 0, 0)));
        Assert.False(corners.BottomLeft.IsFinite);
        MarkerDrawing.Draw(frame, [new("board", 0, corners, floor, 0)]);
        Assert.Equal(0x00E6FF, At(frame, lens.Project(new(-0.005, 0.005, 0.012))));
    }

    [Fact]
    public void WhatIsOutOfSightDrawsNothing()
    {
        using var frame = new Frame(64, 48, PixelFormat.Gray8);
        Lens lens = Lens.ForFrame(null, frame);
        Pose aside = Shot.At(lens, 300, 20, 10), behind = new(default(Vec3), new(0, 0, -1));
        MarkerDrawing.Draw(frame, [new("f", 1, Shot.Corners(lens, aside), aside, 0),
            new("f", 2, Shot.Corners(lens, behind), behind, 0), default]);
        Assert.False(frame.Packed.Span.ContainsAnyExcept((byte)0));
    }

    private static int At(Frame frame, Vec2 pixel)
    {
        Span<byte> rgb = frame.Row((int)Math.Round(pixel.Y))[(3 * (int)Math.Round(pixel.X))..];
        return rgb[0] << 16 | rgb[1] << 8 | rgb[2];
    }
}
