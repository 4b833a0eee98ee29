using System.CommandLine;
using Overlens.Desktop;
using Overlens.Displays;
using Overlens.Geometry;
using Overlens.Media;

namespace Overlens.Cli.Commands;

internal sealed class ShowCommand : Command
{
    private readonly Argument<string> _folder =
        new("FOLDER") { Description = "The display, as 'display calibrate' wrote it." };
    private readonly Option<bool> _windowed = new("--windowed")
    {
        Description = "Open an ordinary window for each projector, to try the display on one screen.",
    };

    public ShowCommand()
        : base("show", Common.Describe(
            "Show a picture, a video or a scene on the projectors. "
            + "Arrows, Page Up and Page Down move the eye, Home puts it back, Escape quits.",
            "display show room --content panorama.jpg --output front=1 --output side=2"))
    {
        Arguments.Add(_folder);
        this.AddOptions(
            [OutputOptions.Outputs, _windowed, .. ContentOptions.All, .. EyeOptions.All, .. OscOptions.Listening]);
        SetAction(Run);
    }

    private void Run(ParseResult call)
    {
        Display display = DisplayFolder.Load(call.GetRequiredValue(_folder));
        Dictionary<string, int>? outputs =
            ChooseOutputs(call, [.. display.Projectors.Select(projector => projector.Name)]);
        using DisplaySource source = ContentOptions.OpenContent(call);
        using OscLink osc = OscOptions.Open(call);
        using var windows = new ProjectorWindows();
        using TrackedEye? tracked = EyeOptions.Start(call);
        if (outputs is null)
            windows.AddWindowed(display);
        else
            windows.AddFullScreen(display, outputs);
        using DisplayRendererChoice choice = ContentOptions.OpenRenderer(call, display);
        new DisplayShow(windows, choice.Renderer) { Eye = tracked, Osc = osc }
            .Run(source.Content, source.Advance, Interruption.Token);
        Vec3 eye = choice.Renderer.Eye;
        Terminal.Say(
            FormattableString.Invariant(
                $"The eye was last at --eye {Rounded(eye.X)},{Rounded(eye.Y)},{Rounded(eye.Z)}"));

        // Adding zero turns -0 into 0.
        static double Rounded(double metres) => Math.Round(metres, 3) + 0.0;
    }

    /// <summary>Each projector's output; null for ordinary windows.</summary>
    private Dictionary<string, int>? ChooseOutputs(ParseResult call, string[] projectors)
    {
        Dictionary<string, int> outputs =
            (call.GetValue(OutputOptions.Outputs) ?? []).ToDictionary(Display.NameComparer);
        if (call.GetValue(_windowed))
            return outputs.Count == 0 ? null : throw new InputException("Give either --windowed or --output.");
        if (outputs.Keys.Except(projectors, outputs.Comparer).FirstOrDefault() is { } unknown)
            throw new InputException(
                $"The display has no projector '{unknown}'. It has {string.Join(", ", projectors)}.");
        if (projectors.Except(outputs.Keys, outputs.Comparer).FirstOrDefault() is { } missing)
        {
            throw new InputException(
                $"Say where {missing} is, with --output {missing}=N; 'overlens display capture --list' "
                + "shows the outputs. "
                + "To try the display on one screen, give --windowed.");
        }

        return outputs;
    }
}
