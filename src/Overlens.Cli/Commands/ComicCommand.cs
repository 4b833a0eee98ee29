using System.CommandLine;
using Overlens.Lenses;
using Overlens.Media;
using Overlens.Scenes;
using Overlens.Styles;
using Overlens.Tracking;

namespace Overlens.Cli.Commands;

internal sealed class ComicCommand : Command
{
    private const string UsualStyle = "cartoon";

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
        CustomParser = result => Seconds(result.Tokens[0].Value)
            ?? OptionValues.Refuse<double?>(result, "a positive time, such as 2.5 or 1:30"),
    };

    private readonly Option<int?> _panels =
        OptionValues.Whole("--panels", 1, 100, "So many panels, spread evenly; 6 by default.");

    private readonly Option<int?> _columns =
        OptionValues.Whole("--columns", 1, 8, "Panels a row. By default the rows are chosen to fill the page.");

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

    private static double? Seconds(string time)
    {
        try
        {
            return ComicWriter.ParseTimes(time) is [> 0 and var seconds] ? seconds : null;
        }
        catch (InputException)
        {
            return null;
        }
    }

    private void Run(ParseResult call)
    {
        if (((Option[])[_at, _every, _panels]).Count(option => call.GetResult(option) is not null) > 1)
            throw new InputException("--at, --every and --panels each pick the frames. Give only one of them.");
        var comic = new ComicWriter
        {
            Times = call.GetValue(_at) is { } times ? ComicWriter.ParseTimes(times) : null,
            Interval = call.GetValue(_every),
            Panels = call.GetValue(_panels),
            Columns = call.GetValue(_columns),
            Paper = call.GetValue(_page) ?? "a4",
            Title = call.GetValue(_title),
            Remarks =
            [
                .. (call.GetValue(_caption) ?? []).Select(Remark.ParseCaption),
                .. (call.GetValue(_say) ?? []).Select(Remark.ParseSpeech),
            ],
        };
        bool augmented =
            SceneOptions.All.Append(Common.Camera).Any(option => call.GetResult(option) is { Implicit: false });
        Scene scene = augmented ? call.LoadScene() : new();
        List<string> files = [.. call.InputFiles(scene)];
        Style? style = call.LoadStyle(files, UsualStyle);

        using MediaReader input = call.OpenInput();
        string path = call.GetRequiredValue(_output);
        using var file = new PendingFile(path, [.. files, .. input.Files]);
        Lens? lens = augmented ? call.LoadLens(input) : null;
        using RendererChoice drawing = RendererChoice.Open(call);
        TrackerOptions stills = call.TrackerOptions() with { Independent = true };
        using var augmenter = new Augmenter(lens, scene, stills, drawing.Renderer) { Style = style };
        var summary = new RunSummary();
        comic.PanelMade += (_, _) => summary.Add(augmenter.Tracker.Markers);

        (int panels, int pages) = (0, 0);
        Terminal.WithProgress("Picking frames", input.FrameCount, step =>
        {
            comic.FrameRead += (_, _) => step();
            (panels, pages) = comic.Write(input, augmenter, file, Interruption.Token);
        });
        file.Commit();
        summary.Report(input, augmenter.Tracker);
        Terminal.Say($"Wrote {path}: {Terminal.Count(panels, "panel")} on {Terminal.Count(pages, "page")}.");
    }
}
