using System.CommandLine;
using Overlens.Desktop;
using Overlens.Media;
using Overlens.Media.Files;
using Overlens.Media.Video;
using Overlens.Pipeline;

namespace Overlens.Cli;

/// <summary>What <c>live</c> looks at: a camera, a stream, a pipe or a file, read on a thread of its own.</summary>
internal sealed class LiveInput : IDisposable
{
    /// <summary>
    /// Between attempts to get a camera or a stream back: soon enough for a person who has just plugged it in.
    /// </summary>
    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(500);

    private static readonly Argument<string?> Source = new("INPUT")
    {
        Description =
            "A video, an image, a folder, a stream's URL, or - for Y4M on standard input. Without it, a camera.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private static readonly Option<string> Device = new("--device")
    {
        HelpName = "CAMERA",
        Description = "The camera's number or name, as --list has it; the first by default.",
    };

    private static readonly Option<bool> Once = new("--once")
    { Description = "End with the file, in place of playing it again." };

    private readonly CancellationTokenSource _closing =
        CancellationTokenSource.CreateLinkedTokenSource(Interruption.Token);
    private readonly ResumingSource? _resuming;
    private readonly int? _shownWidth;

    public LiveInput(ParseResult call)
    {
        string? input = call.GetValue(Source);
        if (input is not null
            && (call.GetValue(Device) ?? (object?)call.GetValue(LiveCamera.Size)
                ?? call.GetValue(LiveCamera.Rate)) is not null)
            throw new InputException(
                "--device, --camera-size and --camera-rate choose a camera. Leave out either them or INPUT.");

        FrameSource source;
        bool isFile = false;
        CancellationToken closing = _closing.Token;
        if (input is null)
        {
            var camera = new Camera(
                call.GetValue(Device) ?? "0", call.GetValue(LiveCamera.Size), call.GetValue(LiveCamera.Rate));
            (Name, Size) = (camera.Name, (camera.Mode.Width, camera.Mode.Height));
            source = _resuming = new(
                camera, () => new Camera(camera.LastingChoice, Size, camera.Mode.Rate), RetryPause, closing);
        }
        else if (NetworkReader.IsUrl(input))
        {
            var stream = new NetworkReader(input, closing);
            (Name, Size) = (stream.Name, (stream.Width, stream.Height));
            source = _resuming = new(stream, () => new NetworkReader(input, closing), RetryPause, closing);
        }
        else
        {
            double? rate = call.GetValue(Common.FrameRate);
            MediaReader reader = MediaReader.Open(input, rate);
            foreach (string warning in reader.Warnings)
                Terminal.Warn(warning);
            (Name, Size, _shownWidth) = (reader.Name, (reader.Width, reader.Height), reader.ShownWidth);
            isFile = input != "-" && !SpecialFile.Is(RealPath.Full(input));
            source = isFile && !call.GetValue(Once)
                ? new LoopedFile(reader, () => MediaReader.Open(input, rate))
                : reader;
        }

        Frames = new(Name, source, paced: isFile);
    }

    public string Name { get; }

    public (int Width, int Height) Size { get; }

    public (int Width, int Height) ShownSize => (_shownWidth ?? Size.Width, Size.Height);

    public NewestFrames Frames { get; }

    /// <summary>Why no frames come for now; null while they do.</summary>
    public string? Outage => _resuming?.Outage;

    public static void AddTo(Command command)
    {
        command.Arguments.Add(Source);
        command.AddOptions(Device, LiveCamera.Size, LiveCamera.Rate, Common.FrameRate, Once);
    }

    public void Dispose()
    {
        _closing.Cancel();
        Frames.Dispose();
        _closing.Dispose();
    }
}
