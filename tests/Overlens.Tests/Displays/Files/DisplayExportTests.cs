using System.Globalization;
using System.IO.Compression;
using System.Xml.Linq;
using OpenCvSharp;
using Overlens.Displays;
using Overlens.Geometry;
using Overlens.Media;

namespace Overlens.Tests.Displays.Files;

public sealed class DisplayExportTests : IDisposable
{
    private static readonly Vec3 Eye = new(-0.2, 0.5, 1);

    private readonly ScratchFolder _folder = new();
    private readonly Display _display = SmallRoom.Planned();

    public DisplayExportTests() => DisplayFolder.Save(_display, _folder["room"]);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void MpcdiHasEachPointFromTheEyeWithYUp()
    {
        Export("--format", "mpcdi", "--gamma", "2", "-o", "room.mpcdi").Succeeded();
        ZipFile.ExtractToDirectory(_folder["room.mpcdi"], _folder["zip"]);
        XElement root = XElement.Load(_folder["zip/mpcdi.xml"]);

        Assert.Equal(
            ("MPCDI", "a3", "1.0"),
            (root.Name.LocalName, (string?)root.Attribute("profile"), (string?)root.Attribute("version")));
        XElement[] regions = [.. Assert.Single(root.Element("display")!.Elements("buffer")).Elements("region")];
        Assert.Equal(
            _display.Projectors.Select(one => one.Name), regions.Select(region => (string?)region.Attribute("id")));
        foreach ((XElement region, Projector projector) in regions.Zip(_display.Projectors))
        {
            XElement files = root.Element("files")!.Elements("fileset")
                .Single(set => (string?)set.Attribute("region") == projector.Name);
            using Mat warp = Read("geometryWarpFile"), alpha = Read("alphaMap"), beta = Read("betaMap");
            Assert.Equal(
                (warp.Width, warp.Height),
                ((int)region.Attribute("Xresolution")!, (int)region.Attribute("Yresolution")!));
            Assert.Equal(
                ("m", 2.0),
                ((string)files.Descendants("geometricUnit").Single(),
                    (double)files.Descendants("gammaEmbedded").Single()));
            Assert.Equal((MatType.CV_8UC1, 0), (alpha.Type(), Cv2.CountNonZero(beta)));

            Vec3 point = SmallRoom.Hit(projector.ProjectorFromWorld, projector.Lens.Unproject(new(40, 18))) - Eye;
            Vec3f bgr = warp.At<Vec3f>(18, 40);
            Assert.Equal(
                0, (new Vec3(bgr.Item2, bgr.Item1, bgr.Item0) - new Vec3(point.X, -point.Y, -point.Z)).Length, 1e-4);
            Assert.Equal(255 * Math.Sqrt(projector.WeightAt(40, 18)), alpha.At<byte>(18, 40), 0.52);

            Mat Read(string element) =>
                Cv2.ImRead(_folder[$"zip/{files.Element(element)!.Element("path")!.Value}"], ImreadModes.Unchanged);
        }
    }

    [Theory]
    [InlineData("dome")]
    [InlineData("panorama")]
    [InlineData("flat")]
    public void AMeshNodeShowsWhatLiesInItsDirection(string projection)
    {
        Export("--format", "bourke", "--projection", projection, "-o", "mesh.data").Succeeded();
        Assert.Equal(["mesh-Süd & 'co'.data", "mesh-p2.data", "room"], _folder.Entries);
        double[][] lines = Mesh("mesh-p2.data");
        Assert.Equal([[2.0], [17.0, 13]], lines[..2]);
        Assert.Equal(17 * 13, lines.Length - 2);
        Assert.Equal([-1.333333, -1, -1.166667, -1], [.. lines[2][..2], .. lines[3][..2]]);

        Projector projector = _display.Projectors[0];
        int shown = 0;
        foreach (double[] node in lines[2..])
        {
            Vec2 pixel = new(63.5 + 48 * node[0], 47.5 - 48 * node[1]);
            Vec3 d = (SmallRoom.Hit(projector.ProjectorFromWorld, projector.Lens.Unproject(pixel)) - Eye).Normalized();
            Vec2 place = new Vec2(0.5, 0.5) + projection switch
            {
                "dome" => new Vec2(d.X, -d.Z) * (Math.Acos(-d.Y) / Math.PI / double.Hypot(d.X, d.Z)),
                "panorama" => new(Math.Atan2(d.X, d.Z) / Math.Tau, Math.Asin(-d.Y) / Math.PI),
                _ => new Vec2(d.X, -d.Y * 16 / 9) * (0.5 / d.Z),
            };
            Assert.Equal(projection == "dome" ? d.Y < 0 : place is { X: > 0 and < 1, Y: > 0 and < 1 }, node[4] >= 0);
            if (node[4] < 0)
                continue;
            shown++;

            // A node between the two pixels beside the room's corner cuts that corner.
            Assert.Equal(0, (place - new Vec2(node[2], node[3])).Length, 2e-3);
            Assert.Equal(projector.Sample(projector.Weights, pixel), Math.Pow(node[4], 2.2), 1e-3);
        }

        Assert.True(shown > 100);
    }

    [Fact]
    public void NoCellSpansThePanoramasSeam()
    {
        Assert.Contains(
            "ends meet",
            Export("--format", "bourke", "--projection", "panorama", "--yaw", "180", "-o", "mesh.data")
                .Succeeded().Errors);
        double[][] nodes = Mesh("mesh-p2.data")[2..];
        double[] steps = [.. nodes.Zip(nodes[1..])
            .Where(pair => pair.First[1] == pair.Second[1] && pair.First[4] >= 0 && pair.Second[4] >= 0)
            .Select(pair => pair.Second[2] - pair.First[2])];
        Assert.InRange(steps.Length, 13 * 13, 13 * 15);
        Assert.All(steps, step => Assert.InRange(step, 0, 0.1));
    }

    [Theory]
    [InlineData("--format mpcdi -o room/display.json", "overwrite the input")]
    [InlineData("--format mpcdi --fov 90 -o a.mpcdi", "Leave out --fov")]
    [InlineData("--format bourke -o room", "name of a file")]
    [InlineData("--format bourke --projection flat --fov 20 --yaw 180 -o a.data", "No projector would show")]
    public void AWrongCallWritesNothing(string arguments, string message)
    {
        Outcome outcome = Export(arguments.Split(' '));
        Assert.Contains(message, outcome.Errors);
        Assert.Equal(2, outcome.ExitCode);
        Assert.Equal(["room"], _folder.Entries);
    }

    private Outcome Export(params string[] arguments) =>
        Tool.Run(_folder, ["display", "export", "room", "--eye", "-0.2,0.5,1", .. arguments]);

    private double[][] Mesh(string name) =>
        [.. File.ReadLines(_folder[name]).Select(line =>
            Array.ConvertAll(line.Split(' '), word => double.Parse(word, CultureInfo.InvariantCulture)))];
}
