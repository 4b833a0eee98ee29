using System.Text.Json.Nodes;
using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Media;

namespace Overlens.Tests.Cli;

public sealed class PictureCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public PictureCommandTests()
    {
        Directory.CreateDirectory(_folder["deck"]);
        foreach (int number in (int[])[1, 2, 10])
            ImageFile.Save(Artwork.Abstract(number).Picture, _folder[$"deck/card{number}.png"]);
        _folder.Write("deck/notes.txt", "not a picture");
        using var shot = new Shot(new PinholeLens(new(640, 480, 900, 900, 319.5, 239.5)));
        shot.Add(Artwork.Abstract(10),
            Shot.At(new PinholeLens(new(640, 480, 900, 900, 319.5, 239.5)), 320, 240, 320, tilt: 45));
        ImageFile.Save(shot.Develop(), _folder["photo.png"]);
    }

    [Theory]
    [InlineData("deck", "deck", 2)]
    [InlineData("deck/", "deck", 2)]
    [InlineData("deck/card10.png", "card10.png", 0)]
    public void APictureOrAFolderIsNamedAsMarkersAre(string spec, string family, int id)
    {
        JsonNode line = JsonNode.Parse(Run("track", "photo.png", "--markers", spec).Output)!;
        Assert.Equal((family, id), ((string)line["markers"]![0]!["family"]!, (int)line["markers"]![0]!["id"]!));
        Assert.Equal(900, (double)line["estimatedLens"]!["focal"]!, 30.0);

        Run("scene", "write", "--markers", spec, "-o", "scene.json");
        Assert.Equal(family, SceneFile.Load(_folder["scene.json"], new SceneMedia()).Targets().Single().Markers.Name);
    }

    [Fact]
    public void SavedPosesAreDrawnThroughTheFocalLengthThatTheyAreFor()
    {
        Run("track", "photo.png", "--markers", "deck", "-o", "poses.jsonl");
        Assert.Contains(
            "focal length of about", Run("augment", "photo.png", "--markers", "deck", "-o", "a.png").Errors);
        Run("augment", "photo.png", "--markers", "deck", "--poses", "poses.jsonl", "-o", "b.png");
        using Frame direct = ImageFile.Load(_folder["a.png"]), replayed = ImageFile.Load(_folder["b.png"]);
        using Frame plain = ImageFile.Load(_folder["photo.png"]).ConvertTo(direct.Format);
        Assert.InRange(Psnr.OverDrawn(direct, replayed, plain), Psnr.Agreement, double.PositiveInfinity);
    }

    [Fact]
    public void APrintHasItsTrueWidthAlsoOnABoard()
    {
        _folder.Write("board.json", """
            { "version": 1, "markers": [
              { "family": "deck/card1.png", "size": "100mm" },
              { "family": "DICT_6X6_250", "id": 4, "size": "50mm", "translation": [0.1, 0, 0] } ] }
            """);
        foreach (string[] spec in (string[][])[["deck/card1.png", "--size", "100mm"], ["board.json"]])
        {
            Run(["marker", "print", .. spec, "--dpi", "101.6", "-o", "print.png"]);
            JsonNode corners =
                JsonNode.Parse(Run("track", "print.png", "--markers", "deck").Output)!["markers"]![0]!["corners"]!;
            Assert.Equal(400, (double)corners[1]![0]! - (double)corners[0]![0]!, 1.0);
        }
    }

    [Fact]
    public void CheckRatesAPictureAndDrawsItsDetail()
    {
        Assert.Contains("5 of 5", Run("marker", "check", "deck/card1.png", "-o", "detail.png").Output);
        ImageFile.Save(Artwork.Abstract(1).Painted(128, (x, y) => x > 0.15 || y > 0.15).Picture, _folder["bare.png"]);
        Assert.Matches("[01] of 5", Run("marker", "check", "bare.png", "-o", "detail.png").Output);
        using Frame detail = ImageFile.Load(_folder["detail.png"]).ConvertTo(PixelFormat.Rgb24);
        Assert.True(detail.Row(20)[3 * 20 + 1] > detail.Row(20)[3 * 20]
            && detail.Row(200)[3 * 200 + 1] < detail.Row(200)[3 * 200]);
    }

    [Theory]
    [InlineData("track photo.png --markers missing.jpg", "missing.jpg")]
    [InlineData("track photo.png --markers broken.jpg", "broken.jpg")]
    [InlineData("track photo.png --markers empty", "without pictures")]
    [InlineData("track photo.png --markers deck/card1.png@0.2", "no border")]
    [InlineData("track photo.png --markers grid:1x2:40mm:10mm:deck", "board file")]
    [InlineData("augment photo.png --markers deck -o deck/card1.png", "card1.png")]
    [InlineData("marker check deck/card1.png -o deck/card1.png", "card1.png")]
    [InlineData("marker check DICT_6X6_250", "not a picture")]
    [InlineData("marker print deck --inverted -o print.pdf", "invert")]
    [InlineData("calibrate deck --target charuco:5x5:40mm:20mm:deck -o camera.yml", "deck")]
    public void MistakesAreNamed(string call, string cause)
    {
        _folder.Write("broken.jpg", "nothing of the kind");
        Directory.CreateDirectory(_folder["empty"]);
        Outcome outcome = Tool.Run(_folder, call.Split(' '));
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(cause, outcome.Errors);
    }

    public void Dispose() => _folder.Dispose();

    private Outcome Run(params string[] arguments) => Tool.Run(_folder, arguments).Succeeded();
}
