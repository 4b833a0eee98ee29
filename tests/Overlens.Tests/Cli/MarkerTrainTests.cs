using OpenCvSharp;
using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Markers;
using Overlens.Media;
using Overlens.Tests.Tracking;
using Overlens.Tracking.Squares.Training;

namespace Overlens.Tests.Cli;

public sealed class MarkerTrainTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly Mat _motif = Motifs.Letter("F");

    public void Dispose()
    {
        _folder.Dispose();
        _motif.Dispose();
    }

    [Theory]
    [InlineData("motif", "bare motif", "0.25")]
    [InlineData("drawing", "whole marker", "0.25")]
    [InlineData("cropped", "whole marker", "0.125")]
    [InlineData("photo", "whole marker", "0.25")]
    public void WhatIsTrainedIsTracked(string picture, string assumed, string border)
    {
        Print print = Motifs.Framed(_motif, Length.Parse(border));
        using var shot = new Shot(Shot.Webcam, ground: 40);
        shot.Add(print, Shot.At(Shot.Webcam, 300, 250, 150, turn: -30, tilt: 35));
        ImageFile.Save(picture == "photo" ? shot.Develop() : print.Picture, _folder["in.png"]);
        if (picture is "motif" or "cropped")
            (picture == "motif" ? _motif : Cv2.ImRead(_folder["in.png"])[40, 360, 40, 360])
                .SaveImage(_folder["in.png"]);

        string said = Train("--border", border).Succeeded().Errors;
        Assert.Contains(assumed, said);
        Assert.DoesNotContain("warning", said);
        PatternTests.AssertFoundInEveryTurn(
            (MarkerFamily)MarkerSpec.Load(_folder["out.patt"]), [0, 0, 0, 0], _ => print, 0.3);
    }

    [Fact]
    public void WritesBlueGreenRedInFourTurnsAnticlockwise()
    {
        using var motif = new Mat(4, 4, MatType.CV_8UC4, new Scalar(0, 0, 0, 0));
        motif.Set(0, 1, new Vec4b(10, 20, 30, 255));
        motif.SaveImage(_folder["in.png"]);
        Train("--resolution", "4").Succeeded();
        int[] expected = [.. Enumerable.Repeat(255, 192)];
        foreach ((int turn, int cell) in ((int[])[1, 8, 14, 7]).Index())
            (expected[48 * turn + cell], expected[48 * turn + 16 + cell], expected[48 * turn + 32 + cell]) =
                (10, 20, 30);
        Assert.Equal(expected, Numbers(File.ReadAllText(_folder["out.patt"])));
    }

    [Fact]
    public void APatternFromThePhotoMatchesArToolKitsOwnInEveryTurn()
    {
        using Frame photo = ImageFile.Load(TestData.Path("real/artoolkit/board.jpg"));
        TrainedPattern trained = PatternTrainer.Train(photo, "board.jpg", 16, 0.25, TrainingSubject.Auto);
        int[] ours = Numbers(PatternFile.Format(trained.Pattern));
        int[] theirs = Numbers(File.ReadAllText(TestData.Path("real/artoolkit/patt.f")));
        Assert.Equal(theirs.Length, ours.Length);
        foreach ((int[] a, int[] b) in ours.Chunk(256).Zip(theirs.Chunk(256)))
        {
            using Mat first = Mat.FromArray(a.Select(v => (float)v)), second = Mat.FromArray(b.Select(v => (float)v));
            Assert.InRange(first.MatchTemplate(second, TemplateMatchModes.CCoeffNormed).At<float>(0), 0.95, 1);
        }
    }

    [Fact]
    public void AMarkerOnAScreenIsTakenRatherThanTheBezel()
    {
        using Frame photo = ImageFile.Load(TestData.Path("real/artoolkit/tablet.jpg"));
        FramedSquare square = PatternTrainer.Train(photo, "tablet.jpg", 16, 0.25, TrainingSubject.Auto).Square!;
        Assert.InRange(
            Shot.WorstCorner(square.Corners, new(
                new(381.8, 196.2), new(547.2, 226), new(480.2, 335.8), new(298.8, 295.4))), 0, 2);
    }

    [Fact]
    public void WarnsOfWhatWillTrackBadly()
    {
        using var bar = new Mat(60, 90, MatType.CV_8U, Scalar.White);
        bar[20, 40, 0, 90].SetTo(Scalar.Black);
        bar.SaveImage(_folder["in.png"]);
        Assert.Matches("(?s)squeezed.*turned by 180°", Train().Succeeded().Errors);

        ImageFile.Save(Motifs.Framed(_motif, 0.1).Picture, _folder["in.png"]);
        Assert.Contains("--border 0.10", Train().Succeeded().Errors);
        Assert.Contains("bare motif", Train("--shows", "motif").Succeeded().Errors);
    }

    [Fact]
    public void RefusesWhatCannotBeTrainedAndWritesNothing()
    {
        void Refused(string cause, Outcome outcome) =>
            Assert.True(outcome.ExitCode == 2 && outcome.Errors.Contains(cause), outcome.Errors);
        _motif.SaveImage(_folder["in.png"]);
        Refused("No black frame", Train("--shows", "marker"));
        Refused("share of the side", Train("--border", "0.5"));
        Refused("from 4 to 64", Train("--resolution", "2"));
        Refused("in.png", Tool.Run(_folder, "marker", "train", "in.png", "-o", "in.png"));
        _motif.SetTo(Scalar.Gray).SaveImage(_folder["in.png"]);
        Refused("blank", Train());
        Assert.Equal(["in.png"], _folder.Entries);
    }

    private static int[] Numbers(string text) =>
        [.. text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries).Select(int.Parse)];

    private Outcome Train(params string[] options) =>
        Tool.Run(_folder, ["marker", "train", "in.png", "-o", "out.patt", .. options]);
}
