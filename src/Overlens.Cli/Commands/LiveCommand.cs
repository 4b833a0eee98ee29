using System.CommandLine;
using Overlens.Desktop;
using Overlens.Lenses;
using Overlens.Scenes;

namespace Overlens.Cli.Commands;

internal sealed class LiveCommand : Command
{
    private readonly Argument<string?> _input = new("INPUT")
    {
        Description =
            "A video, an image, a folder, a stream's URL, or - for Y4M on standard input. Without it, a camera.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string> _device = new("--device")
    {
        HelpName = "CAMERA",
        Description = "The camera's number or name, as --list has it; the first by default.",
    };

    private readonly Option<bool> _once = new("--once")
    { Description = "End with the file, in place of playing it again." };
    private readonly Option<bool> _list = new("--list")
    { Description = "List the cameras with their sizes and rates, and open no window." };
    private readonly Option<bool> _fullScreen = new("--fullscreen") { Description = "Start over the whole screen." };
    private readonly Option<bool> _times = new("--times")
    { Description = "Print the frame rate, the time by stage and the memory once a second." };
    private readonly Option<string> _output =
        Common.Output(
            "FOLDER", "Where screenshots, recordings and styles go; the current folder by default.", required: false);

    private readonly Option<int?> _frames =
        OptionValues.Whole("--frames", 1, int.MaxValue, "End after so many frames.");

    public LiveCommand()
        : base("live", Common.Describe(
            "Draw on a camera's picture in a window, as it comes. Press ? there for the keys.",
            "live --device 0 --camera-size 1280x720 --markers DICT_6X6_250 --camera camera.yml"))
    {
        Arguments.Add(_input);
        this.AddOptions(
        [
            _device, CameraOptions.Size, CameraOptions.Rate, Common.FrameRate, _once,
            _list, .. SceneOptions.All, .. StyleOptions.All, Common.Camera, Common.Independent, Common.Inverted,
            RendererChoice.Kind, RendererChoice.Warping, _fullScreen, _output, _frames, _times, .. OscOptions.All,
        ]);
        SetAction(Run);
    }

    private int Run(ParseResult call)
    {
        if (!call.GetValue(_list))
            Show(call);
        else if (LiveSource.ListCameras() is [_, ..] cameras)
            Console.WriteLine(Terminal.Printable(string.Join(Environment.NewLine, cameras)));
        else
            Terminal.Say("No camera is connected, or you may not use it.");

        // Nothing is unfinished after Ctrl-C: a recording has been closed.
        return Interruption.Token.IsCancellationRequested ? Interruption.ExitCode : 0;
    }

    private void Show(ParseResult call)
    {
        string folder = call.GetValue(_output) ?? "";
        if (File.Exists(folder))
            throw new InputException(
                $"{folder} is a file. Give -o a folder for the screenshots, recordings and styles.");
        Scene scene = call.LoadScene();
        Styles.Style? style = call.LoadStyle([]);
        using OscLink osc = OscOptions.Open(call);
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(Interruption.Token);
        int? framesLeft = call.GetValue(_frames);
        using var window = new LiveWindow
        {
            Style = style,
            Tracking = call.TrackerOptions(),
            IsFullScreen = call.GetValue(_fullScreen),
            Folder = folder,
            Reload = () => call.LoadScene(),
            Osc = osc,
            Tracked = (_, _) =>
            {
                if (--framesLeft == 0)
                    ending.Cancel();
            },
            Saved = path => Console.WriteLine(Terminal.Printable(path)),
            Warn = Terminal.Warn,
            Inform = Terminal.Say,
            Timed = call.GetValue(_times)
                ? times => Terminal.Say($"{times}; memory {Environment.WorkingSet / 1_000_000} MB")
                : null,
        };
        using LiveSource input = OpenInput(call);
        foreach (string warning in input.Warnings)
            Terminal.Warn(warning);
        Lens? lens = call.LoadLens(input.LoadLens);
        using RendererChoice drawing = RendererChoice.Open(call);
        Interruption.KeepsDrafts = true;
        window.Run(input, lens, scene, drawing.Renderer, ending.Token);
    }

    private LiveSource OpenInput(ParseResult call)
    {
        string? input = call.GetValue(_input);
        LiveSourceOptions options = CameraOptions.Mode(call, input is null ? call.GetValue(Common.Camera) : null) with
        {
            FrameRate = call.GetValue(Common.FrameRate),
            Loops = !call.GetValue(_once),
            Resumes = true,
        };
        string? device = call.GetValue(_device);
        if (input is null)
            return CameraOptions.OpenDevice(device ?? "0", options, Interruption.Token);
        return device is null && options is { CameraSize: null, CameraRate: null }
            ? LiveSource.Open(input, options, Interruption.Token)
            : throw new InputException(
                "--device, --camera-size and --camera-rate choose a camera. Leave out either them or INPUT.");
    }
}
