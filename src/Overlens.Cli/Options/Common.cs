using System.CommandLine;
using Overlens.Formats;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Media;
using Overlens.Tracking;

namespace Overlens.Cli;

/// <summary>The arguments that several commands share, and what they stand for.</summary>
internal static class Common
{
    private const double HighestFrameRate = 10_000;

    public static Option<bool> Verbose { get; } =
        new("--verbose") { Description = "Show where an error came from.", Recursive = true };

    public static Option<int> Threads { get; } = new("--threads")
    {
        Description = "The most worker threads; one a processor by default.",
        HelpName = "N",
        Recursive = true,
        CustomParser = result => OptionValues.Whole(result, 1, int.MaxValue) ?? 0,
    };

    public static Argument<string> Input { get; } = new("INPUT")
    {
        Description = "A video, an image, a folder of images, or - for Y4M on standard input.",
    };

    public static Option<double?> FrameRate { get; } = new("--fps")
    {
        Description = "Frames a second of a folder of images; 30 by default.",
        HelpName = "RATE",
        CustomParser = result => OptionValues.Positive(result, "a positive number, such as 29.97", HighestFrameRate),
    };

    public static Option<string[]> Markers { get; } = new("--markers")
    {
        Description = "A family such as DICT_6X6_250, or tag36h11@0.2 for a border of that share of the side; a board "
            + "such as charuco:5x7:40mm:20mm:DICT_6X6_250 or aprilgrid:6x6:88mm:0.3; a marker or board file; "
            + "a picture or a folder of them; or auto to find out. May be given several times.",
        HelpName = "SPEC",
    };

    public static Option<string[]> Size { get; } = new("--size")
    {
        Description = "The side of the black square, or a picture's width: 0.08, 80mm, 8cm or 3in; 0.1 by default. "
            + "Give it again as 7=40mm or 0-3=8cm for ids that have their own.",
        HelpName = "[IDS=]LENGTH",
    };

    public static Option<string> Camera { get; } = new("--camera")
    {
        Description = "The camera's calibration, from OpenCV, ROS or ARToolKit. "
            + "Without it a pinhole is assumed, of 60° until tilted views tell better.",
        HelpName = "FILE",
    };

    public static Option<bool> Independent { get; } = new("--independent")
    {
        Description = "Treat the frames as unrelated stills: no search window, smoothing or history.",
    };

    public static Option<bool> World { get; } = new("--world")
    {
        Description = "Track the room too, so that things stay when their marker leaves the view. Without --markers "
            + "they stand on the main plane.",
    };

    public static Option<bool> Inverted { get; } =
        new("--inverted") { Description = "Also find markers that are printed white on black." };

    public static Option<string> Output(string name, string description, bool required = true) =>
        new("--output", "-o") { HelpName = name, Description = description, Required = required };

    /// <summary>A command's description with an example under it.</summary>
    public static string Describe(string purpose, string example) => $"{purpose}\nExample: overlens {example}";

    /// <summary>In the order in which the help lists them.</summary>
    public static void AddOptions(this Command command, params IEnumerable<Option> options)
    {
        foreach (Option option in options)
            command.Options.Add(option);
    }

    public static bool IsAuto(string spec) => spec.Equals("auto", StringComparison.OrdinalIgnoreCase);

    /// <summary>The specs, each once, with families in place of <c>auto</c>.</summary>
    public static IEnumerable<string> Spelt(string[] specs) =>
        specs.SelectMany(spec => IsAuto(spec) ? MarkerFamily.SurveyNames : [spec]).Distinct();

    extension(ParseResult call)
    {
        public bool HasSize() => call.GetValue(Size) is { Length: > 0 };

        /// <summary>The sizes, whose ids must be some of those that are sought.</summary>
        public MarkerSizes Sizes(IReadOnlyCollection<Trackable> sought)
        {
            var sizes = new MarkerSizes(call.GetValue(Size) ?? []);
            sizes.RequireIdsIn(sought);
            return sizes;
        }

        /// <summary>What --markers names, or with --world alone the ground.</summary>
        public string[] Specs() =>
            call.GetValue(Markers) is { Length: > 0 } specs ? specs : call.GetValue(World) ? ["ground"] : [];

        public MarkerTarget[] Targets()
        {
            Trackable[] sought =
                [.. Spelt(call.Specs()).Select(spec => MarkerSpec.LoadWith(new SceneMedia(), spec))
                    .Distinct()];
            return sought.Length == 0 ? [] : [.. sought.SelectMany(call.Sizes(sought).Targets)];
        }

        public TrackerOptions TrackerOptions() =>
            new()
            {
                Independent = call.GetValue(Independent),
                WhiteOnBlack = call.GetValue(Inverted),
                EstimateFocalLength = true,
                World = call.GetValue(World),
                Threads = call.GetValue(Threads),
                Survey = (call.GetValue(Markers) ?? []).Any(IsAuto),
            };

        public MediaReader OpenInput() => MediaReader.Open(call.GetRequiredValue(Input), call.GetValue(FrameRate));

        public Lens? LoadLens(MediaReader footage) => call.LoadLens(footage.LoadLens);

        public Lens? LoadLens(Func<string, Action<string>, Lens> forFootage)
        {
            if (call.GetValue(Camera) is { } file)
                return forFootage(file, Terminal.Warn);
            Terminal.Warn(
                "No --camera was given, so a 60° pinhole is assumed until tilted views give the focal length. "
                + "Poses will be approximate.");
            return null;
        }

        /// <summary>Every file that the call reads, none of which an output may replace.</summary>
        public string[] InputFiles(params Option<string>[] others) =>
        [
            .. others.Append(Camera).Select(option => call.GetValue(option))
                .Concat((call.GetValue(Markers) ?? []).Where(spec => !IsAuto(spec)).SelectMany(MarkerSpec.Files))
                .Append(call.GetValue(Input)).OfType<string>().Where(Path.Exists)
                .SelectMany(path => Directory.Exists(path) ? Directory.GetFiles(path) : [path]),
        ];
    }
}
