using System.CommandLine;
using Overlens.Calibration;
using Overlens.Formats;
using Overlens.Media;

namespace Overlens.Cli.Commands;

internal sealed class CalibrateCommand : Command
{
    private readonly Option<string> _target = new("--target")
    {
        HelpName = "TARGET",
        Required = true,
        Description = "chessboard:4x6:30mm (inner corners, square side), circles:6x6:30mm, acircles:3x11:1mm, "
            + "charuco:5x7:40mm:20mm:DICT_6X6_250 or aprilgrid:6x6:88mm:0.3.",
    };

    private readonly Option<string> _right = new("--right")
    {
        HelpName = "INPUT",
        Description = "The right camera of a stereo pair. Its pictures go with INPUT's by order.",
    };

    private readonly Option<string> _lens = new Option<string>("--lens")
    {
        Description =
            "The lens model. auto, the default, takes the simplest that predicts held-out views as well as any.",
    }.OneOf(LensWords.All);

    private readonly Option<string> _format = new Option<string>("--format")
    {
        Description = "opencv, the default, writes YAML, XML or JSON by the extension; ros writes camera_info YAML.",
    }.OneOf("opencv", "ros");

    private readonly Option<string> _output =
        Common.Output("FILE", "The camera or rig file to write, or - for standard output.");
    private readonly Option<string> _report =
        new("--report") { HelpName = "FILE.html", Description = "Also write a page with plots." };
    private readonly Option<bool> _json = new("--json") { Description = "Print the result as one line of JSON." };

    public CalibrateCommand()
        : base("calibrate", Common.Describe(
            "Measure a camera's lens, or a stereo pair, from photos or a video of a printed target.",
            "calibrate photos --target chessboard:9x6:25mm -o camera.yml --report report.html"))
    {
        Arguments.Add(Common.Input);
        this.AddOptions([_target, _right, .. HandOptions.All, _lens, _output, _format, _report, _json]);
        SetAction(Run);
    }

    private static CalibrationViews Search(CalibrationFootage footage)
    {
        foreach (string warning in footage.Warnings)
            Terminal.Warn(warning);

        // The bar would draw over warnings, so they wait until it is gone.
        List<string> warnings = [];
        CalibrationViews views = null!;
        try
        {
            Terminal.WithProgress($"Searching {footage.Name}", footage.PictureCount, step =>
                views = footage.Search(warnings.Add, step, Interruption.Token));
        }
        finally
        {
            warnings.ForEach(Terminal.Warn);
        }

        if (views.Choice is { } choice)
            Terminal.Say(choice);
        return views;
    }

    private void Run(ParseResult call)
    {
        (string output, string? report) = (call.GetRequiredValue(_output), call.GetValue(_report));
        if (call.GetValue(_json) && (output == "-" || report == "-"))
            throw new InputException("--json and a file can't both go to standard output. Give the file a name.");
        Target target = TargetSpec.Parse(call.GetRequiredValue(_target));
        LensModel? model = LensWords.Model(call.GetValue(_lens));
        using var footage = new CalibrationFootage(target, call.GetRequiredValue(Common.Input), call.GetValue(_right))
        {
            Threads = call.GetValue(Common.Threads),
            KeepsExample = report is not null,
            Poses = HandOptions.Poses(call),
        };
        using var files = new CalibrationFiles(
            footage, output, report,
            call.GetValue(_format) == "ros" ? CalibrationFormat.Ros : CalibrationFormat.OpenCv);

        CalibrationViews views = Search(footage);
        CameraCalibration result = views.Solve(model, Terminal.Warn, Interruption.Token);
        files.Save(result);

        var summary = new CalibrationSummary(views.Count, result);
        summary.Say(files.Paths);
        if (call.GetValue(_json))
            Console.Out.WriteLine(summary.ToJson());
    }
}
