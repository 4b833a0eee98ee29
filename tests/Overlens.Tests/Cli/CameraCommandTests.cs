using System.Diagnostics;
using Overlens.Formats;

namespace Overlens.Tests.Cli;

/// <summary>The real command on a stand-in for a webcam whose largest mode is slow, as a Logitech C920's is.</summary>
[Trait("Speed", "Slow")]
public sealed class CameraCommandTests : IDisposable
{
    private const string Modes = """
        YUYV 2304 1536 2 4608
        YUYV 1920 1080 5 3840
        YUYV 640 480 30 1280
        MJPG 1920 1080 15 0
        MJPG 1920 1080 30 0
        MJPG 1280 720 60 0
        """;

    private readonly StandInCameras _cameras = new();
    private readonly VirtualScreen _screen = new(320, 180);
    private readonly ScratchFolder _folder = new();

    public CameraCommandTests() => _cameras.Plug(
        0, "C920", Modes, WebcamFrames.WithoutTables(WebcamFrames.Jpeg("color=0x1EC83C:1920x1080")));

    public void Dispose()
    {
        _screen.Dispose();
        _cameras.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public void LiveShowsAFluentModeAndNamesIt()
    {
        Assert.StartsWith("0: C920, 2304x1536 at 2, ", Tool.Finish(Start("live --list")).Succeeded().Output);
        Process live = Start("live --markers DICT_6X6_250 --renderer cpu");
        _screen.WaitFor("green", live, shot => shot.Row(120)[480..] is [< 36, > 194, < 66, ..]);
        _screen.Press("Overlens: ", "q");
        Assert.Contains("Using camera 0 (C920): 1920x1080 at 30 a second.", Tool.Finish(live).Succeeded().Errors);
        Assert.Equal("MJPG 1920 1080 30", _cameras.Started(0));
    }

    [Fact]
    public void LiveTakesAModeThatTheCalibrationIsGoodFor()
    {
        CameraFile.Save(Shot.Webcam, _folder["camera.yml"]);
        Tool.Finish(Start("live --markers DICT_6X6_250 --renderer cpu --camera camera.yml --frames 1")).Succeeded();
        Assert.Equal("YUYV 640 480 30", _cameras.Started(0));
    }

    [Fact]
    public void CaptureTakesTheLargestMode()
    {
        Outcome outcome = Tool.Finish(Start("display capture all --output a=0 --device 0 --pose p --time-limit 0.1"));
        Assert.Contains("Using camera 0 (C920): 2304x1536 at 2 a second.", outcome.Errors);
        Assert.Equal("YUYV 2304 1536 2", _cameras.Started(0));
    }

    private Process Start(string call) => _screen.Start(_cameras.Attach(Tool.Prepare(_folder, call.Split(' '))));
}
