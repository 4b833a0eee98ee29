using System.CommandLine;
using Overlens.Calibration;
using Overlens.Desktop;
using Overlens.Displays;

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
        new("--left") { HelpName = "CAMERA", Description = $"The stereo rig's left camera: {CameraOptions.Kinds}." };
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
            $"How long a picture may take to change and settle; {DisplayCapture.DefaultTimeLimit} by default.",
        CustomParser = result => OptionValues.Positive(result, "a positive number of seconds"),
    };

    public CaptureCommand()
        : base("capture", Common.Describe(
            "Show the patterns on each projector in turn, and photograph them. Escape stops it.",
            "display capture captures --output front=1 --output side=2 --left 0 --right 1"))
    {
        Arguments.Add(_captures);
        this.AddOptions(
            _list, OutputOptions.Outputs, _left, _right, _device, _pose, _only, CameraOptions.Size,
            CameraOptions.Rate, _timeLimit);
        SetAction(Run);
    }

    private static void List()
    {
        Print("Outputs", () =>
        {
            using var desktop = new ProjectorWindows();
            return desktop.ListOutputs();
        });
        Print("Cameras", LiveSource.ListCameras);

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
        (string Name, int Number)[] outputs = call.GetValue(OutputOptions.Outputs) ?? [];
        string[] chosen = ChooseProjectors([.. outputs.Select(output => output.Name)], call.GetValue(_only), pose);
        foreach (string projector in chosen)
            DisplayCapture.RequireNew(folder, pose ?? projector);

        using var windows = new ProjectorWindows();
        foreach ((string name, int number) in outputs)
            windows.Add(name, number);
        LiveSourceOptions Largest() => CameraOptions.Mode(call) with { PrefersLargest = true };
        using LiveSource left = CameraOptions.Open(first, Largest);
        using LiveSource? right = second is null ? null : CameraOptions.Open(second, Largest);
        using var capture = new DisplayCapture(windows, left, right)
        {
            TimeLimit = call.GetValue(_timeLimit) ?? DisplayCapture.DefaultTimeLimit,
            Warn = Terminal.Warn,
        };
        try
        {
            foreach (string projector in chosen)
            {
                GrayCode code = capture.CodeOf(projector);
                Terminal.WithProgress($"Capturing {projector}", code.Count * (right is null ? 1 : 2), step =>
                    capture.Run(projector, folder, pose, step, Interruption.Token));
                Terminal.Say(
                    $"Captured the {code.Count} patterns of {projector}, at {code.Width}x{code.Height}, to "
                    + $"{Path.Join(folder, pose ?? projector)}.");
            }
        }
        catch (OperationCanceledException)
        {
            // Escape ends the command as Ctrl-C does.
            Interruption.Request();
            throw;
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
