using System.Diagnostics;
using System.Text.RegularExpressions;
using Overlens.Imaging;
using Overlens.Media;

namespace Overlens.Tests.Desktop;

/// <summary>Windows on a Weston of our own, whose one output has 1000×600 points of 2×2 pixels.</summary>
[Trait("Speed", "Slow")]
public sealed class WaylandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly Process _server;

    public WaylandTests()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Weston runs on Linux.");
        _server = Process.Start(Here(Tool.PrepareProgram(
            _folder.Root, "weston", "--backend=headless-backend.so", "--use-pixman", "--no-config", "--socket=screen",
            "--width=1000", "--height=600", "--scale=2")))!;
        _server.BeginErrorReadLine();
        Assert.True(SpinWait.SpinUntil(() => File.Exists(_folder["screen"]), 30_000), "Weston did not start.");
    }

    public void Dispose()
    {
        _server.Kill(entireProcessTree: true);
        _server.WaitForExit();
        _server.Dispose();
        _folder.Dispose();
    }

    [Theory]
    [InlineData(1600, 900, "cpu", "800, 450")]
    [InlineData(3000, 1200, "cpu", "1000, 400")]
    [InlineData(320, 240, "gl", "640, 480")]
    public void ALiveWindowHasThePicturesPixelsAsFarAsTheScreenAllows(
        int width, int height, string renderer, string points)
    {
        using var picture = new Frame(width, height, PixelFormat.Gray8);
        ImageFile.Save(picture, _folder["in.png"]);
        ProcessStartInfo start = Here(Tool.Prepare(
            _folder, "live", "in.png", "--markers", "DICT_6X6_250", "--frames", "2", "--renderer", renderer));

        // Wayland's library then prints each request, with sizes in points.
        start.Environment["WAYLAND_DEBUG"] = "client";
        string requests = Tool.Run(start).Succeeded().Errors;
        Assert.Equal(points, Regex.Matches(requests, @"set_destination\((\d+, \d+)\)")[^1].Groups[1].Value);
    }

    private ProcessStartInfo Here(ProcessStartInfo start)
    {
        foreach (string variable in (string[])["DISPLAY", "WAYLAND_SOCKET", "SDL_VIDEO_DRIVER", "SDL_VIDEODRIVER"])
            start.Environment.Remove(variable);
        start.Environment["XDG_RUNTIME_DIR"] = _folder.Root;
        start.Environment["WAYLAND_DISPLAY"] = start.FileName == "weston" ? null : "screen";
        return start;
    }
}
