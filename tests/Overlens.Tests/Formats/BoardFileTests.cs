using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Markers;
using Overlens.Scenes;

namespace Overlens.Tests.Formats;

public sealed class BoardFileTests : IDisposable
{
    private const string Multi = """
        # Two markers.
        2

        Data\multi\my patt
        40.0
        10.0 0.0
        0 -1 0 100
        1  0 0 0
        0  0 1 5

        07
        80 # Millimetres.
        0.707 -0.707 0 0
        0.707  0.707 0 -50
        0 0 1 0
        """;

    private const string Json = """
        {
          "version": 1, "family": "tag36h11", "size": "4cm",
          "markers": [
            { "id": 9, "translation": [0.1, 0, "5mm"], "rotation": [0, 90, 0] },
            { "family": "my patt", "size": 0.08 }
          ],
          "grids": [{ "columns": 2, "rows": 1, "gap": "1cm", "firstId": 3, "translation": [0, 1, 0] }]
        }
        """;

    private static readonly string Pattern = Samples.Pattern;

    private readonly ScratchFolder _folder = new();

    public BoardFileTests() => _folder.Write("my patt", Pattern);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void ReadsBothFormsOfMultiMarkerFile()
    {
        Board board = Load("two.dat", Multi);
        Assert.Equal("two.dat", board.Name);
        Assert.Equal(
            [("my patt", 0, 0.04), ("AR_MATRIX_CODE_3x3", 7, 0.08)],
            board.Markers.Select(m => (m.Family.Name, m.Id, m.Size)));
        AssertNear(new(0.1, 1.01, 0.005), board.Markers[0].BoardFromMarker * new Vec3(1, 0, 0));
        AssertNear(new(0, 0, Math.PI / 4), board.Markers[1].BoardFromMarker.Rotation, 1e-3);
    }

    [Fact]
    public void SuffixesNameTheCodeAndTheFrame()
    {
        _folder.Write("two.dat", Multi);
        var board = (Board)Spec("two.dat:ar_matrix_code_4x4@0.125");
        Assert.Equal("two.dat", board.Name);
        Assert.Equal([Spec("my patt@0.125"), Spec("AR_MATRIX_CODE_4x4@.125")], board.Markers.Select(m => m.Family));
        Assert.Equal(
            [("my patt", 0.125), ("AR_MATRIX_CODE_4x4", 0.125)],
            board.Markers.Select(m => (m.Family.Name, m.Family.Layout.Border)));
        Assert.Same(Spec("AR_MATRIX_CODE_4x4"), Spec("AR_MATRIX_CODE_4x4@0.25"));

        _folder.Write("my patt@0.1", Pattern);
        Assert.Equal(
            ("my patt@0.1", 0.25), (Spec("my patt@0.1").Name, ((MarkerFamily)Spec("my patt@0.1")).Layout.Border));
    }

    [Fact]
    public void ReadsTheTestDatasBarcodeBoard()
    {
        var board = (Board)MarkerSpec.Load(TestData.Path("real/artoolkit/multi-barcode-4x3.dat"));
        var grid = (Board)Spec("grid:4x3:40mm:30mm:AR_MATRIX_CODE_3x3");
        Assert.Equal(
            grid.Markers.Select(m => (m.Family, m.Id, m.Size)), board.Markers.Select(m => (m.Family, m.Id, m.Size)));
        Assert.All(grid.Markers.Zip(board.Markers), pair =>
            AssertNear(pair.First.BoardFromMarker.Translation, pair.Second.BoardFromMarker.Translation));
    }

    [Fact]
    public void AGridRunsAlongItsRowsFromTheTopLeft()
    {
        var board = (Board)Spec("GRID:5x7:40MM:1cm:dict_6x6_250:10");
        Assert.Same(board, Spec(board.Name));
        Assert.Equal("grid:5x7:40mm:1cm:DICT_6X6_250:10", board.Name);
        Assert.Equal(Enumerable.Range(10, 35), board.Markers.Select(m => m.Id));
        AssertNear(new(-0.05, 0.15, 0), board.Markers[1].BoardFromMarker.Translation);
        AssertNear(new(0.12, 0.17, 0), board.High);
    }

    [Fact]
    public void ReadsABoardFile()
    {
        Board board = Load("rig.json", Json);
        Assert.Equal([(9, 0.04), (0, 0.08), (3, 0.04), (4, 0.04)], board.Markers.Select(m => (m.Id, m.Size)));
        AssertNear(new(1.1, 0, 0.005), board.Markers[0].BoardFromMarker * new Vec3(0, 0, 1));
        AssertNear(new(0.025, 1, 0), board.Markers[3].BoardFromMarker.Translation);
        Assert.Equal([_folder["rig.json"], _folder["my patt"]], MarkerSpec.Files(_folder["rig.json"]));
    }

