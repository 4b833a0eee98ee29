using System.CommandLine;
using Overlens.Cli.Demo;
using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Media;
using Overlens.Pipeline;
using Overlens.Scenes;

namespace Overlens.Cli.Commands;

internal sealed class DemoCommand : Command
{
    private const string DefaultFolder = "overlens-demo";

    /// <summary>The last third of the clip is in a style.</summary>
    private static int FirstStyledFrame => DemoFootage.FrameCount * 2 / 3;

    private readonly Option<string> _output =
        Common.Output("FOLDER", $"Where the files go; {DefaultFolder} by default.", required: false);

    public DemoCommand()
        : base("demo", Common.Describe(
            "Make a table-top clip through a fisheye lens, then track it and draw on it. Needs no camera or FFmpeg.",
            "demo -o my-demo"))
    {
        Options.Add(_output);
        Options.Add(RendererChoice.Kind);
        Options.Add(RendererChoice.Warping);
        SetAction(Run);
    }

    private static void LookAway(ParseResult call, DemoFolder folder, RendererChoice drawing, string extension)
    {
        using var camera = new DemoFootage(call.GetValue(Common.Threads)) { LooksAway = true };
        using var augmenter =
            new Augmenter(
                DemoFootage.Lens, SceneFile.Load(folder["room.json"]), call.TrackerOptions(), drawing.Renderer);
        using FrameSink sink = MediaWriter.Create(folder[$"room.{extension}"], DemoFootage.FrameRate);
        int frames = 0;
        Terminal.WithProgress("Looking away", DemoFootage.FrameCount, step => FramePipeline.Run(camera, frame =>
        {
            augmenter.Process(frame);
            if (frames++ == DemoFootage.FrameCount / 2)
                ImageFile.Save(frame, folder["room.png"]);
            step();
        }, sink, Interruption.Token));
        sink.Complete();
    }

    private void Run(ParseResult call)
    {
        string target = call.GetValue(_output) ?? DefaultFolder;
        using RendererChoice drawing = RendererChoice.Open(call);
        using var folder = new DemoFolder(target);
        string extension = Installation.FfmpegVersion() is null ? "y4m" : "mp4";
        string footage = $"footage.{extension}";
        CameraFile.Save(DemoFootage.Lens, folder["camera.yml"]);
        using (Frame postcard = DemoFootage.DrawPostcard())
            ImageFile.Save(postcard, folder["postcard.png"]);
        using (var camera = new DemoFootage(call.GetValue(Common.Threads)))
        using (FrameSink sink = MediaWriter.Create(folder[footage], DemoFootage.FrameRate))
        {
            Terminal.WithProgress("Filming", DemoFootage.FrameCount, step =>
                FramePipeline.Run(camera, _ => step(), sink, Interruption.Token));
            sink.Complete();
        }

        // From here on only the files are used, as in any other run.
        var summary = new RunSummary();
        Scene scene = SceneFile.Load(folder["scene.json"], new SceneMedia());
        Styles.Style cartoon = StyleFile.Load("cartoon");
        using (MediaReader input = MediaReader.Open(folder[footage]))
        using (var augmenter =
            new Augmenter(CameraFile.Load(folder["camera.yml"]), scene, call.TrackerOptions(), drawing.Renderer))
        using (FrameSink sink = MediaWriter.Create(folder[$"augmented.{extension}"], input))
        {
            Terminal.WithProgress("Augmenting", DemoFootage.FrameCount, step => FramePipeline.Run(input, frame =>
            {
                ImageFile.Save(frame, folder[$"frames/before-{summary.Frames}.jpg"]);
                augmenter.Style = summary.Frames < FirstStyledFrame ? null : cartoon;
                ImageFile.Save(augmenter.Process(frame), folder[$"frames/after-{summary.Frames}.jpg"]);
                if (summary.Frames == 0 || summary.Frames == DemoFootage.FrameCount - 1)
                    ImageFile.Save(frame, folder[summary.Frames == 0 ? "augmented.png" : "augmented.cartoon.png"]);
                summary.Add(augmenter.Tracker.Markers);
                step();
            }, sink, Interruption.Token));
            sink.Complete();
            summary.Report(input, augmenter.Tracker);
        }

        LookAway(call, folder, drawing, extension);
        folder.Commit();
        Console.WriteLine(
            $"Open {Path.Combine(target, "index.html")} to watch. "
            + "To try a change to the scene, run this in that folder:");
        Console.WriteLine($"  overlens augment {footage} --scene scene.json --camera camera.yml -o mine.{extension}");
    }
}
