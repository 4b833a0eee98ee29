using System.Buffers.Binary;
using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Media;
using Overlens.Pipeline;

namespace Overlens.Tests.Cli;

/// <summary>
/// The real command in a real window, on a clip of a marker that faces the camera in the picture's middle.
/// </summary>
[Trait("Speed", "Slow")]
public sealed class LiveCommandTests : IDisposable
{
    private const string Title = "Overlens: ";
    private const int Width = 640, Height = 480;

    private static readonly Pose Truth = Shot.At(Shot.Webcam, 320, 240, pixels: 160, turn: 0, tilt: 15);

    private readonly ScratchFolder _folder = new();
    private readonly VirtualScreen _screen = new(Width, Height);

    public LiveCommandTests()
    {
        using var shot = new Shot(Shot.Webcam);
        shot.Add(Print.OpenCvMarker("DICT_6X6_250", 7), Truth);
        using Frame photo = shot.Develop();
        using FrameSink clip = MediaWriter.Create(_folder["clip.y4m"], 10);
        for (int i = 0; i < 5; i++)
            clip.Write(photo);
        clip.Complete();
        CameraFile.Save(Shot.Webcam, _folder["camera.yml"]);
        SaveScene("#ff00ff");
    }

    public void Dispose()
    {
        _screen.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public void AClickMovesTheGround()
    {
        string set = TestData.Path("real/world/visp-board");
        File.Copy($"{set}/camera.yml", _folder["camera.yml"], overwrite: true);
        _folder.Write("scene.json", """
            { "nodes": [{ "type": "anchor", "markers": "ground", "children": [
              { "type": "sphere", "radius": 0.02, "material": { "type": "unlit", "color": "#f0f" } }] }] }
            """);
        Process live = Start($"{set}/clip.mp4");
        bool Shows(Frame shot, int left, int right) => Enumerable.Range(0, Height)
            .Any(y => Enumerable.Range(left, right - left).Any(x => IsMagenta(Pixel(shot, x, y))));
        _screen.WaitFor("the ball", live, shot => Shows(shot, 230, Width));
        _screen.Act(Title, "mousemove 170 140 sleep 0.2 click 1".Split(' '));
        _screen.WaitFor("the ball on the left", live, shot => Shows(shot, 0, 230) && !Shows(shot, 230, Width));
        _screen.Press(Title, "q");
        Tool.Finish(live).Succeeded();
    }

    [Theory]
    [InlineData("cpu")]
    [InlineData("gl")]
    public void KeysAndADragChangeWhatIsShownAndSaved(string renderer)
    {
        Process live = Start("clip.y4m", "--renderer", renderer, "-o", "saved");
        _screen.WaitFor("the bar lying", live, shot => IsMagenta(At(shot, 0.04, 0)) && !IsMagenta(At(shot, 0, 0.04)));
        _screen.Press(Title, "r", "question");
        _screen.WaitFor("the list of keys", live, shot => Count(shot, IsYellow) > 100 && !IsMagenta(At(shot, 0, 0)));
        _screen.Press(Title, "question");

        // Half a degree a point makes this a quarter turn.
        _screen.Act(Title,
            "mousemove 100 300 sleep 0.2 mousedown 1 mousemove 190 300 mousemove 280 300 mouseup 1".Split(' '));
        _screen.WaitFor(
            "the bar standing", live, shot => IsMagenta(At(shot, 0, 0.04)) && !IsMagenta(At(shot, 0.04, 0)));
        _screen.Press(Title, "Home", "b", "b", "d", "d", "e", "s", "s");
        _screen.WaitFor("lines on white", live,
            shot => Pixel(shot, 600, 100) == (255, 255, 255) && IsMagenta(At(shot, 0.04, 0)));
        Thread.Sleep(500);
        _screen.Press(Title, "c", "w", "r", "q");
        Outcome outcome = Tool.Finish(live).Succeeded();
        Assert.Equal("", outcome.Errors);
        Assert.Equal(
            ["saved/screenshot-001.png", "saved/style-001.json", "saved/recording-001.mp4", ""],
            outcome.Output.Split('\n'));

        Tool.Run(_folder, [
            .. "augment clip.y4m --scene scene.json --camera camera.yml --style saved/style-001.json -o again/".Split(
                ' '),
            "--renderer", renderer]).Succeeded();
        using Frame saved = Rgb("saved/screenshot-001.png"), again = Rgb("again/000004.png");
        Assert.InRange(saved.Packed.ToArray().Zip(again.Packed.ToArray(), (a, b) => Math.Abs(a - b)).Average(), 0, 0.5);
        using MediaReader recording = MediaReader.Open(_folder["saved/recording-001.mp4"]);
        int[] ground = [.. recording.Select(frame => (int)frame.Row(100)[600])];
        Assert.True(ground is [< 150, .., > 230], "The recording goes from the grey ground to the white one.");
    }

    [Fact]
    public void AResizedWindowKeepsThePicturesShape()
    {
        Process live = Start("clip.y4m");
        _screen.WaitFor("the bar", live, shot => IsMagenta(At(shot, 0, 0)));
        _screen.Act(Title, "windowmove", "%1", "0", "0", "windowsize", "%1", "640", "240");
        _screen.WaitFor("the picture at half its size between bars", live, shot =>
            IsMagenta(Pixel(shot, 320, 120)) && Pixel(shot, 157, 60) == default && Pixel(shot, 163, 60).R > 80
            && Pixel(shot, 477, 60).R > 80 && Pixel(shot, 483, 60) == default);
    }

    [Fact]
    public void AMistakeInTheSceneShowsOverTheLastGoodOne()
    {
        Process live = Start("clip.y4m");
        _screen.WaitFor("the bar", live, shot => IsMagenta(At(shot, 0, 0)));
        SaveScene("greenish");
        _screen.WaitFor("a red message and the old bar", live, shot => HasBanner(shot) && IsMagenta(At(shot, 0, 0)));
        SaveScene("#00ff00");
        _screen.WaitFor("the new bar alone", live, shot => !HasBanner(shot) && At(shot, 0, 0) == (0, 255, 0));
        _screen.Press(Title, "Escape");
        Assert.Matches("scene.json.*line 3", Tool.Finish(live).Succeeded().Errors);
    }

    [Fact]
    public async Task PosesGoOutAndValuesComeInByOsc()
    {
        using var peer = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        Process live = Start("clip.y4m", "--osc", $"{peer.Client.LocalEndPoint}", "--listen", "0");
        var listening = IPEndPoint.Parse(live.StandardError.ReadLine()!.Split(' ')[^1]);
        Assert.Equal(IPAddress.Loopback, listening.Address);
        _screen.WaitFor("the bar", live, shot => IsMagenta(At(shot, 0, 0)));

        CancellationToken stop = TestContext.Current.CancellationToken;
        byte[] bundle = (await peer.ReceiveAsync(stop).AsTask().WaitAsync(TimeSpan.FromSeconds(30), stop)).Buffer;
        byte[] head = [.. "/overlens/marker\0\0\0\0,sifffffffi\0DICT_6X6_250\0\0\0\0\0\0\0\a"u8];
        int at = bundle.AsSpan().IndexOf(head);
        Assert.True(at > 0, "The bundle has marker 7.");
        double Number(int index) => BinaryPrimitives.ReadSingleBigEndian(bundle.AsSpan(at + head.Length + 4 * index));
        Assert.InRange((new Vec3(Number(0), Number(1), Number(2)) - Truth.Translation).Length, 0, 0.002);

        peer.Send("/bar/material/color\0,s\0\0#00ff00\0"u8, listening);
        _screen.WaitFor("the bar in green", live, shot => At(shot, 0, 0) == (0, 255, 0));
    }

    [Fact]
    public async Task AStreamThatBreaksOffIsSaidToAndResumes()
    {
        CancellationToken stop = TestContext.Current.CancellationToken;
        using var server = new TcpListener(IPAddress.Loopback, 0);
        server.Start();
        byte[] clip = File.ReadAllBytes(_folder["clip.y4m"]);
        Process live = Start($"tcp://{server.LocalEndpoint}");
        using (await Serve())
            _screen.WaitFor("the bar", live, shot => IsMagenta(At(shot, 0, 0)) && !HasBanner(shot));
        _screen.WaitFor(
            "a red message over the last picture", live, shot => IsMagenta(At(shot, 0, 0)) && HasBanner(shot));
        using (await Serve())
        {
            _screen.WaitFor("the message gone", live, shot => !HasBanner(shot));
            _screen.Press(Title, "q");
            Assert.Matches("(?s)connection to tcp.* was lost.*again", Tool.Finish(live).Succeeded().Errors);
        }

        async Task<Socket> Serve()
        {
            Socket viewer = await server.AcceptSocketAsync(stop).AsTask().WaitAsync(TimeSpan.FromSeconds(60), stop);
            using var stream = new NetworkStream(viewer, ownsSocket: false);
            await stream.WriteAsync(clip, stop);
            return viewer;
        }
    }

    [Fact]
    public void CtrlCLeavesARecordingThatPlays()
    {
        Process live = Start("clip.y4m");
        _screen.WaitFor("the bar", live, shot => IsMagenta(At(shot, 0, 0)));
        _screen.Press(Title, "r");
        _screen.WaitFor("the encoder at work", live,
            _ => Directory.GetFiles(_folder.Root, ".*.mp4").Any(file => new FileInfo(file).Length > 0));

        // A terminal signals the command and its encoder alike.
        string id = live.Id.ToString(CultureInfo.InvariantCulture);
        using (Process signal = Process.Start("sh", ["-c", $"kill -TERM $(cat /proc/{id}/task/*/children) {id}"]))
            signal.WaitForExit();
        Assert.Equal(new(130, "recording-001.mp4\n", ""), Tool.Finish(live));
        using MediaReader recording = MediaReader.Open(_folder["recording-001.mp4"]);
        Assert.NotEmpty(recording);
    }

    [Theory]
    [InlineData("--once", 0, "")]
    [InlineData("--frames 12 --times", 0, "frames a second, delay")]
    [InlineData("--device 0", 2, "Leave out either")]
    [InlineData("-o camera.yml", 2, "is a file")]
    [InlineData("--frames 0", 2, "from 1 up")]
    public void ACallEndsByItselfOrIsExplained(string options, int exitCode, string message)
    {
        Outcome outcome = Tool.Finish(Start(["clip.y4m", .. options.Split(' ')]));
        Assert.Equal(exitCode, outcome.ExitCode);
        Assert.Contains(message, outcome.Errors);
    }

    private static (int R, int G, int B) Pixel(Frame shot, int x, int y) =>
        (shot.Row(y)[3 * x], shot.Row(y)[3 * x + 1], shot.Row(y)[3 * x + 2]);

    /// <summary>The colour at a place on the marker, in metres.</summary>
    private static (int R, int G, int B) At(Frame shot, double x, double y)
    {
        Vec2 pixel = Shot.Webcam.Project(Truth * new Vec3(x, y, 0));
        return Pixel(shot, (int)pixel.X, (int)pixel.Y);
    }

    private static int Count(Frame shot, Func<(int, int, int), bool> fits) =>
        Enumerable.Range(0, Width * Height).Count(i => fits(Pixel(shot, i % Width, i / Width)));

    private static bool IsMagenta((int, int, int) color) => color is ( > 240, < 15, > 240);

    private static bool IsYellow((int, int, int) color) => color is ( > 200, > 160, < 120);

    private static bool HasBanner(Frame shot) => Pixel(shot, 2, 2) is ( > 150, < 40, < 40);

    private Frame Rgb(string name)
    {
        using Frame picture = ImageFile.Load(_folder[name]);
        return picture.ConvertTo(PixelFormat.Rgb24);
    }

    private Process Start(params string[] arguments) =>
        _screen.Start(_folder, ["live", "--scene", "scene.json", "--camera", "camera.yml", .. arguments]);

    private void SaveScene(string color) => _folder.Write("scene.json", $$"""
        { "nodes": [{ "type": "anchor", "markers": "DICT_6X6_250", "children": [
          { "type": "box", "name": "bar", "size": [0.1, 0.02, 0.002],
            "material": { "type": "unlit", "color": "{{color}}" } }] }] }
        """);
}
