using System.Diagnostics;
using Overlens.Peers;

namespace Overlens.Tests.Support;

/// <summary>
/// Made-up cameras that SDL finds and reads through Video4Linux. They exist for a process that has
/// stand-in-cameras.c preloaded, whose head describes the files that are written here.
/// </summary>
internal sealed class StandInCameras : IDisposable
{
    private const string Variable = "STAND_IN_CAMERAS";

    private static readonly Lazy<string> Library = new(Compile);

    private readonly ScratchFolder? _own;
    private readonly string _root;

    public StandInCameras()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Video4Linux is Linux's.");
        _root = Environment.GetEnvironmentVariable(Variable) ?? (_own = new()).Root;
        Directory.CreateDirectory(Path.Combine(_root, "dev"));
    }

    /// <summary>Runs the body of the current test in a process of its own, which sees these cameras.</summary>
    public void Run(Action body)
    {
        if (_own is null)
        {
            body();
            return;
        }

        string test = $"{TestContext.Current.TestClass!.TestClassName}.{TestContext.Current.TestMethod!.MethodName}";
        Outcome outcome = Tool.Run(Attach(Tool.PrepareProgram(
            _root, Tool.Host, typeof(StandInCameras).Assembly.Location, "-noLogo", "-noColor", "-method", test)));
        Assert.True(outcome.ExitCode == 0, $"Exit {outcome.ExitCode}: {outcome.Output}{outcome.Errors}");
        Assert.Contains("Total: 1, Errors: 0, Failed: 0, Skipped: 0", outcome.Output);
    }

    public ProcessStartInfo Attach(ProcessStartInfo start)
    {
        (start.Environment["LD_PRELOAD"], start.Environment[Variable]) = (Library.Value, _root);
        start.Environment["SDL_CAMERA_DRIVER"] = "v4l2";
        return start;
    }

    /// <summary>Connects a camera. Its modes are lines such as <c>YUYV 640 480 30 1280</c>.</summary>
    public void Plug(int number, string name, string modes, params byte[][] frames)
    {
        foreach ((int index, byte[] frame) in frames.Index())
            File.WriteAllBytes(Path.Combine(_root, $"{number}.{index}"), frame);
        File.WriteAllText(Path.Combine(_root, "draft"), $"{name}\n{modes}\n");
        File.Move(Path.Combine(_root, "draft"), Device(number));
    }

    public void Unplug(int number) => File.Delete(Device(number));

    /// <summary>Makes a camera <c>busy</c> or <c>crowded</c>.</summary>
    public void Make(int number, string state) => File.WriteAllText(Path.Combine(_root, $"{number}.{state}"), "");

    /// <summary>The mode that the device was last started in, such as <c>YUYV 640 480 30</c>.</summary>
    public string Started(int number) => File.ReadAllText(Path.Combine(_root, $"{number}.started"));

    public void Dispose() => _own?.Dispose();

    private static string Compile()
    {
        string source = Path.Combine(SharedData.Repository, "tests", "Overlens.Tests", "Support", "stand-in-cameras.c");
        string library = Path.Combine(AppContext.BaseDirectory, "stand-in-cameras.so");
        Tool.Run(Tool.PrepareProgram(
            AppContext.BaseDirectory, "cc", "-shared", "-fPIC", "-Wall", "-o", library, source)).Succeeded();
        return library;
    }

    private string Device(int number) => Path.Combine(_root, "dev", $"video{number}");
}
