using System.CommandLine;
using System.Diagnostics.CodeAnalysis;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Media;
using Overlens.Media.Clips;
using Overlens.Media.Files;
using Overlens.Media.Video;
using Overlens.Pipeline;

namespace Overlens.Cli.Commands;

internal sealed class UndistortCommand : Command
{
    /// <summary>Degrees: a flat view that is wider than this is mostly stretched rim.</summary>
    private const double WidestByDefault = 120;

    private const int WidestPanorama = 8192;

    private readonly Argument<string?> _input =
        new("INPUT") { Description = Common.Input.Description, Arity = ArgumentArity.ZeroOrOne };
    private readonly Option<string> _camera =
        new("--camera") { HelpName = "FILE", Description = "The camera's calibration.", Required = true };
    private readonly Option<string> _output =
        Common.Output("OUTPUT", "A video, an image, a folder, or - for Y4M.", required: false);
    private readonly Option<bool> _panorama =
        new("--panorama") { Description = "Make an equirectangular panorama in place of a flat view." };
    private readonly Option<(int Width, int Height)?> _resolution =
        OptionValues.Resolution("The size of the result; the input's by default.");
    private readonly Option<string> _stMap = new("--st-map")
    {
        HelpName = "FILE.exr",
        Description = "Write the warp for a compositing program. It needs no INPUT.",
    };
    private readonly Option<string> _saveCamera =
        new("--save-camera") { HelpName = "FILE", Description = "Write the flat view's own camera file." };
    private readonly Option<double?> _field = new("--fov")
    {
        HelpName = "DEGREES",
        Description = "The flat view's field along its longer side; the lens's own by default, up to 120.",
        CustomParser = result => OptionValues.NumberOrNaN(result.Tokens[0].Value) is var degrees
            && degrees is >= 1 and <= 175
            ? degrees
            : OptionValues.Refuse<double?>(result, "1 to 175 degrees (--panorama shows more)"),
    };

    public UndistortCommand()
        : base("undistort", Common.Describe(
            "Take the lens's distortion out of pictures or video.",
            "undistort clip.mp4 --camera camera.yml --fov 100 -o flat.mp4"))
    {
        Arguments.Add(_input);
        this.AddOptions(_camera, _output, _field, _panorama, _resolution, _stMap, _saveCamera, Common.FrameRate);
        SetAction(Run);
    }

    private void Run(ParseResult call)
    {
        (string? source, string? target, string? stMap) =
            (call.GetValue(_input), call.GetValue(_output), call.GetValue(_stMap));
        if (source is null != target is null || (source ?? stMap) is null)
            throw new InputException("Give an INPUT with -o OUTPUT, or --st-map FILE.exr, or both.");
        if (call.GetValue(_panorama) && (call.GetValue(_field) is not null || call.GetValue(_saveCamera) is not null))
            throw new InputException(
                "A panorama shows all directions and has no camera file. Leave out --fov and --save-camera.");

        PendingFile.RequireDistinct(target, stMap, call.GetValue(_saveCamera));
        string camera = call.GetRequiredValue(_camera);
        using MediaReader? input = source is null ? null : MediaReader.Open(source, call.GetValue(Common.FrameRate));
        Lens lens = input is null ? CameraFile.Load(camera) : CameraFile.Load(camera, input.Width, input.Height);
        string[] inputs = [camera, .. input?.Clip.Inputs ?? []];

        // The new view has square pixels, whatever the input has.
        using FrameSink? output = input is null
            ? null
            : MediaWriter.Create(
                target!, input.Clip with { PixelAspect = Ratio.One, Inputs = inputs }, FfmpegInstallation.Default);
        string? viewPath = call.GetValue(_saveCamera);
        using PendingFile? view = viewPath is null ? null : new(viewPath, inputs);
        using PendingFile? map = stMap is null ? null : StMapFile.Prepare(stMap, inputs);
        using var remap =
            new Remap(lens, View(call, lens, input?.ShownWidth ?? lens.Width), call.GetValue(Common.Threads));
        if (map is not null)
            StMapFile.Write(remap, map);
        view?.Write(CameraFile.Format(remap.To, viewPath!));
        Interruption.Token.ThrowIfCancellationRequested();
        if (input is not null)
        {
            using var frames = new Remapped(input, remap);
            var summary = new RunSummary();
            Terminal.WithProgress("Undistorting", input.FrameCount, step => FramePipeline.Run(frames, _ =>
            {
                summary.Add([]);
                step();
            }, output, Interruption.Token));
            output!.Complete();
            summary.Report(input);
        }

        map?.Commit();
        view?.Commit();
    }

    private Lens View(ParseResult call, Lens lens, int shownWidth)
    {
        if (call.GetValue(_panorama))
        {
            // As sharp as the middle of the picture.
            int rows = Math.Min((int)(Math.PI * lens.Intrinsics.Fx / 2) * 2, WidestPanorama / 2);
            (int across, int down) = call.GetValue(_resolution) ?? (2 * rows, rows);
            return new PanoramaLens(across, down);
        }

        (int width, int height) = call.GetValue(_resolution) ?? (shownWidth, lens.Height);
        Vec2 middle = new((lens.Width - 1) / 2.0, (lens.Height - 1) / 2.0);
        Vec2 toRim = width >= height ? new(lens.Width / 2.0, 0) : new(0, lens.Height / 2.0);
        double own = double.RadiansToDegrees(
            new[] { middle + toRim, middle - toRim }.Sum(rim => lens.Unproject(rim).AngleTo(lens.Unproject(middle))));
        return PinholeLens.FromFieldOfView(
            width, height, call.GetValue(_field) ?? double.MinNumber(own, WidestByDefault));
    }

    private sealed class Remapped(MediaReader input, Remap remap) : FrameSource
    {
        private Frame? _source;

        public override bool Read([NotNullWhen(true)] ref Frame? frame)
        {
            if (!input.Read(ref _source))
                return false;
            if ((_source.Width, _source.Height) != (remap.From.Width, remap.From.Height))
                throw new InputException(
                    $"{_source.File ?? input.Name} is {_source.Width}×{_source.Height}, after pictures of "
                    + $"{input.Width}×{input.Height}. Undistort one size at a time.");
            remap.Apply(_source, frame = Frame.Reuse(ref frame, remap.To.Width, remap.To.Height, _source.Format));
            return true;
        }
    }
}
