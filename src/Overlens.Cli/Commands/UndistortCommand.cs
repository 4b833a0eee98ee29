using System.CommandLine;
using Overlens.Formats;
using Overlens.Lenses;
using Overlens.Media;
using Overlens.Pipeline;

namespace Overlens.Cli.Commands;

internal sealed class UndistortCommand : Command
{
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
        Lens lens = input?.LoadLens(camera, Terminal.Warn) ?? CameraFile.Load(camera, Terminal.Warn);
        string[] inputs = [camera, .. input?.Files ?? []];
        using var remap =
            new Remap(lens, View(call, lens, input?.ShownWidth ?? lens.Width), call.GetValue(Common.Threads));
        using MediaReader? frames = input?.Through(remap);
        using FrameSink? output = frames is null ? null : MediaWriter.Create(target!, frames, camera);
        string? viewPath = call.GetValue(_saveCamera);
        using PendingFile? view = viewPath is null ? null : new(viewPath, inputs);
        using PendingFile? map = stMap is null ? null : new(stMap, inputs);
        if (map is not null)
            StMapFile.Write(remap, map);
        view?.Write(CameraFile.Format(remap.To, viewPath!));
        Interruption.Token.ThrowIfCancellationRequested();
        if (frames is not null)
        {
            var summary = new RunSummary();
            Terminal.WithProgress("Undistorting", frames.FrameCount, step => FramePipeline.Run(frames, _ =>
            {
                summary.Add([]);
                step();
            }, output, Interruption.Token));
            output!.Complete();
            summary.Report(frames);
        }

        map?.Commit();
        view?.Commit();
    }

    private Lens View(ParseResult call, Lens lens, int shownWidth)
    {
        if (call.GetValue(_panorama))
            return call.GetValue(_resolution) is var (across, down) ? new(across, down) : PanoramaLens.Like(lens);
        (int width, int height) = call.GetValue(_resolution) ?? (shownWidth, lens.Height);
        return call.GetValue(_field) is { } degrees
            ? PinholeLens.FromFieldOfView(width, height, degrees)
            : PinholeLens.Like(lens, width, height);
    }
}
