using System.CommandLine;
using Overlens.Desktop;

namespace Overlens.Cli;

/// <summary>The options that choose a camera's mode, and the camera that a call names.</summary>
internal static class CameraOptions
{
    public const string Kinds = "its number or name, a video, or a pipe of Y4M";

    public static Option<(int Width, int Height)?> Size { get; } = new("--camera-size")
    {
        HelpName = "WxH",
        Description = "The size of the camera's pictures; its largest by default.",
        CustomParser = result =>
            OptionValues.ParseSize(result.Tokens[0].Value)
                ?? OptionValues.Refuse<(int, int)?>(result, "a size such as 1920x1080"),
    };

    public static Option<double?> Rate { get; } = new("--camera-rate")
    {
        HelpName = "RATE",
        Description = "The camera's frames a second; its highest by default.",
        CustomParser = result => OptionValues.Positive(result, "a positive number, such as 30"),
    };

    public static LiveSourceOptions Mode(ParseResult call) =>
        new() { CameraSize = call.GetValue(Size), CameraRate = call.GetValue(Rate) };

    /// <summary>A device, or a pipe or video that stands in for one.</summary>
    public static LiveSource Open(ParseResult call, string choice) =>
        choice == "-" || (File.Exists(choice) && !choice.All(char.IsAsciiDigit))
            ? LiveSource.Open(choice)
            : LiveSource.OpenCamera(choice, Mode(call));
}
