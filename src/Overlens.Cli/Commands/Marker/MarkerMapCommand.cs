using System.CommandLine;
using Overlens.Calibration;
using Overlens.Formats;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Media;
using Overlens.Pipeline;
using Overlens.Tracking;

namespace Overlens.Cli.Commands;

internal sealed class MarkerMapCommand : Command
{
    private readonly Option<string> _output = Common.Output("FILE", "The board file to write.");

    public MarkerMapCommand()
        : base("map", Common.Describe(
            "Measure where markers stand from photos or a video of them, and write a board file.",
            "marker map photos --markers DICT_6X6_250 --size 80mm --camera camera.yml -o board.json"))
    {
        Arguments.Add(Common.Input);
        this.AddOptions(Common.Markers, Common.Size, Common.Camera, Common.Inverted, _output);
        SetAction(Run);
    }

    /// <summary>A file's path is given from the board's folder.</summary>
    private static string FromBoard(string spec, string board) => MarkerSpec.Files(spec).Any()
        ? Path.GetRelativePath(Path.GetDirectoryName(Path.GetFullPath(board))!, spec)
            .Replace(Path.DirectorySeparatorChar, '/')
        : spec;

    private void Run(ParseResult call)
    {
        MarkerTarget[] targets = call.Targets();
        if (targets.Length == 0 || call.Specs().Any(Common.IsAuto)
            || targets.Any(target => target.Markers is not MarkerFamily))
            throw new InputException("Name the markers' family or the pictures, such as --markers DICT_6X6_250.");
        if (call.GetValue(Common.Camera) is null || !call.HasSize())
            throw new InputException("A map needs --camera, from overlens calibrate, and the markers' --size.");
        using MediaReader input = call.OpenInput();
        (Lens lens, string path) = (call.LoadLens(input)!, call.GetRequiredValue(_output));
        using var file = new PendingFile(path, call.InputFiles());
        using var tracker = new Tracker(lens, targets, call.TrackerOptions() with { Independent = true });
        (var mapper, var summary) = (new MarkerMapper(targets), new RunSummary());
        Terminal.WithProgress("Finding markers", input.FrameCount, step => FramePipeline.Run(input, frame =>
        {
            summary.Add(tracker.Track(frame));
            mapper.Add(tracker.Markers, lens.For(frame));
            step();
        }, null, Interruption.Token));
        summary.Report(input, tracker);

        IReadOnlyList<MappedMarker> mapped = mapper.Solve();
        ILookup<Trackable, string> specs =
            call.Specs().ToLookup(spec => MarkerSpec.LoadWith(new SceneMedia(), spec), spec => FromBoard(spec, path));
        file.Write(BoardText.Of(mapped.Select(one => one.Marker), family => specs[family].First()));
        file.Commit();
        foreach ((BoardMarker marker, int views, double error) in mapped)
            Terminal.Say($"{marker.Family} id {marker.Id}: {error:F2} px in {Terminal.Count(views, "view")}");
        Terminal.Say($"Wrote {path}: {Terminal.Count(mapped.Count, "marker")}. Track it with --markers {path}.");
        foreach (string warning in mapper.Warnings)
            Terminal.Warn(warning);
    }
}
