using System.Diagnostics;
using System.Globalization;
using Overlens.Displays;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Media;
using Overlens.Pipeline;
using Overlens.Scenes;

namespace Overlens.Tests.Cli;

[Trait("Speed", "Slow")]
public sealed class DisplayShowTests : IDisposable
{
    private const int Width = 160, Height = 120;

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("cpu")]
    [InlineData("gl")]
    public void TheScreenShowsWhatTheRendererDrawsAndKeysMoveTheEye(string renderer)
    {
        Display display = SaveDisplay("front");
        using Frame picture = SaveChecks();
        using var screen = new VirtualScreen(Width, Height);
        Process command = screen.Start(
            _folder, "display", "show", "room", "--content", "checks.png", "--output", "front=0",
            "--renderer", renderer);
        using Frame before = Draw(display, picture, default, 0),
            after = Draw(display, picture, new(0.1, -0.01, 0.05), 0);
        double tolerance = renderer == "cpu" ? 0 : 1.5;
        Assert.True(MeanDifference(before, after) > 10);
        screen.WaitFor("the picture", command, shot => MeanDifference(shot, before) <= tolerance);
        screen.Press("Overlens: front", "Left", "Home", "Right", "d", "Up", "shift+Prior");
        screen.WaitFor("the picture from the new eye", command, shot => MeanDifference(shot, after) <= tolerance);
        screen.Press("Overlens: front", "Escape");
        Assert.Contains("--eye 0.1,-0.01,0.05", Tool.Finish(command).Succeeded().Errors);
    }

    [Fact]
    public void WindowsStandSideBySide()
    {
        Display display = SaveDisplay("front", "side");
        using Frame picture = SaveChecks(), front = Draw(display, picture, default, 0),
            side = Draw(display, picture, default, 1);
        using var screen = new VirtualScreen(2 * Width, Height);
        Process command = screen.Start(
            _folder, "display", "show", "room", "--content", "checks.png", "--windowed", "--renderer", "cpu");
        screen.WaitFor("both pictures", command, shot =>
            MeanDifference(shot, front) == 0 && MeanDifference(shot, side, left: Width) == 0);
        screen.Press("Overlens: side", "Escape");
        Tool.Finish(command).Succeeded();
    }

    [Theory]
    [InlineData("cpu")]
    [InlineData("gl")]
    public void ASceneStaysInTheRoomAsTheEyeMoves(string renderer)
    {
        SaveDisplay("front");
        _folder.Write("scene.json", """
            { "version": 1, "nodes": [{ "type": "sphere", "radius": 0.05, "translation": [0, 0, 1], "material": { "type": "unlit", "color": "#ff0000" } }] }
            """);
        using var screen = new VirtualScreen(Width, Height);
        Process command = screen.Start(
            _folder, "display", "show", "room", "--scene", "scene.json", "--output", "front=0", "--renderer", renderer);
        screen.WaitFor("the ball", command, shot => IsRed(shot, Width / 2));

        // The wall is twice as far as the ball, so 0.3 m to the right puts its picture 0.3 m to the left: 21 pixels.
        screen.Press("Overlens: front", [.. Enumerable.Repeat("Right", 6)]);
        screen.WaitFor(
            "the ball further left", command, shot => IsRed(shot, Width / 2 - 21) && !IsRed(shot, Width / 2));

        static bool IsRed(Frame shot, int x) => shot.Row(Height / 2).Slice(3 * x, 3) is [> 200, < 50, < 50];
    }

    [Fact]
    public void OscSetsTheScenesFieldsAndTheEye()
    {
        SaveDisplay("front");
        _folder.Write(
            "scene.json", """{ "nodes": [{ "type": "sphere", "translation": [0, 0, 1], "material": "unlit" }] }""");
        using var screen = new VirtualScreen(Width, Height);
        using var peer = new OscPeer();
        Process command = screen.Start(
            _folder, "display show room --scene scene.json --output front=0 --renderer cpu --listen 0".Split(' '));
        int port = OscPeer.PortIn(command.StandardError.ReadLine());
        peer.Send(
            port,
            OscPeer.Bundle(
                OscPeer.Message("/sphere/material/color", 0f, 1f, 0f), OscPeer.Message("/eye", 0.3f, 0f, 0f)));
        screen.WaitFor("a green ball on the left", command, shot =>
            shot.Row(Height / 2).Slice(3 * (Width / 2 - 21), 3) is [< 50, > 200, < 50]);
        screen.Press("Overlens: front", "Escape");
        Assert.Contains("--eye 0.3,0,0", Tool.Finish(command).Succeeded().Errors);
    }

    [Fact]
    public void TheEyeFollowsAMarker()
    {
        SaveDisplay("front");
        SaveChecks().Dispose();
        Pose pose = Shot.At(Shot.Webcam, 400, 200, pixels: 120);
        using (var shot = new Shot(Shot.Webcam))
        {
            shot.Add(Print.OpenCvMarker("DICT_6X6_250", 7), pose);
            using Frame photo = shot.Develop();
            ImageFile.Save(photo, _folder["viewer.png"]);
        }

        CameraFile.Save(Shot.Webcam, _folder["camera.yml"]);
        using var screen = new VirtualScreen(Width, Height);
        Process command = screen.Start(_folder, [
            .. "display show room --content checks.png --output front=0 --device viewer.png --camera camera.yml --markers DICT_6X6_250".Split(' '),
            "--camera-pose", "0,3,0,0.1,0,1", "--eye-offset", "0,-0.1,0"]);
        Assert.Contains("stays where it was last seen", command.StandardError.ReadLine());
        screen.WaitFor("anything", command, shot => shot.Packed.Span.ContainsAnyExcept((byte)0));
        screen.Press("Overlens: front", "Escape");
        double[] eye = [.. Tool.Finish(command).Succeeded().Errors.Split(' ')[^1].Split(',')
            .Select(text => double.Parse(text, CultureInfo.InvariantCulture))];
        Vec3 truth = new Pose(new Vec3(0, 3, 0), new(0.1, 0, 1)) * (pose * new Vec3(0, -0.1, 0));
        Assert.InRange((new Vec3(eye[0], eye[1], eye[2]) - truth).Length, 0, 0.005);
    }

    [Fact]
    public void AVideoKeepsItsRateAndLoops()
    {
        using (FrameSink clip = MediaWriter.Create(_folder["clip.y4m"], 10))
        using (var frame = new Frame(8, 4, PixelFormat.Gray8))
        {
            for (int i = 0; i < 4; i++)
                clip.Write(frame);
            clip.Complete();
        }

        using var source = DisplaySource.Open(_folder["clip.y4m"]);
        double[] times = [0.05, 0.11, 0.19, 0.35, 0.45, 0.55];
        Assert.Equal(
            [(false, 0), (true, 1), (false, 1), (true, 3), (true, 0), (true, 1)],
            times.Select(time => (source.Advance(time), (int)Math.Round(10 * source.Content.Picture!.Time)))
                .ToArray());
    }

    [Theory]
    [InlineData("", "--output front=N")]
    [InlineData("--output back=0", "no projector 'back'. It has front.")]
    [InlineData("--output front=0", "front was calibrated at 160×120, but output 0 is 200×100")]
    [InlineData("--output front=0 --windowed", "either")]
    [InlineData("--windowed --markers DICT_6X6_250", "--device")]
    [InlineData("--windowed --device 0", "needs the camera's calibration")]
    [InlineData("--windowed --camera-pose 1,2,3", "six numbers")]
    public void AWrongCallIsExplained(string arguments, string message)
    {
        SaveDisplay("front");
        SaveChecks().Dispose();
        using var screen = new VirtualScreen(200, 100);
        Outcome outcome = screen.Run(_folder, $"display show room --content checks.png {arguments}".Trim().Split(' '));
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(message, outcome.Errors);
    }

    private static Frame Draw(Display display, Frame picture, Vec3 eye, int projector)
    {
        using var renderer = new SoftwareDisplayRenderer(display) { Eye = eye };
        return renderer.Render(DisplayContent.Panorama(picture))[projector].ConvertTo(PixelFormat.Rgb24);
    }

    private static double MeanDifference(Frame shot, Frame expected, int left = 0) =>
        Enumerable.Range(0, Height).Average(
            y => shot.Row(y)[(3 * left)..].ToArray()
                .Zip(expected.Row(y).ToArray(), (a, b) => Math.Abs(a - b)).Average());

    /// <summary>
    /// Projectors at the origin, each turned further right, before a wall 2 m away. It returns what was stored.
    /// </summary>
    private Display SaveDisplay(params string[] names)
    {
        var wall = new Mesh([new(-9, -9, 2), new(9, -9, 2), new(9, 9, 2), new(-9, 9, 2)], [0, 2, 1, 0, 3, 2]);
        Lens lens = PinholeLens.FromFieldOfView(Width, Height, 60);
        DisplayFolder.Save(
            Display.Create(wall, names.Select((name, i) => (name, lens, new Pose(new Vec3(0, -0.6 * i, 0), default)))),
            _folder["room"]);
        return DisplayFolder.Load(_folder["room"]);
    }

    private Frame SaveChecks()
    {
        var picture = new Frame(512, 256, PixelFormat.Rgb24);
        for (int i = 0; i < picture.Width * picture.Height; i++)
        {
            (int y, int x) = Math.DivRem(i, picture.Width);
            Span<byte> pixel = picture.Row(y)[(3 * x)..];
            (pixel[0], pixel[1], pixel[2]) = ((byte)((x / 8 + y / 8) % 2 * 255), (byte)y, (byte)(x / 2));
        }

        ImageFile.Save(picture, _folder["checks.png"]);
        return picture;
    }
}
