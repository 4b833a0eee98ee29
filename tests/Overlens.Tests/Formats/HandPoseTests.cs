using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Scenes;

namespace Overlens.Tests.Formats;

public sealed class HandPoseTests : IDisposable
{
    private const string Turned = "0 -1 0 100\n1 0 0 0\n0 0 1 50\n0 0 0 1\n";

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(Turned)]
    [InlineData("0,-1,0,100,1,0,0,0,0,0,1,50,0,0,0,1")]
    [InlineData("[[ 0. -1.  0. 1.e+02]\n [1. 0. 0. 0.]\n [0. 0. 1. 50.]\n [0. 0. 0. 1.]] # as NumPy prints")]
    public void AnySpellingIsTheSamePose(string text) => Assert.Equal(
        0, (Load(text)[0]!.Value * new Vec3(1, 0, 0) - new Vec3(0.1, 1, 0.05)).Length, 1e-12);

    [Theory]
    [InlineData("0 1 0 0\n-1 0 0 0\n0 0 1 0\n100 0 50 1", "transposed")]
    [InlineData("2 0 0 0\n0 2 0 0\n0 0 2 0\n0 0 0 1", "scales")]
    [InlineData("1 0 0 0\n0 1 0 0\n0 0 -1 0\n0 0 0 1", "mirrors")]
    [InlineData("1 0 0 0\n0 1 0 0\n0 0 1 0", "3 of its 4 rows")]
    [InlineData("0.033 1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1", "line 1")]
    public void WhatIsNoPoseIsNamed(string text, string cause) =>
        Samples.AssertRefused(() => Load(text), "poses.txt", cause);

    [Fact]
    public void AFolderGoesInNaturalOrderAndALostPoseIsNone()
    {
        Directory.CreateDirectory(_folder["log"]);
        _folder.Write("log/10.txt", Turned);
        _folder.Write("log/2.txt", string.Join(' ', Enumerable.Repeat("nan", 16)));
        _folder.Write("log/.DS_Store", [0, 1]);
        Assert.Equal([false, true], HandPoses.Load(_folder["log"]).BaseFromHand.Select(pose => pose.HasValue));
        Samples.AssertRefused(() => HandPoses.Load(_folder["log"], _folder["log/10.txt"]), "has 2 poses", "has 1");
    }

    [Fact]
    public void TheCamerasAxesTurnWithTheFootage()
    {
        string file = _folder.Write("camera.yml", Samples.CameraYaml
            + "\nimage_orientation: 1\ncamera_from_hand: [1,0,0,0.01, 0,1,0,0, 0,0,1,1, 0,0,0,1]\npose_unit: mm");
        var camera = new TrackedCamera(file, _folder.Write("poses.txt", Turned));
        using Frame plain = new(640, 480, PixelFormat.Gray8), upright = new(480, 640, PixelFormat.Gray8);
        upright.Turn = PictureTurn.FromExif(6);
        Vec2 Origin(Frame frame) =>
            CameraFile.Load(file).For(frame).Project(camera.CameraFromBase(0, frame)!.Value.Translation);
        Assert.Equal(0, (upright.Turn.Value.Pixel(Origin(plain), 640, 480) - Origin(upright)).Length, 1e-9);
        Assert.Null(camera.CameraFromBase(1, plain));
    }

    [Fact]
    public void AModelOnTheBaseKeepsItsAxesAndPlace()
    {
        Scene scene =
            SceneFile.OnBase(_folder.Write("organ.obj", "v 10 20 30\nv 11 20 30\nv 10 21 30\nf 1 2 3\n"), 0.001);
        Model model = scene.Descendants().OfType<Model>().Single();
        Overlens.Models.ModelPart part = model.Parts()[0];
        var point = System.Numerics.Vector3.Transform(part.Mesh.Positions[0], part.ModelFromMesh * model.NodeFromModel);
        Assert.Equal(0, (Vec3.From(point) * model.Scale.X - new Vec3(0.01, 0.02, 0.03)).Length, 1e-7);
    }

    private IReadOnlyList<Pose?> Load(string text) =>
        HandPoses.Load(_folder.Write("poses.txt", text), unit: 0.001).BaseFromHand;
}
