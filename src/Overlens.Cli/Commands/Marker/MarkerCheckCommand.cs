using System.CommandLine;
using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Markers;
using Overlens.Media;
using Overlens.Tracking;

namespace Overlens.Cli.Commands;

internal sealed class MarkerCheckCommand : Command
{
    private static readonly string[] Verdicts = ["unusable", "poor", "weak", "good", "very good", "excellent"];

    private readonly Argument<string> _picture = new("PICTURE") { Description = "A picture, or a folder of them." };

    private readonly Option<string> _output =
        Common.Output(
            "FILE", "An image to write, green where the picture has detail and red where not.", required: false);

    public MarkerCheckCommand()
        : base("check", Common.Describe(
            "Say how well a picture will track, and why.", "marker check poster.jpg -o detail.png"))
    {
        Arguments.Add(_picture);
        this.AddOptions(_output);
        SetAction(Run);
    }

    private void Run(ParseResult call)
    {
        (string spec, string? output) = (call.GetRequiredValue(_picture), call.GetValue(_output));
        Trackable pictures = MarkerSpec.LoadWith(new SceneMedia(), spec);
        if (output is not null && Directory.Exists(spec))
            throw new InputException(
                $"-o draws the detail of one picture, and {spec} is a folder. Name one of its files.");

        // This only makes sure that the output is not the picture itself.
        if (output is not null)
            new PendingFile(output, [.. MarkerSpec.Files(spec)]).Dispose();
        foreach (PictureCheck check in PictureCheck.All(pictures))
        {
            Interruption.Token.ThrowIfCancellationRequested();
            Console.WriteLine($"{check.Name}: {check.Stars} of 5, {Verdicts[check.Stars]}.");
            Console.WriteLine(
                $"  Found in {check.Found} of {check.Tried} trial views of 100 to 220 px and up to 60° of tilt"
                + (check.Found > 0 ? $", within {check.Error:0.00} px as a rule." : "."));
            foreach (string reason in check.Reasons)
                Console.WriteLine($"  {reason}");
            if (output is null)
                continue;
            using Frame detail = check.DrawDetail();
            ImageFile.Save(detail, output);
        }
    }
}
