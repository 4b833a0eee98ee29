using System.Diagnostics;
using System.Globalization;
using Overlens.Imaging;

namespace Overlens.Tests.Support;

/// <summary>
/// An X server of our own, with a keyboard and screenshots, on which the command can open real windows.
/// </summary>
internal sealed class VirtualScreen : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    private readonly ScratchFolder _memory = new();
    private readonly List<Process> _started = [];
    private readonly Process _server;

    public VirtualScreen(int width, int height)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Xvfb runs on Linux.");
        (Width, Height) = (width, height);
        string[] arguments = ["-displayfd", "1", "-nolisten", "tcp", "-noreset", "-nocursor", "-screen", "0",
            $"{width}x{height}x24", "-fbdir", _memory.Root];
        _server = Process.Start(
            new ProcessStartInfo("Xvfb", arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        _server.BeginErrorReadLine();
        Name = $":{int.Parse(_server.StandardOutput.ReadLine()!, CultureInfo.InvariantCulture)}";
    }

    public string Name { get; }

    public int Width { get; }

    public int Height { get; }

    /// <summary>Starts the command here. It is killed with the screen if it still runs.</summary>
    public Process Start(ScratchFolder folder, params string[] arguments) => Start(Tool.Prepare(folder, arguments));

    /// <summary>The same for any program.</summary>
    public Process Start(ProcessStartInfo start)
    {
        _started.Add(Process.Start(Here(start))!);
        return _started[^1];
    }

    public Outcome Run(ScratchFolder folder, params string[] arguments) =>
        Tool.Run(Here(Tool.Prepare(folder, arguments)));

    /// <summary>Presses keys, by their names in X, in the window with this title.</summary>
    public void Press(string title, params string[] keys) => Act(title, ["key", "--window", "0", .. keys]);

    /// <summary>Gives the window with this title the focus, and has xdotool run some commands.</summary>
    public void Act(string title, params string[] commands) => Tool.Run(Here(
        new("xdotool", ["search", "--name", title, "windowfocus", "--sync", "%1", .. commands])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })).Succeeded();

    /// <summary>What the screen shows. The server keeps it in a file, which ends with the pixels.</summary>
    public Frame Shoot()
    {
        byte[] bytes = File.ReadAllBytes(_memory["Xvfb_screen0"]);
        using var screen = Frame.Wrap(Width, Height, PixelFormat.Bgra, bytes.AsMemory()[^(4 * Width * Height)..]);
        for (int i = 1; i <= 4 * Width * Height; i += 4)
            bytes[^i] = byte.MaxValue;
        return screen.ConvertTo(PixelFormat.Rgb24);
    }

    /// <summary>Waits until a screenshot is as expected.</summary>
    public void WaitFor(string what, Process shower, Func<Frame, bool> isRight)
    {
        for (var clock = Stopwatch.StartNew(); ; Thread.Sleep(20))
        {
            using Frame shot = Shoot();
            if (isRight(shot))
                return;
            if (shower.HasExited)
                Assert.Fail($"The command ended before it showed {what}: {Tool.Finish(shower)}");
            Assert.True(clock.Elapsed < Patience, $"The screen never showed {what}.");
        }
    }

    public void Dispose()
    {
        foreach (Process process in _started)
        {
            process.Kill(entireProcessTree: true);
            process.Dispose();
        }

        // Killed outright, the server would leave its socket behind.
        using (Process ending = Process.Start("sh", ["-c", $"kill {_server.Id}"]))
            ending.WaitForExit();
        _server.WaitForExit();
        _server.Dispose();
        _memory.Dispose();
    }

    private ProcessStartInfo Here(ProcessStartInfo start)
    {
        start.Environment["DISPLAY"] = Name;
        start.Environment.Remove("WAYLAND_DISPLAY");

        // Without these SDL finds no Wayland, and comes to X by itself as it does for a user.
        foreach (string variable in
            (string[])["XDG_RUNTIME_DIR", "WAYLAND_SOCKET", "SDL_VIDEO_DRIVER", "SDL_VIDEODRIVER"])
            start.Environment.Remove(variable);
        return start;
    }
}
