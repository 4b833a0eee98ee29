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
        Description = "chessboard:4x6:30mm (inner corners, square side), circles:6x6:30mm, acircles:3x11:1mm or "
            + "charuco:5x7:40mm:20mm:DICT_6X6_250.",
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
    }.OneOf("auto", "brown", "rational", "fisheye");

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
        this.AddOptions(_target, _right, _lens, _output, _format, _report, _json);
        SetAction(Run);
    }

    /// <summary>Each camera's photos, or the frames that were picked from its video.</summary>
    private static Exposure[][] Search(TargetFootage[] cameras, Target target, int threads)
    {
        if (cameras is [var left, var right])
        {
            if (left.IsVideo != right.IsVideo || (!left.IsVideo && left.Count != right.Count))
            {
                throw new InputException($"{Holdings(left)}, but {Holdings(right)}. They are paired by order, "
                    + "so give two videos, or two folders with as many pictures each.");
            }

            if (left.Count is { } first && right.Count is { } second && Math.Abs(first - second) > 1)
                Terminal.Warn(
                    $"{left.Name} has {first} frames and {right.Name} has {second}. "
                    + "They must start at the same moment.");
        }

        Exposure[][] searched = new Exposure[cameras.Length][];
        foreach ((int i, TargetFootage camera) in cameras.Index())
        {
            Terminal.WithProgress($"Searching {camera.Name}", camera.Count, step =>
                searched[i] = camera.Search(target, cameras[0].Count, threads, () =>
                {
                    Interruption.Token.ThrowIfCancellationRequested();
                    step();
                }));
            foreach (string warning in camera.Warnings)
                Terminal.Warn(warning);
            ViewSet.RequireTarget(camera.Name, searched[i]);
        }

        if (!cameras[0].IsVideo)
            return searched;
        Exposure[][] picked = searched is [var one, var other] && FrameChoice.Pick(one, other) is var pairs
            ? [pairs.Left, pairs.Right]
            : [FrameChoice.Pick(searched[0])];
        if (picked[0].Length == 0)
        {
            throw new InputException($"No frame shows the target in both {cameras[0].Name} and {cameras[^1].Name}. "
                + "Hold it where both cameras see it.");
        }

        Terminal.Say(
            $"The target is in {searched[0].Count(frame => frame.Found)} of the {searched[0].Length} "
            + "searched frames of "
            + $"{cameras[0].Name}. Picked the {picked[0].Length} sharpest and most varied.");
        return picked;

        static string Holdings(TargetFootage camera) =>
            $"{camera.Name} {(camera.IsVideo ? "is a video" : $"has {Terminal.Count(camera.Count ?? 1, "picture")}")}";
    }

    private static BeforeAndAfter Example(ExamplePicture picture, LensFit fit)
    {
        (byte[] before, byte[] after, double degrees) = picture.Undistort(fit.Lens);
        return new(picture.Name, before, after, degrees);
    }

    private void Run(ParseResult call)
    {
        (string spec, string output) = (call.GetRequiredValue(_target), call.GetRequiredValue(_output));
        string input = call.GetRequiredValue(Common.Input);
        string? rightInput = call.GetValue(_right), report = call.GetValue(_report);
        if (input == rightInput)
            throw new InputException(
                $"{input} is given for both cameras. Give the right camera's pictures with --right.");
        if (call.GetValue(_json) && (output == "-" || report == "-"))
            throw new InputException("--json and a file can't both go to standard output. Give the file a name.");
        Target target = TargetSpec.Parse(spec);
        LensModel? model = Enum.TryParse(call.GetValue(_lens), ignoreCase: true, out LensModel named) ? named : null;

        using var left = new TargetFootage(input) { Example = report is null ? null : new() };
        using TargetFootage? right = rightInput is null
            ? null
            : new(rightInput) { Example = report is null ? null : new() };
        TargetFootage[] cameras = right is null ? [left] : [left, right];
        using var files = new CalibrationFiles(
            output, report, ros: call.GetValue(_format) == "ros", stereo: right is not null,
            [.. cameras.SelectMany(camera => camera.Files)]);

        Exposure[][] pictures = Search(cameras, target, call.GetValue(Common.Threads));
        ViewSet[] sets = [.. cameras.Zip(pictures, (camera, seen) => ViewSet.Of(target, camera.Name, seen))];

        // Said before solving, since they may be why it fails.
        CalibrationSummary.ListLeftOut(sets.SelectMany(set => set.LeftOut));
        LensFit[] fits = [.. sets.Select(set => LensSolver.Solve(set, model))];
        PairFit? pair = fits is [var first, var second] ? PairSolver.Solve(first, second) : null;
        fits = pair is null ? fits : [pair.Left, pair.Right];
        CalibrationSummary.ListLeftOut(
            fits.Zip(sets).SelectMany(camera => camera.First.Source.LeftOut.Except(camera.Second.LeftOut)));
        Interruption.Token.ThrowIfCancellationRequested();

        Verdict[] verdicts = [.. fits.Zip(cameras, (fit, camera) => new Verdict(fit, camera.Area))];
        files.Write(fits[0].Lens, pair?.Rig, () => CameraReport.Format(
            spec,
            [.. verdicts.Zip(cameras, (verdict, camera) => (verdict, Example(camera.Example!, verdict.Fit)))], pair));
        var summary = new CalibrationSummary(pictures[0].Length, verdicts, pair);
        summary.Say(files.Names);
        if (call.GetValue(_json))
            Console.Out.WriteLine(summary.ToJson());
    }
}
