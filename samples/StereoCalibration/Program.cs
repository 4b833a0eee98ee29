// Calibrates a stereo pair from two folders of photos that go together by order, and writes its rig and a report.
// Print a target with `overlens marker print chessboard:9x6:25mm -o target.pdf`, photograph it 10 to 20 times, and:
//   dotnet run --project samples/StereoCalibration -- left right chessboard:9x6:25mm rig.yml
using Overlens;
using Overlens.Calibration;
using Overlens.Formats;
using Overlens.Media;

if (args is not [string left, string right, string target, string rigPath])
{
    Console.Error.WriteLine("Usage: StereoCalibration LEFT RIGHT TARGET RIG");
    return 2;
}

try
{
    using var footage = new CalibrationFootage(TargetSpec.Parse(target), left, right);
    foreach (string warning in footage.Warnings)
        Warn(warning);

    // An output that can't be written is refused here, before the long search.
    using var files = new CalibrationFiles(footage, rigPath, report: Path.ChangeExtension(rigPath, ".html"));
    CameraCalibration result = footage.Search(Warn).Solve(warn: Warn);
    files.Save(result);

    StereoFit pair = result.Stereo!;
    Console.WriteLine(
        $"{pair.Pairs} pairs fit to {pair.Rms:F2} px. The cameras are {1000 * pair.Rig.Baseline:F1} mm apart.");
    foreach ((string side, LensFit camera) in new[] { ("Left", pair.Left), ("Right", pair.Right) })
        Console.WriteLine($"{side}: {camera.Grade}. {string.Join(' ', camera.Advice)}");
    foreach (string advice in pair.Advice)
        Console.WriteLine(advice);
    return 0;
}
catch (Exception error) when (error is InputException or IOException)
{
    Console.Error.WriteLine(error.Message);
    return 2;
}

static void Warn(string warning) => Console.Error.WriteLine(warning);
