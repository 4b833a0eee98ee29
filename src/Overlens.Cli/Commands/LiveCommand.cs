using System.CommandLine;
using Overlens.Cli.Live;
using Overlens.Desktop;
using Overlens.Lenses;
using Overlens.Scenes;

namespace Overlens.Cli.Commands;

internal sealed class LiveCommand : Command
{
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
        LiveInput.AddTo(this);
        this.AddOptions(
        [
            _list, .. SceneOptions.All, .. StyleOptions.All, Common.Camera, Common.Independent, Common.Inverted,
            RendererChoice.Kind, RendererChoice.Warping, _fullScreen, _output, _frames, _times, .. OscOptions.All,
        ]);
        SetAction(Run);
    }

    private int Run(ParseResult call)
    {
        if (!call.GetValue(_list))
            Show(call);
        else if (Camera.List() is [_, ..] cameras)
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
        using var desktop = new WindowSystem();
        using var input = new LiveInput(call);
        Lens? lens = call.LoadLens(input.Size.Width, input.Size.Height);
        using RendererChoice drawing = RendererChoice.Open(call);
        using var picture = new LivePicture(scene, lens, call.TrackerOptions(), drawing.Renderer);
        Interruption.KeepsDrafts = true;
        using var outputs = new LiveOutputs(folder, Console.Out);
        var controls = new Controls(style, outputs) { IsFullScreen = call.GetValue(_fullScreen) };
        using var window = new LiveWindow(desktop, input.Name, input.ShownSize, controls);
        var reload = new SceneReload(scene, () => call.LoadScene(), picture.Adopt);
        new LiveLoop(input, picture, window, controls, reload, osc)
        {
            FrameLimit = call.GetValue(_frames),
            PrintsTimes = call.GetValue(_times),
        }.Run();
    }
}
