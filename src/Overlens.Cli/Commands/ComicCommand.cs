using System.CommandLine;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Media;
using Overlens.Media.Comics;
using Overlens.Media.Pictures;
using Overlens.Media.Printing;
using Overlens.Scenes;
using Overlens.Styles;
using Overlens.Tracking;

namespace Overlens.Cli.Commands;

internal sealed class ComicCommand : Command
{
    private const string UsualStyle = "cartoon";

    /// <summary>
    /// Pixels: 4K, which is 350 to the inch across A3. A larger photo is reduced before it is styled.
    /// </summary>
    private const int LongestPanelSide = 4096;

    private readonly Option<string> _output =
        Common.Output("FILE", "A PDF, which continues on further pages, or a PNG, which grows taller.");
    private readonly Option<string> _at =
        new("--at") { HelpName = "TIMES", Description = "A panel at each of these times, such as 0.5,2,1:03.5." };
    private readonly Option<string> _title =
        new("--title") { HelpName = "TEXT", Description = "A banner above the first row." };
    private readonly Option<string> _page =
        new("--page") { HelpName = "SIZE", Description = "a0 to a5, letter, legal or tabloid; a4 by default." };

    private readonly Option<double?> _every = new("--every")
    {
        HelpName = "SECONDS",
        Description = "A panel at this interval, from the first frame on.",
        CustomParser = result => TimesPicker.Seconds(result.Tokens[0].Value) is > 0 and var seconds
            ? seconds
            : OptionValues.Refuse<double?>(result, "a positive time, such as 2.5 or 1:30"),
    };

    private readonly Option<int?> _panels =
        OptionValues.Whole("--panels", 1, FramePicker.MostPanels,
            $"So many panels, spread evenly; {SpreadPicker.UsualPanels} by default.");

    private readonly Option<int?> _columns =
        OptionValues.Whole(
            "--columns", 1, PanelLayout.MostColumns, "Panels a row. By default the rows are chosen to fill the page.");

    private readonly Option<string[]> _say = new("--say")
    {
        HelpName = "PANEL[@X,Y]:TEXT",
        Description = "A speech bubble, its tail towards X,Y: 0,0 is the panel's top left, 1,1 its bottom right. "
            + "May be given several times.",
    };

    private readonly Option<string[]> _caption = new("--caption")
    {
        HelpName = "PANEL:TEXT",
        Description = "A narrator's box in a corner. Panels count from 1. May be given several times.",
    };

    public ComicCommand()
        : base("comic", Common.Describe(
            $"Lay out frames as a comic, in the {UsualStyle} style unless another is given.",
            "comic clip.mp4 --title \"The visit\" --say \"2@0.4,0.6:Who is there?\" -o page.pdf"))
    {
        Arguments.Add(Common.Input);
        this.AddOptions(
        [
            _output, _at, _every, _panels, _columns, _page, _title, _say, _caption, .. StyleOptions.All,
            .. SceneOptions.All, Common.Camera, Common.Inverted, Common.FrameRate, RendererChoice.Kind,
        ]);
        SetAction(Run);
    }

    private void Run(ParseResult call)
    {
        FramePicker picker = Picker(call);
        var comic = new Comic(
            Paper.FromName(call.GetValue(_page) ?? "a4"), call.GetValue(_columns), call.GetValue(_title),
            [.. (call.GetValue(_caption) ?? []).Select(Remark.ParseCaption),
                .. (call.GetValue(_say) ?? []).Select(Remark.ParseSpeech)]);
        bool augmented =
            SceneOptions.All.Append(Common.Camera).Any(option => call.GetResult(option) is { Implicit: false });
        Scene scene = augmented ? call.LoadScene() : new();
        List<string> files = [.. call.InputFiles(scene)];
        Style? style = call.LoadStyle(files, UsualStyle);
        using MediaReader input = call.OpenInput();
        string path = call.GetRequiredValue(_output);
        using var output = new ComicFile(path, comic, [.. files, .. input.Clip.Inputs]);

        // A folder's later pictures may have other shapes than its first, so its layout can't be foreseen.
        (int count, bool exact) = picker.Plan(input);
        comic.CheckPanelNumbers(count);
        if (exact && !Directory.Exists(call.GetValue(Common.Input)))
            output.Rehearse(count, input.Clip.PixelAspect.Value * input.Width / input.Height);

        // The picked frames lie far apart, so each is tracked and styled as a still.
        Lens? lens = augmented ? call.LoadLens(input) : null;
        using RendererChoice drawing = RendererChoice.Open(call);
        using var augmenter =
            new Augmenter(
                lens, scene, call.TrackerOptions() with { Independent = true }, drawing.Renderer)
            { Style = style };
        var summary = new RunSummary();
        Panel Develop(Frame frame)
        {
            Interruption.Token.ThrowIfCancellationRequested();
            ReadOnlySpan<Marker> markers = augmented ? augmenter.Tracker.Track(frame) : [];
            summary.Add(markers);
            using Frame copy = Math.Max(frame.Width, frame.Height) > LongestPanelSide
                ? Reduction.Of(frame, LongestPanelSide)
                : frame.ConvertTo(frame.Format == PixelFormat.Rgba ? PixelFormat.Rgba : PixelFormat.Rgb24);
            return Panel.Of(augmenter.Process(copy, markers));
        }

        IReadOnlyList<Panel> panels = [];
        Terminal.WithProgress("Picking frames", input.FrameCount, step => panels = picker.Pick(input, Develop, () =>
        {
            Interruption.Token.ThrowIfCancellationRequested();
            step();
        }));
        int pages = output.Save(panels, Interruption.Token);
        summary.Report(input, scene.Targets(), augmenter.Tracker);
        Terminal.Say($"Wrote {path}: {Terminal.Count(panels.Count, "panel")} on {Terminal.Count(pages, "page")}.");
    }

    private FramePicker Picker(ParseResult call) =>
        (call.GetValue(_at), call.GetValue(_every), call.GetValue(_panels)) switch
        {
            ({ } times, null, null) => TimesPicker.Parse(times),
            (null, { } seconds, null) => new IntervalPicker(seconds),
            (null, null, var panels) =>
                new SpreadPicker(panels, call.GetValue(Common.Input) == "-" ? null : () => call.OpenInput()),
            _ => throw new InputException("--at, --every and --panels each pick the frames. Give only one of them."),
        };
}
