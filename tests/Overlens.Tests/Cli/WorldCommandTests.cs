using System.Text.Json.Nodes;
using Overlens.Calibration;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Markers;
using Overlens.Scenes;
using Overlens.Tracking;

namespace Overlens.Tests.Cli;

public sealed class WorldCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    [Fact]
    public void WithNoMarkerTheLinesHaveTheCameraAndThenTheGround()
    {
        string set = TestData.Path("real/world/visp-board");
        JsonNode[] lines = Lines("track", $"{set}/clip.mp4", "--world", "--camera", $"{set}/camera.yml");
        Assert.All(lines, line => Assert.NotNull(line["camera"]!["translation"]));
        JsonNode ground = lines[^1]["markers"]![0]!;
        Assert.Equal(("ground", true), ((string)ground["family"]!, (bool)ground["inferred"]!));
    }

    [Fact]
    public void ASceneKeepsItsWishes()
    {
        Tool.Run(_folder, "scene", "write", "--markers", "tag36h11", "--world", "--match", "none", "--hide-markers",
            "-o", "scene.json").Succeeded();
        Scene scene = SceneFile.Load(_folder["scene.json"]);
        Assert.Equal((true, false, true), (scene.World, scene.MatchesCamera, ((Anchor)scene.Nodes[0]).HideMarker));
    }

    [Fact]
    public void AMappedTableTracksAsABoardInEachPhoto()
    {
        string set = TestData.Path("real/world/marker-table"), camera = $"{set}/camera.yml";
        Tool.Run(_folder, "marker", "map", $"{set}/frames", "--markers", "DICT_ARUCO_ORIGINAL", "--size", "30mm",
            "--camera", camera, "-o", "table.json").Succeeded();
        Vec3[] places = [.. ((Board)MarkerSpec.Load(_folder["table.json"])).Markers
            .Select(marker => marker.BoardFromMarker.Translation)];
        (double[] matrix, double[] plane) = (new double[9], new double[3]);
        foreach (Vec3 place in places)
            NormalEquations.Add(matrix, plane, [place.X, place.Y, 1], place.Z);
        Assert.Equal((11, true), (places.Length, NormalEquations.Solve(matrix, plane)));
        Assert.All(places, p => Assert.InRange(p.Z - plane[0] * p.X - plane[1] * p.Y - plane[2], -0.001, 0.001));
        Assert.All(
            Lines("track", $"{set}/frames", "--markers", "table.json", "--independent", "--camera", camera),
            line => Assert.InRange((double)line["markers"]!.AsArray()
                .Single(one => (string)one!["family"]! == "table.json")!["error"]!, 0, 3));
    }

    [Fact]
    public void MarkersAtAnyAngleAreMappedAndWritten()
    {
        MarkerFamily family = MarkerFamily.FromName("DICT_6X6_250");
        Pose[] places = [Pose.Identity, new(new Vec3(0, Math.PI / 2, 0), new(-0.2, 0, 0.2)),
            new(new Vec3(0.3, 0.8, 2), new(0.1, 0.15, 0))];
        var mapper = new MarkerMapper([new(family)]);
        for (int view = 0; view < 350; view++)
        {
            Pose camera = new Pose(new Vec3(Math.PI, 0, 0), new(0, 0, 1)) * new Pose(
                new Vec3(0.3 * Math.Sin(view), -0.7 + 0.2 * Math.Cos(view), 0), default);
            Marker Seen(int id) => new(family.Name, id, Shot.Corners(Shot.Webcam, camera * places[id % 3]), default, 0);
            mapper.Add(
                view == 0 ? [Seen(1), Seen(2)] : view == 1 ? [Seen(6), Seen(7)] : [Seen(0), Seen(1)], Shot.Webcam);
        }

        string file =
            _folder.Write("board.json", BoardText.Of(mapper.Solve().Select(one => one.Marker), own => own.Name));
        Assert.Equal(places.Length, ((Board)MarkerSpec.Load(file)).Markers.Count);
        foreach ((BoardMarker marker, Pose place) in ((Board)MarkerSpec.Load(file)).Markers.Zip(places))
            Assert.InRange(marker.BoardFromMarker.AngleTo(place)
                + (marker.BoardFromMarker.Translation - place.Translation).Length, 0, 1e-4);
        Assert.Equal(["id 6 was", "id 7 was", "id 2 han"],
            mapper.Warnings.Select(warning => warning.Substring(family.Name.Length + 1, 8)));
    }

    public void Dispose() => _folder.Dispose();

    private JsonNode[] Lines(params string[] arguments) =>
        [.. Tool.Run(_folder, arguments).Succeeded().Output.TrimEnd().Split('\n')
            .Select(line => JsonNode.Parse(line)!)];
}