    [Fact]
    public void WhatIsLoadedTwiceIsOneUntilItsFileChanges()
    {
        Board board = Load("two.dat", Multi);
        string scene = _folder.Write("scene.json", """
            {"nodes": [{"type": "anchor", "markers": "./my patt"}, {"type": "anchor", "markers": "two.dat"},
                       {"type": "anchor", "markers": "my patt@0.1"}]}
            """);
        Assert.Equal(
            [board.Markers[0].Family, board, Spec("my patt@0.1")],
            SceneFile.Load(scene).Nodes.Cast<Anchor>().Select(a => a.Markers));

        _folder.Write("my patt", "200" + Pattern[4..]);
        Assert.NotSame(board.Markers[0].Family, Spec("my patt"));
    }

    [Fact]
    public void APatternsFirstTurnIsUprightAndItsFirstPlaneBlue()
    {
        byte[] planes = new byte[3 * 64];
        (planes[1], planes[64 + 2], planes[128 + 3]) = (255, 255, 255);
        _folder.Write(
            "colors",
            string.Join(
                '\n', PatternFile.Format(new(8, planes)).Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries)));
        Assert.Equal([0, 29, 150, 76], ((PatternFamily)Spec("colors")).Gray[..4]);
    }

    [Theory]
    [InlineData("grid:5x7:40mm:DICT_6X6_250", "not a grid board")]
    [InlineData("grid:0x7:40mm:1cm:DICT_6X6_250", "not a grid board")]
    [InlineData("grid:5x7:40mm:0:DICT_6X6_250", "more than zero")]
    [InlineData("grid:5x7:40mm:1cm:DICT_4X4_50:16", "ids up to 50")]
    [InlineData("grid:999999999x999999999:1:1:tag36h11", "ends at 586")]
    [InlineData("tagStandard41h12@0.1", "always one cell wide")]
    [InlineData("my patt@0.5", "pattern ratio")]
    [InlineData("my patt@0,1", "decimal comma")]
    [InlineData("my patt:AR_MATRIX_CODE_4x4", "not an ARToolKit multi-marker file")]
    [InlineData("my patt:AR_MATRIX_CODE_9x9", "not a matrix code")]
    [InlineData("lost.patt@0.1", "lost.patt' doesn't exist")]
    public void SaysWhatIsWrongWithASpec(string spec, string cause) => Samples.AssertRefused(() => Spec(spec), cause);

    [Theory]
    [InlineData(Multi, "\n2\n", "\n3\n", "cut off")]
    [InlineData(Multi, "\n2\n", "\n0\n", "line 2: expected the number of markers")]
    [InlineData(Multi, "my patt", "lost", "line 4: The pattern file")]
    [InlineData(Multi, "my patt", "bad", "line 4: In the pattern file")]
    [InlineData(Multi, "40.0", "40,5", "line 5: '40,5' has a decimal comma")]
    [InlineData(Multi, "0 -1 0 100", "0 1 0 100", "not a rotation")]
    [InlineData(Multi, "0  0 1 5", "0 0 1", "line 9: expected a row")]
    [InlineData(Multi, "\n07", "\n64", "board.dat:AR_MATRIX_CODE_4x4")]
    [InlineData(Multi, "\n07", "\nmy patt", "twice")]
    [InlineData(Json, "\"version\": 1", "\"version\": 2", "Update Overlens")]
    [InlineData(Json, "\"id\": 9", "\"id\": 4", "grids[0]: tag36h11 id 4 is on the board twice")]
    [InlineData(Json, "\"id\": 9,", "", "markers[0]: 'id' is missing")]
    [InlineData(Json, "\"size\": \"4cm\",", "", "markers[0]: 'size' is missing")]
    [InlineData(Json, "rotation", "turn", "'turn' is not a field")]
    [InlineData(Json, "my patt", "bad", "is a board")]
    [InlineData("{\"markers\": []}", " ", "", "has no markers")]
    public void SaysWhatIsWrongWithABoard(string text, string good, string bad, string cause) =>
        Samples.AssertRefused(
            () => Load("bad", text.Replace(good, bad, StringComparison.Ordinal)), _folder["bad"], cause);

    [Fact]
    public void SaysWhatIsWrongWithAPattern()
    {
        Samples.AssertRefused(() => Load("bad", Pattern[..^20]), _folder["bad"], "cut off");
        Samples.AssertRefused(() => Load("bad", "256" + Pattern[4..]), "line 1", "'256'");
        Samples.AssertRefused(() => Load("bad", PatternFile.Format(new(4, new byte[48]))), "even brightness");
    }

    [Theory]
    [InlineData(Multi)]
    [InlineData(Json)]
    public void DamageGivesABoardOrAnErrorThatNamesTheFile(string good) =>
        Assert.InRange(
            Mutations.Run(good, 500, text => Trial.Use(MarkerSpec.Load(_folder.Write("bad", text))), _folder["bad"]),
            0.02, 0.9);

    private static void AssertNear(Vec3 expected, Vec3 actual, double tolerance = 1e-9) =>
        Assert.InRange((expected - actual).Length, 0, tolerance);

    private Trackable Spec(string spec) => MarkerSpec.Load(spec, _folder.Root);

    private Board Load(string name, string text) => (Board)MarkerSpec.Load(_folder.Write(name, text));
}
