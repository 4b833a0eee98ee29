using System.CommandLine;
using System.Runtime.InteropServices;
using Overlens.Formats;
using Overlens.Lenses;
using Overlens.Media;
using Overlens.Pipeline;
using Overlens.Tracking;

namespace Overlens.Cli.Commands;

internal sealed class TrackCommand : Command
{
    private readonly Option<string> _output =
        Common.Output("FILE", "Where the JSON lines go; standard output by default.", required: false);
    private readonly Option<bool> _events =
        new("--events") { Description = "List the markers that were found and lost in each frame." };
    private readonly Option<string> _draw =
        new("--draw") { HelpName = "OUTPUT", Description = "Also write the frames with outlines, ids and axes." };

    public TrackCommand()
        : base("track", Common.Describe(
            "Find markers and pictures, and print their corners and poses, one line of JSON a frame.",
            "track clip.mp4 --markers DICT_6X6_250 --size 80mm --camera camera.yml -o poses.jsonl"))
    {
        Arguments.Add(Common.Input);
        this.AddOptions(
            Common.Markers, Common.Camera, Common.Size, Common.World, Common.Independent, Common.Inverted,
            Common.FrameRate, _events, _draw, _output);
        SetAction(Run);
    }

    private void Run(ParseResult call)
    {
        MarkerTarget[] targets = call.Targets();
        if (targets.Length == 0)
            throw new InputException("Say which markers to look for, such as --markers DICT_6X6_250.");
        using MediaReader input = call.OpenInput();
        Lens? lens = call.LoadLens(input);
        using var tracker = new Tracker(lens, targets, call.TrackerOptions());
        string path = call.GetValue(_output) ?? "-";
        using var file = new PendingFile(path, path == "-" ? [] : call.InputFiles());
        PendingFile.RequireDistinct(path, call.GetValue(_draw));
        using FrameSink? drawn = call.GetValue(_draw) is { } video
            ? MediaWriter.Create(video, input, call.InputFiles())
            : null;
        using FrameSource colored = input.InColor();
        var summary = new RunSummary();
        List<Marker> found = [], lost = [];
        if (call.GetValue(_events))
        {
            tracker.Found += (_, marker) => found.Add(marker);
            tracker.Lost += (_, marker) => lost.Add(marker);
        }

        using (Stream stream = file.OpenWrite())
        using (var writer = new TrackWriter(stream))
        {
            // A bar would be torn up by lines going to the same terminal.
            Terminal.WithProgress(
                "Tracking", path == "-" && !Console.IsOutputRedirected ? 0 : input.FrameCount, step =>
                    FramePipeline.Run(drawn is null ? input : colored, frame =>
                    {
                        found.Clear();
                        lost.Clear();
                        ReadOnlySpan<Marker> markers = tracker.Track(frame);
                        (writer.EstimatedLens, writer.CameraFromWorld) =
                            (tracker.EstimatedLens, tracker.CameraFromWorld);
                        writer.Write(
                            summary.Frames, frame.Time, markers, CollectionsMarshal.AsSpan(found),
                            CollectionsMarshal.AsSpan(lost));
                        summary.Add(markers);
                        if (drawn is not null)
                            MarkerDrawing.Draw(frame, markers, tracker.EstimatedLens ?? lens);
                        step();
                    }, drawn, Interruption.Token));
        }

        drawn?.Complete();
        file.Commit();
        summary.Report(input, tracker);
    }
}
