using System.CommandLine;
using Overlens.Displays;
using Overlens.Imaging;
using Overlens.Media;
using Overlens.Media.Clips;
using Overlens.Media.Files;
using Overlens.Media.Video;
using Overlens.Pipeline;

namespace Overlens.Cli.Commands;

internal sealed class RenderCommand : Command
{
    private const int PreviewWidth = 1280, PreviewHeight = 960;

    private static readonly string[] PreviewNames = ["preview-corrected", "preview-uncorrected"];

    private readonly Argument<string> _folder =
        new("FOLDER") { Description = "The display, as display calibrate wrote it." };
    private readonly Option<string> _output = Common.Output("FOLDER", "Where each projector's picture or video goes.");
    private readonly Option<bool> _preview =
        new("--preview")
        {
            Description = "Also write what the viewer would see in the room, corrected and uncorrected.",
        };

    public RenderCommand()
        : base("render", Common.Describe(
            "Warp and blend a picture, a video or a scene for each projector.",
                "display render room --content panorama.jpg --eye 0,0,1.5 --preview -o frames"))
    {
        Arguments.Add(_folder);
        this.AddOptions([.. ContentOptions.All, _preview, _output]);
        SetAction(Run);
    }

    private void Run(ParseResult call)
    {
        (string path, string output) = (call.GetRequiredValue(_folder), call.GetRequiredValue(_output));
        using ContentSource source = ContentOptions.OpenContent(call);
        Displays.Display display = DisplayFolder.Load(path);

        // Projectors have square pixels and whole frames, whatever the content has.
        Clip given = source.Footage?.Clip ?? new(Ratio.DefaultRate);
        Clip clip = new(given.Rate)
        {
            Sound = given.Sound,
            Inputs = [.. given.Inputs, .. DisplayFolder.Files(display, path), .. source.Scene?.Files ?? []]
        };
        string[] names = [.. display.Projectors.Select(projector => projector.Name)
            .Concat(call.GetValue(_preview) ? PreviewNames : [])
            .Select(name => name + (source.IsVideo ? ".mp4" : ".png"))];

        using var folder = new PendingFolder(output);
        List<FrameSink> sinks = [];
        try
        {
            foreach (string file in names.Select(name => Path.Join(output, name)))
                sinks.Add(MediaWriter.Create(file, clip, FfmpegInstallation.Default));
            Draw(call, display, source, sinks);
            foreach (VideoSink video in sinks.OfType<VideoSink>())
                video.Finish();
            sinks.ForEach(sink => sink.Complete());
            folder.Commit();
        }
        finally
        {
            sinks.ForEach(sink => sink.Dispose());
        }

        foreach (string warning in source.Footage?.Warnings ?? [])
            Terminal.Warn(warning);
        Terminal.Say($"Wrote {string.Join(", ", names)} to {output}.");
    }

    private void Draw(ParseResult call, Displays.Display display, ContentSource source, List<FrameSink> sinks)
    {
        using DisplayRendererChoice choice = ContentOptions.OpenRenderer(call, display);
        (DisplayRenderer renderer, int threads) = (choice.Renderer, call.GetValue(Common.Threads));
        using DisplayPreview? preview = call.GetValue(_preview)
            ? new(display, renderer.Eye, PreviewWidth, PreviewHeight, ContentOptions.Blending(call).Gamma, threads)
            : null;
        using DisplayRenderer? uncorrected = preview is null
            ? null
            : new SoftwareDisplayRenderer(
                DisplayPreview.Uncorrected(display, renderer.Eye), threads: threads)
            { Eye = renderer.Eye };
        using var view = new Frame(PreviewWidth, PreviewHeight, PixelFormat.Rgba);
        source.Scene?.Advance(0);
        Terminal.WithProgress("Rendering", source.IsVideo ? source.Footage!.FrameCount : 1, step =>
        {
            do
            {
                Interruption.Token.ThrowIfCancellationRequested();
                IReadOnlyList<Frame> frames = renderer.Render(source.Content);
                for (int i = 0; i < frames.Count; i++)
                    sinks[i].Write(frames[i]);
                if (preview is not null)
                {
                    preview.Draw(frames, view);
                    sinks[^2].Write(view);
                    preview.Draw(uncorrected!.Render(source.Content), view);
                    sinks[^1].Write(view);
                }

                step();
            }
            while (source.Next());
        });
    }
}
