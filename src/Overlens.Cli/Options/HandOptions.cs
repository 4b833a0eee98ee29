using System.CommandLine;
using Overlens.Formats;

namespace Overlens.Cli;

/// <summary>The options that give a tracker's or a robot's poses of the camera.</summary>
internal static class HandOptions
{
    private static readonly Option<string> Hand = new("--hand")
    {
        HelpName = "POSES",
        Description = "For a tracked camera: 4×4 matrices that take its carrier to the tracker's frame, one for each "
            + "picture, in a file or a folder.",
    };

    private static readonly Option<string> Base = new("--base")
    {
        HelpName = "POSES",
        Description = "The same for the target's or the patient's carrier, if that moves too.",
    };

    private static readonly Option<string> Unit = new Option<string>("--pose-unit")
    {
        Description = "The poses' unit of length. By default m, or that of the calibration in the camera file.",
    }.OneOf("m", "mm");

    public static Option[] All { get; } = [Hand, Base, Unit];

    public static HandPoses? Poses(ParseResult call) =>
        Given(call) is { } hand ? HandPoses.Load(hand, call.GetValue(Base), Metres(call) ?? 1) : null;

    public static TrackedCamera? Camera(ParseResult call) => Given(call) is not { } hand ? null : new(
        call.GetValue(Common.Camera)
            ?? throw new InputException("--hand needs --camera, with the file that 'calibrate --hand' wrote."),
        hand, call.GetValue(Base), Metres(call));

    private static string? Given(ParseResult call) =>
        call.GetValue(Hand) ?? ((call.GetValue(Base) ?? call.GetValue(Unit)) is null
            ? null
            : throw new InputException("--base and --pose-unit go with --hand, the poses of the camera's carrier."));

    private static double? Metres(ParseResult call) =>
        call.GetValue(Unit) switch { "mm" => 0.001, "m" => 1, _ => null };
}
