using Overlens.Formats;
using Overlens.Geometry;

namespace Overlens.Tests.Calibration;

public class TargetSpecTests
{
    [Theory]
    [InlineData(" Chessboard:4X6:3cm", "chessboard:4x6:30mm", 24, 2)]
    [InlineData("chessboard:9x6:1in", "chessboard:9x6:25.4mm", 54, 1)]
    [InlineData("chessboard:6x6:0.03", "chessboard:6x6:30mm", 36, 4)]
    [InlineData("chessboard:7x7:30mm", "chessboard:7x7:30mm", 49, 2)]
    [InlineData("circles:6×6:30mm", "circles:6x6:30mm", 36, 4)]
    [InlineData("acircles:3x11:1mm", "acircles:3x11:1mm", 33, 1)]
    [InlineData("acircles:3x10:1mm", "acircles:3x10:1mm", 30, 2)]
    [InlineData("charuco:5x7:40mm:2cm:dict_6x6_250", "charuco:5x7:40mm:20mm:DICT_6X6_250", 24, 1)]
    [InlineData("charuco:5x6:40mm:20mm:tag36h11:LEGACY", "charuco:5x6:40mm:20mm:tag36h11:legacy", 20, 1)]
    public void ASpecComesBackInItsUsualSpelling(string typed, string usual, int points, int symmetries)
    {
        var target = TargetSpec.Parse(typed);
        Assert.Equal((usual, points, symmetries), (target.ToString(), target.Points.Count, target.Symmetries.Count));
        Assert.Equal(Enumerable.Range(0, points), target.Symmetries[0]);
    }

    [Fact]
    public void AsymmetricRowsAreSetInAsOpenCvsAre() => Assert.Equal(
        [new(0, 0, 0), new(2, 0, 0), new(1, 1, 0), new(3, 1, 0), new(0, 2, 0), new Vec3(2, 2, 0)],
        TargetSpec.Parse("acircles:2x3:1m").Points);

    [Theory]
    [InlineData("", "not a calibration target")]
    [InlineData("chessboard:4x6", "not a calibration target")]
    [InlineData("chessboard:4x6:30mm:20mm:DICT_4X4_50", "not a calibration target")]
    [InlineData("charuco:5x7:40mm", "not a calibration target")]
    [InlineData("chessboard:1x6:30mm", "from 2x2 to 200x200")]
    [InlineData("circles:999999999x6:30mm", "from 2x2 to 200x200")]
    [InlineData("circles:4x6:0", "more than zero")]
    [InlineData("charuco:5x7:20mm:40mm:DICT_4X4_50", "square's side first")]
    [InlineData("charuco:11x11:40mm:20mm:DICT_4X4_50", "needs 60 markers")]
    [InlineData("charuco:5x7:40mm:20mm:tagStandard41h12", "black border")]
    public void AWrongSpecIsExplained(string spec, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => TargetSpec.Parse(spec)).Message);
}
