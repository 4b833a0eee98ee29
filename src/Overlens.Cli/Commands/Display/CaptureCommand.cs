using System.CommandLine;
using Overlens.Calibration;
using Overlens.Desktop;
using Overlens.Displays;
using Overlens.Media;

namespace Overlens.Cli.Commands;

internal sealed class CaptureCommand : Command
{
    private readonly Argument<string?> _captures = new("CAPTURES")
    {
        Description = "The folder that gets one for each projector or pose.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<bool> _list =
        new("--list") { Description = "List the outputs and the cameras, and capture nothing." };
    private readonly Option<string> _left =
        new("--left") { HelpName = "CAMERA", Description = $"The stereo rig's left camera: {LiveCamera.Kinds}." };
    private readonly Option<string> _right = new("--right") { HelpName = "CAMERA", Description = "Its right camera." };
    private readonly Option<string> _device =
        new("--device") { HelpName = "CAMERA", Description = "The single camera that looks at a target." };
    private readonly Option<string> _pose =
        new("--pose") { HelpName = "NAME", Description = "With --device, a name for this pose of the target." };
    private readonly Option<string> _only =
        new("--only") { HelpName = "NAME", Description = "Capture this projector alone, and keep the others black." };

    private readonly Option<double?> _timeLimit = new("--time-limit")
    {
        HelpName = "SECONDS",
        Description =
            $"How long a picture may take to change and settle; {PatternCapture.DefaultTimeLimit} by default.",
        CustomParser = result => OptionValues.Positive(result, "a positive number of seconds"),
    };

    public CaptureCommand()
        : base("capture", Common.Describe(
            "Show the patterns on each projector in turn, and photograph them. Escape stops it.",
            "display capture captures --output front=1 --output side=2 --left 0 --right 1"))
    {
        Arguments.Add(_captures);
        this.AddOptions(
            _list, ProjectorWindows.Outputs, _left, _right, _device, _pose, _only, LiveCamera.Size,
            LiveCamera.Rate, _timeLimit);
        SetAction(Run);
    }

    private static void List()
    {
        Print("Outputs", () =>
        {
            using var desktop = new WindowSystem();
            return desktop.ListOutputs();
        });
        Print("Cameras", Desktop.Camera.List);

        static void Print(string title, Func<IReadOnlyList<object>> list)
        {
            Console.WriteLine($"{title}:");
            try
            {
                foreach (object item in list().DefaultIfEmpty("none"))
                    Console.WriteLine($"  {Terminal.Printable($"{item}")}");
            }
            catch (InputException missing)
            {
                Console.WriteLine($"  none. {missing.Message}");
            }
        }
    }

    private void Run(ParseResult call)
    {
        if (call.GetValue(_list))
        {
            List();
            return;
        }

        string folder = call.GetValue(_captures)
            ?? throw new InputException("Name a folder for the captures, or give --list.");
        (string first, string? second, string? pose) = ChooseCameras(call);
        (string Name, int Number)[] outputs = call.GetValue(ProjectorWindows.Outputs) ?? [];
        string[] chosen = ChooseProjectors([.. outputs.Select(output => output.Name)], call.GetValue(_only), pose);
        foreach (string projector in chosen)
            PendingCapture.RequireNew(Path.Join(folder, pose ?? projector));

        using var windows = new ProjectorWindows();
        foreach ((string name, int number) in outputs)
            windows.AddFullScreen(name, number);
        using LiveCamera left = LiveCamera.Open(call, first);
        using LiveCamera? right = second is null ? null : LiveCamera.Open(call, second);
        using var capture = new PatternCapture(
            windows.All, new[] { left, right }.OfType<LiveCamera>().Select(camera => (camera.Name, camera.Frames)))
        {
            TimeLimit = call.GetValue(_timeLimit) ?? PatternCapture.DefaultTimeLimit,
            Warn = Terminal.Warn,
            Waiting = () =>
            {
                if (!windows.Poll())
                    Interruption.Request();
                Interruption.Token.ThrowIfCancellationRequested();
            },
        };
        foreach (ProjectorWindow window in windows.All.Where(window => chosen.Contains(window.Name)))
        {
            (int width, int height) = window.Size;
            int count = new GrayCode(width, height).Count;
            using var pending = new PendingCapture(folder, pose ?? window.Name, stereo: right is not null);
            Terminal.WithProgress($"Capturing {window.Name}", count * (right is null ? 1 : 2), step =>
                capture.Run(window, (pattern, camera, picture) =>
                {
                    pending.Write(pattern, camera, picture);
                    step();
                }));
            pending.Commit();
            Terminal.Say(
                $"Captured the {count} patterns of {window.Name}, at {width}x{height}, to "
                + $"{Path.Join(folder, pose ?? window.Name)}.");
        }
    }

    private (string First, string? Second, string? Pose) ChooseCameras(ParseResult call) =>
        (call.GetValue(_left), call.GetValue(_right), call.GetValue(_device), call.GetValue(_pose)) switch
        {
            ({ } left, { } right, null, null) => left != right
                ? (left, right, null)
                : throw new InputException(
                    "--left and --right are the same camera. Choose each by its number, as --list has it."),
            (null, null, { } device, { } pose) => Display.FaultInNames([pose]) is null
                ? (device, null, pose)
                : throw new InputException(
                    $"'{pose}' can't name a pose's folder. Use a short plain name, such as pose1."),
            _ => throw new InputException(
                "Give --left and --right for a stereo rig, or --device and --pose for one camera and a target."),
        };

    private static string[] ChooseProjectors(string[] names, string? only, string? pose)
    {
        if (names.Length == 0)
            throw new InputException(
                "Say where the projectors are, such as --output front=1. --list shows the outputs.");
        if (only is not null)
            return names.Contains(only)
                ? [only]
                : throw new InputException($"No --output names '{only}'. Choose from {string.Join(", ", names)}.");
        return pose is null || names.Length == 1
            ? names
            : throw new InputException("A pose holds the pictures of one projector. Choose it with --only.");
    }
}
