using System.Diagnostics;
using Overlens.Formats;
using Overlens.Tests.Calibration;

namespace Overlens.Tests;

[Trait("Speed", "Slow")]
public sealed class StereoCalibrationSampleTests(PhotographedPair photos) : IClassFixture<PhotographedPair>, IDisposable
{
    private const string Sample = "StereoCalibration";

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void ItWritesTheRigThatTookThePhotos()
    {
        Assert.Contains($"{PhotographedPair.Count} pairs fit", Run("chessboard:9x7:25mm").Succeeded().Output);
        Assert.Equal(["rig.html", "rig.yml"], _folder.Entries);
        PhotographedPair.AssertTrue(RigFile.Load(_folder["rig.yml"]));
    }

    [Fact]
    public void ItNamesAWrongTargetAndWritesNothing()
    {
        Outcome outcome = Run("chessboard:10x8:25mm");
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains("9x7", outcome.Errors);
        Assert.Empty(_folder.Entries);
    }

    private Outcome Run(string target)
    {
        ProcessStartInfo start = Tool.Prepare(_folder, photos.Left, photos.Right, target, "rig.yml");
        var tests = new DirectoryInfo(AppContext.BaseDirectory);
        start.ArgumentList[0] = Path.Combine(tests.Parent!.Parent!.FullName, Sample, tests.Name, Sample + ".dll");
        return Tool.Run(start);
    }
}
