using System.Diagnostics;
using System.Globalization;
using Overlens.Desktop;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Media;
using Overlens.Pipeline;

namespace Overlens.Tests.Desktop;

/// <summary>Runs the samples that open a window, on a clip of one marker.</summary>
[Trait("Speed", "Slow")]
public sealed class WindowSampleTests : IDisposable
{
    private static readonly Pose Truth = Shot.At(Shot.Webcam, 320, 240, pixels: 160, turn: 0, tilt: 15);

    private readonly ScratchFolder _folder = new();
    private readonly VirtualScreen _screen = new(Shot.Webcam.Width, Shot.Webcam.Height);

    public WindowSampleTests()
    {
        using var shot = new Shot(Shot.Webcam);
        shot.Add(Print.OpenCvMarker("DICT_6X6_250", 7), Truth);
        using Frame photo = shot.Develop(), colored = photo.ConvertTo(PixelFormat.I420);
        using FrameSink clip = MediaWriter.Create(_folder["clip.y4m"], 10);
        for (int i = 0; i < 3; i++)
            clip.Write(colored);
        clip.Complete();
        CameraFile.Save(Shot.Webcam, _folder["camera.yml"]);
    }

    public void Dispose()
    {
        _screen.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public void LiveWindowDrawsOnAClipFollowsTheScenesFileAndSavesAScreenshot()
    {
        SaveScene("#ff00ff");
        Process sample = Start("LiveWindow", "scene.json", "camera.yml", "clip.y4m");
        _screen.WaitFor("a magenta bar", sample, shot => At(shot, new(0.04, 0, 0)) is [> 240, < 15, > 240]);
        SaveScene("#00ff00");
        _screen.WaitFor("a green bar", sample, shot => At(shot, new(0.04, 0, 0)) is [< 15, > 240, < 15]);
        _screen.Press("Overlens: clip.y4m", "c", "q");
        Assert.Equal(new(0, "screenshot-001.png\n", ""), Tool.Finish(sample));
        using Frame saved = ImageFile.Load(_folder["screenshot-001.png"]), colors = saved.ConvertTo(PixelFormat.Rgb24);
        Assert.Equal([0, 255, 0], At(colors, new(0.04, 0, 0)));
    }

    [Fact]
    public void SendPosesShowsItsOwnFramesAndSendsWhatItFinds()
    {
        using var peer = new OscPeer();
        Process sample = Start("SendPoses", "camera.yml", peer.Port.ToString(CultureInfo.InvariantCulture), "clip.y4m");
        _screen.WaitFor("a cyan outline", sample, shot =>
            At(shot, new(0.05, -0.02, 0)) is [var red, var green, var blue] && Math.Min(green, blue) > red + 80);
        List<OscMessage> messages = peer.ReceiveMessages();
        Assert.Equal(0, messages[0].Arguments[0]);
        Assert.Equal(["DICT_6X6_250", 7], messages[1].Arguments[..2]);

        // The sample takes the marker for 80 mm, and it has 100.
        Assert.Equal(0.8 * Truth.Translation.Z, (float)messages[1].Arguments[4], 0.002);
        _screen.Press("Sending poses", "Escape");
        Assert.Equal(new(0, "", ""), Tool.Finish(sample));
    }

    private static int[] At(Frame shot, Vec3 onMarker)
    {
        Vec2 pixel = Shot.Webcam.Project(Truth * onMarker);
        return shot.Rgb((int)Math.Round(pixel.X), (int)Math.Round(pixel.Y));
    }

    private Process Start(string sample, params string[] arguments)
    {
        var tests = new DirectoryInfo(AppContext.BaseDirectory);
        string program = Path.Combine(tests.Parent!.Parent!.FullName, sample, tests.Name, sample + ".dll");
        return _screen.Start(Tool.PrepareProgram(_folder.Root, Tool.Host, [program, .. arguments]));
    }

    private void SaveScene(string color) => _folder.Write("scene.json", $$"""
        { "nodes": [{ "type": "anchor", "markers": "DICT_6X6_250", "children": [
          { "type": "box", "size": [0.1, 0.02, 0.002], "material": { "type": "unlit", "color": "{{color}}" } }] }] }
        """);
}
