using System.CommandLine;
using System.Globalization;
using Overlens.Calibration;
using Overlens.Formats;
using Overlens.Markers;
using Overlens.Media;
using static System.FormattableString;

namespace Overlens.Cli.Commands;

internal sealed class MarkerPrintCommand : Command
{
    private readonly Argument<string> _spec = new("SPEC")
    {
        Description = "A family such as DICT_6X6_250 or tag36h11@0.2; a picture; a dictionary, pattern or board file; "
            + "a board such as aprilgrid:6x6:88mm:0.3; or a calibration target such as chessboard:4x6:30mm.",
    };

    private readonly Option<string> _ids = new("--ids")
    {
        Description = "Which markers, such as 0-5,9; by default those that --size names, or 0.",
        HelpName = "LIST",
    };

    private readonly Option<string> _paper = new("--paper")
    {
        Description = "a0 to a5, letter, legal or tabloid. By default a PDF is on A4 or larger, "
            + "and an SVG or PNG is made to measure.",
        HelpName = "NAME",
    };

    private readonly Option<double?> _dpi = new("--dpi")
    {
        Description = "A PNG's resolution, which is adjusted to give whole pixels a cell; 300 by default.",
        HelpName = "N",
        CustomParser = result =>
            double.TryParse(result.Tokens[0].Value, NumberStyles.Float, CultureInfo.InvariantCulture, out double dpi)
            ? dpi
            : OptionValues.Refuse<double?>(result, "a number, such as 600"),
    };

    private readonly Option<bool> _inverted = new("--inverted") { Description = "Print white on black." };
    private readonly Option<string> _output = Common.Output("FILE", "The PDF, SVG or PNG to write.");

    public MarkerPrintCommand()
        : base("print", Common.Describe(
            "Write markers, a board or a calibration target at true size, with labels and a ruler to check the print.",
            "marker print DICT_6X6_250 --ids 0-5 --size 80mm -o markers.pdf"))
    {
        Arguments.Add(_spec);
        this.AddOptions(_ids, Common.Size, _paper, _dpi, _inverted, _output);
        SetAction(Run);
    }

    internal static List<int> ParseIds(string list, int count)
    {
        // Above the largest family.
        const int MostIds = 100_000;
        List<int> ids = [];
        foreach ((int first, int last) in IdList.Ranges(list)
            ?? throw new InputException($"--ids takes numbers and rising ranges, such as 0-5,9, not '{list}'."))
        {
            // A range that runs past the family is not spelt out. Its end is enough to have it refused.
            ids.AddRange(last < count ? Enumerable.Range(first, last - first + 1) : [last]);
            if (ids.Count > MostIds)
                throw new InputException($"--ids names more than {MostIds} markers. Print them in parts.");
        }

        return ids;
    }

    private void Run(ParseResult call)
    {
        (string spec, string path) = (call.GetRequiredValue(_spec), call.GetRequiredValue(_output));
        Target? target = TargetSpec.Describes(spec) ? TargetSpec.Parse(spec) : null;
        Trackable? markers = target is null ? MarkerSpec.LoadWith(new SceneMedia(), spec) : null;
        MarkerSizes sizes = call.Sizes(markers is null ? [] : [markers]);
        int[] sized = [.. sizes.ById.Keys.Order()];
        var options = new PrintOptions
        {
            Ids = call.GetValue(_ids) is { } list ? ParseIds(list, markers?.Count ?? 0)
                : sized.Length > 0 ? sized : null,
            Size = sizes.Plain,
            Sizes = sizes.ById,
            Paper = call.GetValue(_paper),
            Inverted = call.GetValue(_inverted),
        };
        options = options with { Dpi = call.GetValue(_dpi) ?? options.Dpi };
        using var file = new PendingFile(path, [.. target is null ? MarkerSpec.Files(spec) : TargetSpec.Files(spec)]);
        Printout print = target is null
            ? MarkerPrinter.Write(markers!, file, options, Interruption.Token)
            : MarkerPrinter.WriteTarget(target, file, options, Interruption.Token);
        file.Commit();

        if (markers is Board or null && call.HasSize())
            Terminal.Warn($"{markers?.Name ?? spec} is a board and has its own sizes, so --size is ignored.");
        if (print.Dpi is null && call.GetValue(_dpi) is not null)
            Terminal.Warn("Only a PNG has a resolution, so --dpi is ignored.");
        if (options.Paper is null && print.Paper != "A4" && path.EndsWith(".pdf", StringComparison.OrdinalIgnoreCase))
            Terminal.Warn("This doesn't fit A4, so the page is larger. Don't let the printer shrink it.");
        string paper = print.Paper ?? Invariant($"{print.Width * 1000:0}×{print.Height * 1000:0} mm");
        string resolution = print.Dpi is { } dpi ? Invariant($" at {dpi:0.##} dpi") : "";
        Terminal.Say($"Wrote {path}: {Terminal.Count(print.Pages, "page")} of {paper}{resolution}. "
            + "Print at 100% and check the ruler.");
    }
}
