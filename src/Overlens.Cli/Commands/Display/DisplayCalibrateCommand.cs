using System.CommandLine;
using System.Text.Json.Nodes;
using Overlens.Calibration;
using Overlens.Displays;
using Overlens.Formats;
using Overlens.Lenses;
using Overlens.Media;

namespace Overlens.Cli.Commands;

internal sealed class DisplayCalibrateCommand : Command
{
    private const int Decimals = 6;
    private const string NoLens = "none";

    private readonly Argument<string> _captures = new("CAPTURES")
    {
        Description = "The photographed patterns: in PROJECTOR/left and PROJECTOR/right for --rig, or in a folder for "
            + "each pose for --target.",
    };

    private readonly Option<string[]> _resolution = new("--resolution")
    {
        HelpName = "[NAME=]WxH",
        Required = true,
        Description = "The projectors' resolution. Give it again with a name for each projector that differs.",
    };

    private readonly Option<string> _rig =
        new("--rig") { HelpName = "FILE", Description = "The stereo pair, as 'calibrate --right' writes it." };

    private readonly Option<string> _target = new("--target")
    {
        HelpName = "TARGET",
        Description = "What one camera saw the patterns on, such as chessboard:9x7:75mm (inner corners, square side).",
    };

    private readonly Option<string> _surface = new("--surface")
    {
        HelpName = "FILE",
        Description = "Your own model of the surface, in metres and roughly in the left camera's frame: x right, y "
            + "down, z forward.",
    };

    private readonly Option<string> _shape = new Option<string>("--shape")
    {
        Description = "What to take the surface for. auto, the default, tries planes, then a dome, then a free mesh.",
    }.OneOf("auto", "planes", "dome", "mesh");

    private readonly Option<string> _lens = new Option<string>("--lens")
    {
        Description = "The projectors' lens model. auto, the default, chooses one for each. none keeps the measured "
            + "points, as auto does where no lens fits.",
    }.OneOf([.. LensWords.All, NoLens]);

    private readonly Option<string> _output = Common.Output("FOLDER", "Where the display's files and report.html go.");
    private readonly Option<bool> _json = new("--json") { Description = "Print the result as one line of JSON." };

    public DisplayCalibrateCommand()
        : base("calibrate", Common.Describe(
            "Measure the surface and the projectors from photographed patterns.",
            "display calibrate captures --resolution 1920x1080 --rig rig.yml -o room"))
    {
        Arguments.Add(_captures);
        this.AddOptions(_resolution, _rig, _target, _surface, _shape, _lens, _output, _json);
        SetAction(Run);
    }

    private static JsonObject Describe(Lens lens, JsonObject fields, bool isReal = true)
    {
        Intrinsics k = lens.Intrinsics;
        foreach ((string name, double value) in
            (ReadOnlySpan<(string, double)>)[("fx", k.Fx), ("fy", k.Fy), ("cx", k.Cx), ("cy", k.Cy)])
            fields[name] = isReal ? Math.Round(value, Decimals) : null;
        (fields["width"], fields["height"]) = (k.Width, k.Height);
        return fields;
    }

    private static string ToJson(DisplayCalibration result, string[] warnings)
    {
        var json = new JsonObject
        {
            ["projectors"] = new JsonArray([.. result.Fits.Select(fit => Describe(fit.Lens, new()
            {
                ["name"] = fit.Name,
                ["lens"] = fit.HasLens ? LensWords.Of(fit.Model) : NoLens,
                ["rms"] = Math.Round(fit.Rms, Decimals),
                ["mirrored"] = fit.IsMirrored,
                ["guessed"] = Math.Round(fit.GuessedShare, Decimals),
            }, fit.HasLens))]),
            ["surface"] = result.SurfaceDescription,
            ["warnings"] = new JsonArray([.. warnings.Select(warning => JsonValue.Create(warning))]),
        };
        if (result.Camera is { } camera)
            json["camera"] = Describe(camera, []);
        return json.ToJsonString();
    }

    private void Run(ParseResult call)
    {
        (string input, string output) = (call.GetRequiredValue(_captures), call.GetRequiredValue(_output));
        (string? rigFile, string? spec) = (call.GetValue(_rig), call.GetValue(_target));
        if (rigFile is null == spec is null)
            throw new InputException(
                "Give either --rig FILE, for a stereo pair's captures, or --target TARGET, for one camera's.");
        DisplayOptions options = ReadOptions(call);
        var sizes = new ProjectorSizes(call.GetRequiredValue(_resolution));
        using DisplayCalibrator calibrator = rigFile is not null
            ? DisplayCalibrator.WithRig(input, rigFile, output, call.GetValue(_surface) is { } model ? [model] : [])
            : DisplayCalibrator.WithTarget(
                input, TargetSpec.Parse(spec!), output, sizes.Named.FirstOrDefault("projector"));
        Dictionary<string, GrayCode> codes = sizes.Of(calibrator.Projectors);

        // Said before solving, since they may be why it fails.
        foreach (string warning in calibrator.Warnings)
            Terminal.Warn(warning);
        DisplayCalibration result = null!;
        Terminal.WithProgress("Calibrating", calibrator.PictureCount, step =>
            result = calibrator.Solve(name => codes[name], options, step, Interruption.Token));
        foreach (string warning in result.Warnings)
            Terminal.Warn(warning);
        calibrator.Save(result, Interruption.Token);

        Terminal.Say($"The surface is {result.SurfaceDescription}.");
        foreach (ProjectorFit fit in result.Fits)
        {
            string mirrored = fit.IsMirrored ? ", mirrored" : "";
            Terminal.Say(fit.HasLens
                ? $"{fit.Name}{mirrored}: a {LensWords.Of(fit.Model)} lens with a focal length of "
                    + $"{fit.Lens.Intrinsics.Fx:F1} px fits to {fit.Rms:F3} px RMS. "
                    + $"{100 * fit.GuessedShare:F0}% of its pixels are beyond what was seen."
                : $"{fit.Name}{mirrored}: its measured points are kept, smoothed by {fit.Rms:F3} px RMS.");
        }

        Terminal.Say($"Wrote {output}. See {calibrator.ReportPath}.");
        if (call.GetValue(_json))
            Console.Out.WriteLine(ToJson(result, [.. calibrator.Warnings, .. result.Warnings]));
    }

    private DisplayOptions ReadOptions(ParseResult call)
    {
        string? model = call.GetValue(_surface);
        SurfaceShape shape = Enum.Parse<SurfaceShape>(call.GetValue(_shape) ?? "auto", ignoreCase: true);
        if (call.GetValue(_target) is not null && (model is not null || shape != SurfaceShape.Auto))
            throw new InputException(
                "--surface and --shape need --rig. With --target, the surface is the target's plane.");
        if (call.GetValue(_target) is not null && call.GetValue(_lens) == NoLens)
            throw new InputException("--lens none needs --rig, which measures the points that are kept.");
        if (model is not null && shape is SurfaceShape.Planes or SurfaceShape.Dome)
            throw new InputException("--surface gives the shape already. Leave out --shape.");
        return new()
        {
            Shape = shape,
            Surface = model is null ? null : SurfaceFile.Load(model),
            Lens = LensWords.Model(call.GetValue(_lens)),
            KeepsPoints = call.GetValue(_lens) == NoLens,
            Threads = call.GetValue(Common.Threads),
        };
    }
}
