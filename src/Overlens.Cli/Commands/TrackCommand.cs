using System.CommandLine;
using System.Runtime.InteropServices;
using Overlens.Formats;
using Overlens.Media;
using Overlens.Pipeline;
using Overlens.Tracking;

namespace Overlens.Cli.Commands;

internal sealed class TrackCommand : Command
{
    private readonly Option<string> _output = Common.Output("FILE", "Where the JSON lines go; standard output by default.", required: false);
    private readonly Option<bool> _events = new("--events") { Description = "List the markers that were found and lost in each frame." };

    public TrackCommand()
        : base("track", Common.Describe(
            "Find markers and print their corners and poses, one line of JSON a frame.",
            "track clip.mp4 --markers DICT_6X6_250 --size 80mm --camera camera.yml -o poses.jsonl"))
    {
        Arguments.Add(Common.Input);
        foreach (Option option in (Option[])[Common.Markers, Common.Camera, Common.Size, Common.Independent, Common.Inverted, Common.FrameRate, _events, _output])
            Options.Add(option);
        SetAction(Run);
    }

    private void Run(ParseResult call)
    {
        MarkerTarget[] targets = call.Targets();
        if (targets.Length == 0)
            throw new InputException("Say which markers to look for, such as --markers DICT_6X6_250.");
        using MediaReader input = call.OpenInput();
        using var tracker = new Tracker(call.LoadLens(input), targets, call.TrackerOptions());
        using PendingFile? file = call.GetValue(_output) is { } path and not "-" ? new(path, call.InputFiles()) : null;
        RunSummary summary = call.StartSummary();
        List<Marker> found = [], lost = [];
        if (call.GetValue(_events))
        {
            tracker.Found += (_, marker) => found.Add(marker);
            tracker.Lost += (_, marker) => lost.Add(marker);
        }

        using (Stream stream = file is null ? Console.OpenStandardOutput() : File.OpenWrite(file.TemporaryPath))
        using (var writer = new TrackWriter(stream))
        {
            // A bar would be torn up by lines going to the same terminal.
            Terminal.WithProgress("Tracking", file is null && !Console.IsOutputRedirected ? 0 : input.FrameCount, step =>
                FramePipeline.Run(input, frame =>
                {
                    found.Clear();
                    lost.Clear();
                    ReadOnlySpan<Marker> markers = tracker.Track(frame);
                    writer.Write(summary.Frames, frame.Time, markers, CollectionsMarshal.AsSpan(found), CollectionsMarshal.AsSpan(lost));
                    summary.Add(markers, tracker.MirroredCount);
                    step();
                }, null, Interruption.Token));
        }

        file?.Commit();
        summary.Report(input, targets);
    }
}
