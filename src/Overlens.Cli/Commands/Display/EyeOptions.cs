using System.CommandLine;
using System.CommandLine.Parsing;
using Overlens.Desktop;
using Overlens.Geometry;
using Overlens.Lenses;

namespace Overlens.Cli.Commands;

/// <summary>The options that make a display's eye follow a marker.</summary>
internal static class EyeOptions
{
    /// <summary>In metres or radians. No room needs more, and the renderers' single precision would suffer.</summary>
    private const double Largest = 1000;

    private static readonly Option<string> Device = new("--device")
    {
        HelpName = "CAMERA",
        Description = $"The camera that tracks a marker on the viewer: {CameraOptions.Kinds}. "
            + "It needs --camera and --markers.",
    };

    private static readonly Option<string> Calibration =
        new("--camera") { HelpName = "FILE", Description = "That camera's calibration." };

    private static readonly Option<double[]> CameraPose = new("--camera-pose")
    {
        HelpName = "RX,RY,RZ,X,Y,Z",
        Description = "That camera's turn, as axis times radians, and its place in the display's world. "
            + "By default it is the rig's left camera.",
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = result => Numbers(result, 6, "six numbers, such as 0,3.14,0,0,-1,2.5"),
    };

    private static readonly Option<double[]> Offset = new("--eye-offset")
    {
        HelpName = "X,Y,Z",
        Description = "The eye from the marker's centre, in metres along its right, its up and out of its face; "
            + "0,0,0 by default.",
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = result => Numbers(result, 3, "three numbers of metres, such as 0,-0.1,-0.03"),
    };

    public static Option[] All { get; } =
        [Device, Calibration, Common.Markers, Common.Size, CameraPose, Offset, CameraOptions.Size, CameraOptions.Rate];

    /// <summary>Starts tracking; null if the call asks for none.</summary>
    public static TrackedEye? Start(ParseResult call)
    {
        if (call.GetValue(Device) is not { } device)
        {
            return All.FirstOrDefault(option => call.GetResult(option) is { Implicit: false }) is { } stray
                ? throw new InputException(
                    $"{stray.Name} is for tracking the viewer. Name the camera that does it with --device.")
                : null;
        }

        if (call.GetValue(Calibration) is not { } file || call.Targets() is not [_, ..] targets)
            throw new InputException(
                "Tracking the viewer needs the camera's calibration and the marker, such as --camera left.yml "
                + "--markers DICT_6X6_250.");
        Pose worldFromCamera = call.GetValue(CameraPose) is [var rx, var ry, var rz, var x, var y, var z]
            ? new(new Vec3(rx, ry, rz), new(x, y, z))
            : Pose.Identity;
        Vec3 offset = call.GetValue(Offset) is [var right, var up, var forward] ? new(right, up, forward) : default;
        LiveSource camera = CameraOptions.Open(device, () => CameraOptions.Mode(call, file));
        try
        {
            Lens lens = camera.LoadLens(file, Terminal.Warn);
            return new(camera, lens, targets, worldFromCamera, offset, Terminal.Warn);
        }
        catch
        {
            camera.Dispose();
            throw;
        }
    }

    private static double[]? Numbers(ArgumentResult result, int count, string expected)
    {
        double[] numbers = [.. result.Tokens[0].Value.Split(',')
            .Select(OptionValues.NumberOrNaN)];
        return numbers.Length == count && numbers.All(number => Math.Abs(number) <= Largest)
            ? numbers
            : OptionValues.Refuse<double[]>(result, expected);
    }
}
