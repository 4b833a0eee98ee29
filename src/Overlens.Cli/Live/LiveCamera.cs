using System.CommandLine;
using Overlens.Desktop;
using Overlens.Media;
using Overlens.Media.Files;
using Overlens.Pipeline;

namespace Overlens.Cli;

/// <summary>The camera that a call names: a device, or a stream or video that stands in for one.</summary>
internal sealed record LiveCamera(string Name, int Width, int Height, FrameSource Frames) : IDisposable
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

    public static LiveCamera Open(ParseResult call, string choice)
    {
        if (choice == "-" || (File.Exists(choice) && !choice.All(char.IsAsciiDigit)))
        {
            MediaReader reader = MediaReader.Open(choice);
            bool isStream = choice == "-" || SpecialFile.Is(RealPath.Full(choice));
            return new(
                reader.Name, reader.Width, reader.Height, new NewestFrames(reader.Name, reader, paced: !isStream));
        }

        var camera = new Camera(choice, call.GetValue(Size), call.GetValue(Rate));
        return new(camera.Name, camera.Mode.Width, camera.Mode.Height, camera);
    }

    public void Dispose() => Frames.Dispose();
}
