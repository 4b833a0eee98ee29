using System.CommandLine;
using Overlens.Formats;
using Overlens.Lenses;
using Overlens.Media;
using Overlens.Pipeline;
using Overlens.Scenes;
using Overlens.Tracking;

namespace Overlens.Cli.Commands;

internal sealed class AugmentCommand : Command
{
    private readonly Option<string> _output = Common.Output("OUTPUT", "A video, an image, a folder, or - for Y4M.");
    private readonly Option<string> _poses =
        new("--poses") { HelpName = "FILE", Description = "Poses in track's format, in place of tracking." };
    private readonly Option<bool> _showCube = new("--show-cube")
    {
        Description = "Show how each frame is folded around mirrors and glass, and the unfolded cube.",
    };

    public AugmentCommand()
        : base("augment", Common.Describe(
            "Draw objects on the markers, bent as the lens bends the picture.",
            "augment clip.mp4 --markers DICT_6X6_250 --size 80mm --camera camera.yml -o out.mp4"))
    {
        Arguments.Add(Common.Input);
        this.AddOptions(
        [
            _output, .. SceneOptions.All, .. StyleOptions.All, Common.Camera, _poses, Common.Independent,
            Common.Inverted,
            Common.FrameRate, RendererChoice.Kind, RendererChoice.Warping, _showCube,
        ]);
        SetAction(Run);
    }

    private void Run(ParseResult call)
    {
        Scene scene = call.LoadScene();
        List<string> files = [.. call.InputFiles(scene, _poses)];
        Styles.Style? style = call.LoadStyle(files);
        using TrackReader? poses = call.GetValue(_poses) is { } file ? TrackReader.Open(file) : null;
        using MediaReader input = call.OpenInput();
        Lens? lens = call.LoadLens(input);
        using RendererChoice drawing = RendererChoice.Open(call);
        using FrameSink output = MediaWriter.Create(call.GetRequiredValue(_output), input, [.. files]);
        using var augmenter = new Augmenter(lens, scene, call.TrackerOptions(), drawing.Renderer) { Style = style };
        drawing.Renderer.ShowsFolds = call.GetValue(_showCube);
        using FrameSource frames = input.InColor();
        var summary = new RunSummary();
        Terminal.WithProgress("Augmenting", input.FrameCount, step => FramePipeline.RunInSteps(frames, frame =>
        {
            ReadOnlySpan<Marker> markers = poses is null ? augmenter.Tracker.Track(frame) : poses.Read(summary.Frames);
            augmenter.Begin(frame, markers);
            summary.Add(markers);
            step();
        }, augmenter.Finish, output, Interruption.Token));
        output.Complete();

        summary.Report(input, poses is null ? augmenter.Tracker : null);
        if (poses is not null)
            CheckPoses(call.GetValue(_poses)!, poses, scene, summary.Frames);
    }

    private static void CheckPoses(string file, TrackReader poses, Scene scene, int frames)
    {
        string[] wanted = [.. scene.Targets().Select(target => target.Markers.Name).Distinct()];
        if (!poses.Families.Any(family =>
            family.Length == 0 || wanted.Contains(family, StringComparer.OrdinalIgnoreCase)))
            Terminal.Warn($"'{file}' has no pose of {string.Join(" or ", wanted)}, so nothing was drawn on a marker.");
        else if (poses.FrameCount != frames)
            Terminal.Warn(
                $"'{file}' has poses for {Terminal.Count(poses.FrameCount, "frame")}, and the input has {frames}.");
    }
}
