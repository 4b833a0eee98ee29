using System.CommandLine;
using Overlens.Desktop;
using Overlens.Formats;

namespace Overlens.Cli;

/// <summary>The options that choose a camera's mode, and the camera that a call names.</summary>
internal static class CameraOptions
{
    public const string Kinds = "its number or name, a video, or a pipe of Y4M";

    public static Option<(int Width, int Height)?> Size { get; } = new("--camera-size")
    {
        HelpName = "WxH",
        Description = "The size of the camera's pictures. By default a fluent one near 1920x1080 or the calibration's; "
            + "for display capture, the largest.",
        CustomParser = result =>
            OptionValues.ParseSize(result.Tokens[0].Value)
                ?? OptionValues.Refuse<(int, int)?>(result, "a size such as 1920x1080"),
    };

    public static Option<double?> Rate { get; } = new("--camera-rate")
    {
        HelpName = "RATE",
        Description = "The camera's frames a second. By default about 30; with --camera-size and for display capture, "
            + "the highest.",
        CustomParser = result => OptionValues.Positive(result, "a positive number, such as 30"),
    };

    public static LiveSourceOptions Mode(ParseResult call) =>
        new() { CameraSize = call.GetValue(Size), CameraRate = call.GetValue(Rate) };

    /// <summary>The same, leaning to a mode that the calibration in this file is good for.</summary>
    public static LiveSourceOptions Mode(ParseResult call, string? calibration)
    {
        try
        {
            return Mode(call) with { CameraLens = calibration is null ? null : CameraFile.Load(calibration) };
        }
        catch (InputException)
        {
            // A file without a size is taken to be for the largest. Any other fault is told when the lens is loaded.
            return Mode(call) with { PrefersLargest = true };
        }
    }

    /// <summary>A device, or a pipe or video that stands in for one.</summary>
    public static LiveSource Open(string choice, Func<LiveSourceOptions> mode) =>
        choice == "-" || (File.Exists(choice) && !choice.All(char.IsAsciiDigit))
            ? LiveSource.Open(choice)
            : OpenDevice(choice, mode());

    /// <summary>Opens a camera, and says which and in what mode.</summary>
    public static LiveSource OpenDevice(string choice, LiveSourceOptions options, CancellationToken stop = default)
    {
        LiveSource camera = LiveSource.OpenCamera(choice, options, stop);
        Terminal.Say($"Using {camera.Name}: {camera.CameraMode}.");
        return camera;
    }
}
