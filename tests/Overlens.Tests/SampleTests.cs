using System.Diagnostics;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Media;
using Overlens.Peers;
using Overlens.Tracking;

namespace Overlens.Tests;

/// <summary>Runs each program in samples/ on the first frames of the demo's footage.</summary>
[Trait("Speed", "Slow")]
public sealed class SampleTests : IDisposable
{
    private static readonly Lens Lens = DemoFootage.Lens;

    private static readonly Lazy<Frame[]> Footage = new(() =>
    {
        using var camera = new DemoFootage(threads: 0);
        return [.. camera.Take(2).Select(frame => frame.ConvertTo(PixelFormat.Rgba))];
    });

    private readonly ScratchFolder _folder = new();

    public SampleTests()
    {
        Directory.CreateDirectory(_folder["in"]);
        foreach ((int index, Frame frame) in Footage.Value.Index())
            ImageFile.Save(frame, _folder[$"in/{index}.png"]);
        CameraFile.Save(Lens, _folder["camera.yml"]);
    }

    [Fact]
    public void AugmentClipPutsARedCubeOnEachMarker()
    {
        Assert.Contains("Marker 2 came into view.", Run("AugmentClip", "in", "camera.yml", "out").Output);
        Assert.All(Markers(), marker =>
        {
            (int red, int green, _) =
                ColorAt("out/000001.png", Lens.Project(marker.CameraFromMarker * new Vec3(0, 0, 0.02)));
            Assert.True(red > 2 * green);
        });
    }

    [Fact]
    public void EndoscopeDrawsWhereTheLogSaysAndNotInAGap()
    {
        Run("Endoscope", "in", Source("Endoscope/camera.yml"), "out", Source("Endoscope/hand.txt"));
        Vec3 eye = new(0, -0.2, 0.155), forward = (new Vec3(0, 0.03, 0.035) - eye).Normalized();
        Vec2 origin = Lens.Project(new(0, -eye.Dot(forward.Cross(new(1, 0, 0))), -eye.Dot(forward)));
        foreach (string frame in (string[])["out/000000.png", "out/000001.png"])
        {
            (int red, int green, _) = ColorAt(frame, origin);
            Assert.True(green > red + 30);
        }

        File.WriteAllText(_folder["gap.txt"], string.Join(' ', Enumerable.Repeat("nan", 32)));
        Run("Endoscope", "in", Source("Endoscope/camera.yml"), "blind", "gap.txt");
        using Frame blind = ImageFile.Load(_folder["blind/000000.png"]);
        Assert.Equal(Footage.Value[0].Packed.ToArray(), blind.Packed.ToArray());
    }

    [Fact]
    public void OwnGlLoopDrawsEachCubesTopAboveItsMarker()
    {
        Run("OwnGlLoop", "in", "camera.yml", "last.png");
        var pinhole = new PinholeLens(Lens.Intrinsics);
        Assert.All(Markers(), marker =>
        {
            // The sample colours each point of a cube by its place in it.
            (int red, int green, int blue) =
                ColorAt("last.png", pinhole.Project(marker.CameraFromMarker * new Vec3(0, 0, 0.08)));
            Assert.InRange(red, 120, 135);
            Assert.InRange(green, 120, 135);
            Assert.Equal(255, blue);
        });
    }

    [Fact]
    public void ProjectorRoomFollowsTheEyeInAPlannedOrAStoredRoom()
    {
        Run("ProjectorRoom", "planned");
        Run("ProjectorRoom", "stored", "planned/plan");
        using Frame first = ImageFile.Load(_folder["planned/left-0.png"]),
            last = ImageFile.Load(_folder["planned/left-4.png"]);
        using Frame stored = ImageFile.Load(_folder["stored/left-0.png"]);
        using var black = new Frame(first.Width, first.Height, PixelFormat.Rgba);
        Assert.True(Psnr.OverDrawn(first, last, black) < 25);
        Assert.True(Psnr.OverDrawn(first, stored, black) > 50);
    }

    [Fact]
    public void OwnNodesDrawsItsRing()
    {
        Run("OwnNodes", Source("OwnNodes/scene.json"), "in", "camera.yml", "out");
        using Frame drawn = ImageFile.Load(_folder["out/000000.png"]);
        Assert.True(Psnr.OverDrawn(Footage.Value[0], drawn, Footage.Value[0]) < 20);
    }

    public void Dispose() => _folder.Dispose();

    private static string Source(string name) => Path.Combine(SharedData.Repository, "samples", name);

    private static Marker[] Markers()
    {
        using var tracker = new Tracker(Lens, [new(MarkerFamily.FromName("DICT_6X6_250"), 0.08)]);
        Marker[] markers = [.. tracker.Track(Footage.Value[^1])];
        Assert.Equal(3, markers.Length);
        return markers;
    }

    private Outcome Run(string sample, params string[] arguments)
    {
        ProcessStartInfo start = Tool.Prepare(_folder, arguments);
        var tests = new DirectoryInfo(AppContext.BaseDirectory);
        start.ArgumentList[0] = Path.Combine(tests.Parent!.Parent!.FullName, sample, tests.Name, sample + ".dll");
        if (OperatingSystem.IsLinux())
            start.Environment["SDL_VIDEO_DRIVER"] = "offscreen";
        return Tool.Run(start).Succeeded();
    }

    private (int Red, int Green, int Blue) ColorAt(string name, Vec2 pixel)
    {
        using Frame picture = ImageFile.Load(_folder[name]);
        Span<byte> color = picture.Row((int)Math.Round(pixel.Y))[(4 * (int)Math.Round(pixel.X))..];
        return (color[0], color[1], color[2]);
    }
}
