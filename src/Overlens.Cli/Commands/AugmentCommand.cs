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
            _output, .. SceneOptions.All, .. StyleOptions.All, Common.Camera, _poses, .. HandOptions.All,
            .. DepthOptions.All, Common.Independent, Common.Inverted, Common.FrameRate, RendererChoice.Kind,
                RendererChoice.Warping,
            _showCube,
        ]);
        SetAction(Run);
    }

    private void Run(ParseResult call)
    {
        TrackedCamera? tracked = HandOptions.Camera(call);
        if (tracked is not null && call.GetValue(_poses) is not null)
            throw new InputException("--hand and --poses both say where things are. Give one of them.");
        Scene scene = call.LoadScene(tracked);
        MarkerTarget[] anchors = [.. scene.Targets()];
        DepthReader? depth = DepthOptions.Open(call);
        List<string> files = [.. call.InputFiles(scene, _poses), .. tracked?.Poses.Files ?? [], .. depth?.Files ?? []];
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
            ReadOnlySpan<Marker> markers = tracked is not null ? tracked.Read(summary.Frames, frame, anchors)
                : poses is not null ? poses.Read(summary.Frames)
                : augmenter.Tracker.Track(frame);
            augmenter.FocalLength = poses?.FocalLength(frame.Width);
            augmenter.Depth = depth?.Read();
            depth?.Check(augmenter.Tracker.Markers, frame);
            augmenter.Begin(frame, markers);
            summary.Add(tracked is null ? markers : []);
            step();
        }, augmenter.Finish, output, Interruption.Token));
        if (depth?.Complete() is { } doubt)
            Terminal.Warn(doubt);
        output.Complete();

        summary.Report(input, poses is null && tracked is null ? augmenter.Tracker : null);
        if (tracked is not null)
            CheckLog(tracked.Poses, anchors, summary.Frames);
        if (poses is not null)
            CheckPoses(call.GetValue(_poses)!, poses, scene, summary.Frames);
    }

    private static void CheckLog(HandPoses log, MarkerTarget[] anchors, int frames)
    {
        if (anchors.Length == 0)
            Terminal.Warn(
                "The scene has no anchor, so nothing follows the poses. Put its nodes under one on \"base\".");
        if (log.BaseFromHand.Count != frames)
            Terminal.Warn($"There are {log.BaseFromHand.Count} poses for {Terminal.Count(frames, "frame")}. They go "
                + "together by order, so the drawing may be out of step.");
        if (log.BaseFromHand.Take(frames).Count(pose => pose is null) is > 0 and var lost)
            Terminal.Warn($"The tracker had no pose in {Terminal.Count(lost, "frame")}, so nothing is drawn there.");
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
