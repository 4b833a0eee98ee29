using System.CommandLine;
using Overlens.Formats;
using Overlens.Media;
using Overlens.Pipeline;
using Overlens.Tracking;

namespace Overlens.Cli.Commands;

internal sealed class TrackCommand : Command
{
    private readonly Option<string> _output = Common.Output("FILE", "Where the JSON lines go; standard output by default.", required: false);

    public TrackCommand()
        : base("track", Common.Describe(
            "Find markers and print their corners and poses, one line of JSON a frame.",
            "track clip.mp4 --markers DICT_6X6_250 --size 80mm --camera camera.yml -o poses.jsonl"))
    {
        Arguments.Add(Common.Input);
        foreach (Option option in (Option[])[Common.Markers, Common.Camera, Common.Size, Common.Independent, Common.FrameRate, _output])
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
        var summary = new RunSummary();
        using (Stream stream = file is null ? Console.OpenStandardOutput() : File.OpenWrite(file.TemporaryPath))
        using (var writer = new TrackWriter(stream))
        {
            // A bar would be torn up by lines going to the same terminal.
            Terminal.WithProgress("Tracking", file is null && !Console.IsOutputRedirected ? 0 : input.FrameCount, step =>
                FramePipeline.Run(input, frame =>
                {
                    writer.Write(summary.Frames, frame.Time, tracker.Track(frame));
                    summary.Add(tracker.Markers);
                    step();
                }, null, Interruption.Token));
        }

        file?.Commit();
        summary.Report(input, targets);
    }
}
