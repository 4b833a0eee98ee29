using System.Text.Json.Nodes;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Media;
using Overlens.Tracking;
using Mat = OpenCvSharp.Mat;

namespace Overlens.Tests.Tracking;

public class PatternTests
{
    private static readonly string[] Patterns =
        ["patt.a", "patt.b", "patt.c", "patt.d", "patt.f", "patt.g", "patt.hiro", "patt.kanji"];

    [Theory]
    [InlineData("hiro.jpg")]
    [InlineData("tablet.jpg")]
    [InlineData("board.jpg")]
    [InlineData("cube-hamming63.jpg")]
    public void FindsWhatArToolKitFinds(string photo)
    {
        JsonArray expected = JsonNode.Parse(File.ReadAllText(Data("expected.json")))![photo]!.AsArray();
        using Frame frame = ImageFile.Load(Data(photo));
        Marker[] found = Find(
            frame, null,
            [
                .. Patterns.Select(name => MarkerSpec.Load(Data(name))),
                MarkerFamily.FromName("AR_MATRIX_CODE_3x3_HAMMING63"),
            ]);
        Assert.Equal(
            expected.Select(m => ((string)m!["family"]!, (int)m["id"]!)).Order(),
            found.Select(m => (m.Family, m.Id)).Order());
        foreach (JsonNode? known in expected)
        {
            Quad corners =
                found.Single(m => m.Family == (string)known!["family"]! && m.Id == (int)known["id"]!).Corners;
            for (int i = 0; i < 4; i++)
                Assert.InRange(
                    (corners[i] - new Vec2(
                        (double)known!["corners"]![i]![0]!, (double)known["corners"]![i]![1]!)).Length, 0, 2);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void ALetterThatIsSoughtAloneIsNotTakenForAnother(int reduction)
    {
        using Mat photo = OpenCvSharp.Cv2.ImRead(Data("board.jpg"), OpenCvSharp.ImreadModes.Grayscale);
        using Mat small = photo.Resize(default, 1.0 / reduction, 1.0 / reduction, OpenCvSharp.InterpolationFlags.Area);
        using Frame frame = Peers.OpenCv.ToFrame(small);
        Assert.Equal(
            [1, 1, 1, 1, 1, 1, 0, 0], Patterns.Select(name => Find(frame, null, MarkerSpec.Load(Data(name))).Length));
    }

    [Fact]
    public void TheBoardPhotoHasOnePoseAndItsLettersCountTwice()
    {
        using Frame frame = ImageFile.Load(Data("board.jpg"));
        Lens lens = CameraFile.Load(Data("camera_para.dat"), frame.Width, frame.Height);
        Marker[] found = Find(frame, lens, MarkerSpec.Load(Data("patt.a")), MarkerSpec.Load(Data("marker.dat")));
        Marker board = Assert.Single(found, m => m.Family == "marker.dat");
        Marker first = Assert.Single(found, m => m.Family == "patt.a");

        // The photo is not from that camera. The board is 900 pixels wide, and its origin is the A.
        Assert.Equal(7, found.Length);
        Assert.InRange(board.Error, 0, 4);
        Assert.InRange((board.CameraFromMarker.Translation - first.CameraFromMarker.Translation).Length, 0, 0.005);
        Assert.InRange(double.RadiansToDegrees(board.CameraFromMarker.AngleTo(first.CameraFromMarker)), 0, 2);
    }

    [Theory]
    [InlineData(0.05, 16)]
    [InlineData(0.125, 16)]
    [InlineData(0.25, 8)]
    [InlineData(0.25, 16)]
    [InlineData(0.25, 64)]
    [InlineData(0.33, 32)]
    public void APatternIsFoundInAnyFrameWithoutBeingTold(double border, int side)
    {
        using Mat motif = Motifs.Letter("R");
        AssertFoundInEveryTurn(Motifs.Family("r", motif, side), [0, 0, 0, 0], _ => Motifs.Framed(motif, border), 0.3);
    }

    [Theory]
    [InlineData(28)]
    [InlineData(70)]
    public void SimilarLettersAreToldApart(double pixels)
    {
        const string Letters = "BCDEFGPR";
        Mat[] motifs = [.. Letters.Select(letter => Motifs.Letter($"{letter}"))];
        using var shot = new Shot(Shot.Webcam);
        Quad[] truth =
        [
            .. motifs.Select((motif, i) =>
                shot.Add(
                    Motifs.Framed(motif),
                    Shot.At(Shot.Webcam, 95 + 150 * (i % 4), 140 + 200 * (i / 4), pixels, 50 * i))),
        ];
        using Frame frame = shot.Develop();
        for (int i = 0; i < Letters.Length; i++)
            Assert.InRange(
                Shot.WorstCorner(Assert.Single(
                    Find(frame, Shot.Webcam, Motifs.Family($"{Letters[i]}", motifs[i]))).Corners, truth[i]), 0, 0.3);
    }

    internal static Marker[] Find(Frame frame, Lens? lens, params Trackable[] sought)
    {
        using var tracker = new Tracker(
            lens, sought.Select(markers => new MarkerTarget(markers)), new() { Independent = true, Threads = 1 });
        return tracker.Track(frame).ToArray();
    }

    /// <summary>Photographs each of four ids in each of four turns.</summary>
    internal static void AssertFoundInEveryTurn(
        MarkerFamily family, int[] ids, Func<int, Print> print, double tolerance)
    {
        using var shot = new Shot(Shot.Webcam);
        Quad[] truth =
        [
            .. from i in Enumerable.Range(0, 16)
               select shot.Add(
                   print(ids[i / 4]), Shot.At(Shot.Webcam, 95 + 150 * (i % 4), 68 + 115 * (i / 4), 68, 10 + 90 * i)),
        ];
        using Frame frame = shot.Develop();
        Marker[] found = Find(frame, Shot.Webcam, family);
        Assert.Equal(16, found.Length);
        for (int i = 0; i < 16; i++)
        {
            Marker marker = Assert.Single(found, m => truth[i].Contains(m.Corners.Center));
            Assert.Equal(ids[i / 4], marker.Id);
            Assert.InRange(Shot.WorstCorner(marker.Corners, truth[i]), 0, tolerance);
        }
    }

    private static string Data(string name) => TestData.Path($"real/artoolkit/{name}");
}
