using System.CommandLine;
using System.Diagnostics;
using Overlens.Cli.Live;
using Overlens.Desktop;
using Overlens.Displays;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Media;

namespace Overlens.Cli.Commands;

internal sealed class ShowCommand : Command
{
    /// <summary>Metres that a key moves the eye, without and with Shift.</summary>
    private const double Step = 0.05, FineStep = 0.01;

    /// <summary>
    /// A turn of the loop takes at least this long, so that it doesn't spin where nothing waits for the screen.
    /// </summary>
    private static readonly TimeSpan ShortestTurn = TimeSpan.FromMilliseconds(4);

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
            [ProjectorWindows.Outputs, _windowed, .. ContentOptions.All, .. EyeOptions.All, .. OscOptions.Listening]);
        SetAction(Run);
    }

    private static Vec3 Move(Vec3 moved, KeyPress key) => key.Name == "Home" ? default : moved + key.Name switch
    {
        "Left" or "A" => new(-1, 0, 0),
        "Right" or "D" => new(1, 0, 0),
        "Up" or "W" => new(0, 0, 1),
        "Down" or "S" => new(0, 0, -1),
        "PageUp" or "E" => new(0, -1, 0),
        "PageDown" or "Q" => new(0, 1, 0),
        _ => default(Vec3),
    } * (key.Shift ? FineStep : Step);

    private static void Play(
        ProjectorWindows windows, DisplayRenderer renderer, DisplaySource source, TrackedEye? tracked, OscLink osc)
    {
        (Vec3 start, Vec3 moved, bool drawn) = (renderer.Eye, default, false);
        Action<KeyPress> pressed = key => moved = Move(moved, key);
        osc.MoveEye = eye => (start, moved) = (eye, default);
        var clock = new Stopwatch();
        while (windows.Poll(pressed) && !Interruption.Token.IsCancellationRequested)
        {
            long began = Stopwatch.GetTimestamp();
            osc.Apply(source.Scene);
            Vec3 eye = (tracked?.Read() ?? start) + moved;
            if (source.Advance(clock.Elapsed.TotalSeconds) || eye != renderer.Eye || !drawn)
            {
                (renderer.Eye, drawn) = (eye, true);
                IReadOnlyList<Frame> frames = renderer.Render(source.Content);

                // The first window waits for its output's refresh, so it goes last.
                for (int i = frames.Count - 1; i >= 0; i--)
                    windows.All[i].Show(frames[i]);

                // Time starts once the first frame is up, which takes longer than any other.
                clock.Start();
            }

            if (ShortestTurn - Stopwatch.GetElapsedTime(began) is { Ticks: > 0 } rest)
                Thread.Sleep(rest);
        }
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
        foreach (Projector projector in display.Projectors)
        {
            if (outputs is null)
                windows.AddWindowed(projector.Name, (projector.Width, projector.Height), display.Projectors.Count);
            else
                windows.AddFullScreen(projector.Name, outputs[projector.Name], (projector.Width, projector.Height));
        }

        using DisplayRendererChoice choice = ContentOptions.OpenRenderer(call, display);
        Play(windows, choice.Renderer, source, tracked, osc);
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
            (call.GetValue(ProjectorWindows.Outputs) ?? []).ToDictionary(Display.NameComparer);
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
