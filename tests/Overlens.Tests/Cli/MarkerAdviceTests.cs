using OpenCvSharp;
using Overlens.Media;

namespace Overlens.Tests.Cli;

public sealed class MarkerAdviceTests : IDisposable
{
    private const string Family = "DICT_5X5_100";

    private readonly ScratchFolder _folder = new();
    private readonly Shot _shot = new(Shot.Webcam);

    [Theory]
    [InlineData(false, false, "of DICT_5X5_100: use --markers DICT_5X5_100.")]
    [InlineData(true, false, "white on black: use --markers DICT_5X5_100 --inverted.")]
    [InlineData(false, true, "only read mirrored")]
    [InlineData(true, true, "only read mirrored")]
    public void AutoTellsInvertedFromMirrored(bool inverted, bool mirrored, string advice)
    {
        Lay(i => Print.OpenCvMarker(Family, 60 + i));
        if (inverted)
            _shot.Light.ConvertTo(_shot.Light, MatType.CV_32F, -1, 255);
        if (mirrored)
            Cv2.Flip(_shot.Light, _shot.Light, FlipMode.Y);
        string said = Track("auto");
        Assert.Contains(advice, said);
        Assert.Equal((mirrored, !mirrored), (said.Contains("mirrored"), said.Contains("use --markers")));
    }

    [Theory]
    [InlineData(5)]
    [InlineData(6)]
    [InlineData(7)]
    public void AutoSaysSoWhenTheDictionaryIsNotBuiltIn(int side)
    {
        var random = new Random(side);
        Lay(_ =>
        {
            bool[] white = [.. Enumerable.Range(0, side * side).Select(_ => random.Next(2) == 0)];
            int Cell(double place) => (int)Math.Floor(place * (side + 2)) - 1;
            return Print.OpenCvMarker($"DICT_{side}X{side}_50", 0)
                .Painted(0, (u, v) => u is > 0 and < 1 && v is > 0 and < 1)
                .Painted(255, (u, v) =>
                    (uint)Cell(u) < side && (uint)Cell(v) < side && white[Cell(v) * side + Cell(u)]);
        });
        string said = Track("auto");
        Assert.Contains($"square markers of {side}×{side} cells that no built-in family has", said);
        Assert.DoesNotContain("use --markers", said);
    }

    [Fact]
    public void AnotherBorderIsNamedUntilTheSpecHasIt()
    {
        Lay(i => Print.OpenCvMarker(Family, i, border: 2));
        Assert.Contains($"{Family}@0.2222 ", Track(Family));
        Assert.DoesNotContain("border", Track($"{Family}@0.2222"));
    }

    [Fact]
    public void ABoardWhoseMarkersDoNotAddUpIsCalledThat()
    {
        Lay(i => Print.OpenCvMarker(Family, i));
        Assert.Contains("got no pose", Track($"charuco:5x7:40mm:20mm:{Family}"));
    }

    public void Dispose()
    {
        _shot.Dispose();
        _folder.Dispose();
    }

    private void Lay(Func<int, Print> print)
    {
        for (int i = 0; i < 6; i++)
            _shot.Add(print(i), Shot.At(Shot.Webcam, 120 + 200 * (i % 3), 130 + 220 * (i / 3), 90, 40 * i));
    }

    private string Track(string spec)
    {
        ImageFile.Save(_shot.Develop(), _folder["in.png"]);
        return Tool.Run(_folder, "track", "in.png", "--markers", spec).Succeeded().Errors;
    }
}
