using System.Globalization;
using System.Reflection;
using Overlens.Calibration;
using Overlens.Displays;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Media;
using Overlens.Peers;
using Overlens.Scenes;
using Overlens.Styles;
using Overlens.Tracking;

namespace Overlens.Tests.Formats;

/// <summary>
/// Users keep the files that a release wrote. So the files in Fixtures are never changed or made again: a new version
/// of a format adds one, and the old ones must still give these values.
/// </summary>
public sealed class FixtureTests
{
    private static readonly Intrinsics Left = new(640, 480, 600.5, 601.5, 321.25, 238.75);

    public static TheoryData<string> Syntaxes => ["yml", "xml", "json"];

    [Fact]
    public void EveryVersionOfEveryFormatHasAFixture() => Assert.All(
        from format in typeof(FormatVersion).GetFields(BindingFlags.Public | BindingFlags.Static)
        from version in Enumerable.Range(1, (int)format.GetRawConstantValue()!)
        select $"{format.Name.ToLowerInvariant()}-v{version}",
        name =>
            Assert.Contains(
                name, Directory.GetFileSystemEntries(Fixture("")).Select(Path.GetFileNameWithoutExtension)));

    [Theory]
    [MemberData(nameof(Syntaxes))]
    public void Cameras(string syntax)
    {
        AssertLens<PinholeLens>(CameraFile.Load(Fixture($"cameras/pinhole.{syntax}")), Left with { Skew = 0.25 });
        AssertLens<BrownLens>(
            CameraFile.Load(Fixture($"cameras/brown.{syntax}")), Left, -0.25, 0.125, 1e-5, -0.002, 0.03);
        AssertLens<BrownLens>(
            CameraFile.Load(Fixture($"cameras/rational.{syntax}")), Left, 1, -0.09, -0.002, 0.001, 0.02, 0.9, -0.02,
            0.003, 0.001, -0.002, 0.003, 0.004);
        AssertLens<FisheyeLens>(CameraFile.Load(Fixture($"cameras/fisheye.{syntax}")), Left, -0.1, 0.02, 0.003, -0.004);
    }

    [Fact]
    public void RosCamera() =>
        AssertLens<BrownLens>(CameraFile.Load(Fixture("cameras/ros.yaml")), Left, -0.25, 0.125, 1e-5, -0.002, 0.03);

    [Theory]
    [MemberData(nameof(Syntaxes))]
    public void Rigs(string syntax)
    {
        StereoRig rig = RigFile.Load(Fixture($"cameras/rig.{syntax}"));
        AssertLens<BrownLens>(rig.Left, Left, -0.25, 0.125, 1e-5, -0.002, 0.03);
        AssertLens<FisheyeLens>(rig.Right, new(800, 600, 300, 301, 400.5, 299.5), -0.1, 0.02, 0.003, -0.004);
        AssertPose(rig.RightFromLeft, new(0.01, 0.25, -0.02), new(-0.3, 0.01, 0.05));
    }

    /// <summary>A file leaves out what has its default, so the defaults are part of the format too.</summary>
    [Fact]
    public void SceneVersion1()
    {
        Scene scene = SceneFile.Load(Fixture("scene-v1/scene.json"), new SceneMedia());
        Assert.Empty(scene.Warnings);
        Assert.Equal(2, scene.Environment!.Levels[0].Width);
        Assert.Empty(File.ReadAllLines(Fixture("scene-v1/values.txt")).Except(Values(scene)));
        scene.Advance(1);
        Assert.Equal(0.55, scene.Find("logo.opacity").AsNumber, 1e-9);
    }

    [Fact]
    public void SomeSceneHasEveryTypeOfNodeAndMaterial()
    {
        Node[] nodes = [.. Directory.GetDirectories(Fixture(""), "scene-v*")
            .SelectMany(folder => Directory.GetFiles(folder, "*.json"))
            .SelectMany(path => SceneFile.Load(path, new SceneMedia()).Descendants())];
        Assert.Empty(BuiltInTypes.Nodes.Except(nodes.Select(node => node.Type)).Select(type => type.Name));
        Assert.Empty(
            BuiltInTypes.Materials.Except(nodes.OfType<Shape>().Select(shape => shape.Material.Type))
                .Select(type => type.Name));
    }

    [Fact]
    public void StyleVersion1()
    {
        Style style = StyleFile.Load(Fixture("style-v1/toon.json"), ImageFile.Load);
        using Frame paper = style.Paper!;
        Assert.Equal((720, 2), (style.Resolution, paper.Width));
        Assert.Equal(FirstFilters, string.Join(',', style.Before.Concat(style.After).Select(Spell)));
        Assert.Equal(5, style.Before.Count);
        Assert.Equal(new(1.5f, 0.5f) { Color = Color.FromRgb(0x102030), CreaseAngle = 40 }, style.Outline);
        var toon = Assert.IsType<ToonPaint>(style.Paint);
        Assert.Equal(
            [new(0.75f, Color.FromRgb(0xff8000), 0.25f), new(0, Color.FromRgb(0x000040), 0.5f)],
            toon.Bands.Append(toon.Shade));

        Style gooch = StyleFile.Load(Fixture("style-v1/gooch.json"));
        Assert.Equal(
            new GoochPaint { Cool = Color.FromRgb(0x000080), Warm = Color.FromRgb(0x808000), Own = 0.25f },
            gooch.Paint);
        Assert.Null(gooch.Resolution);

        static string Spell(FilterStep step) =>
            string.Join(
                ':',
                step.Options.Select(option => $"{option.Key}={option.Value}").Prepend($"{step.Name}:{step.Count}"));
    }

    [Fact]
    public void BoardVersion1()
    {
        var board = (Board)MarkerSpec.Load(Fixture("board-v1.json"));
        Assert.Equal(
            [("tag36h11", 9, 0.048), ("pattern.patt", 0, 0.08), ("DICT_4X4_50", 3, 0.03), ("DICT_4X4_50", 4, 0.03)],
            board.Markers.Select(marker => (marker.Family.Name, marker.Id, marker.Size)));
        AssertPose(
            board.Markers[0].BoardFromMarker, new Vec3(1, 1, 1) * (Math.Tau / 3 / Math.Sqrt(3)), new(0.1, 0, 0.005));
        AssertPose(board.Markers[3].BoardFromMarker, default, new(0.02, -0.1, 0));
    }

    [Fact]
    public void Pattern()
    {
        var file = new TextFile(Fixture("pattern.patt"), "pattern file");
        ColorPattern pattern = PatternFile.Parse(file, WordLine.ReadAll(file, file.ReadAll()));
        Assert.Equal(Enumerable.Range(0, 48).Select(i => (byte)(i * i % 251)), pattern.Planes);
    }

    [Fact]
    public void PosesVersion1()
    {
        using var reader = TrackReader.Open(Fixture("poses-v1.jsonl"));
        Assert.Equal(3, reader.FrameCount);
        Marker marker = Assert.Single(reader.Read(0).ToArray());
        Assert.Equal(("tag36h11", 7, 0.04), (marker.Family, marker.Id, marker.Error));
        Assert.Equal(new(new(10.25, 8), new(50, 9.5), new(49, 48.75), new(9.5, 47)), marker.Corners);
        AssertPose(marker.CameraFromMarker, new(2.5, 0, 0.1), new(-0.2, 0.1, 1.5));
        Assert.Equal(["tag36h11", "Tür.patt"], reader.Read(1).ToArray().Select(found => found.Family));
        Assert.True(reader.Read(2).IsEmpty);
    }

    [Fact]
    public void DisplayVersion1()
    {
        Display display = DisplayFolder.Load(Fixture("display-v1"));
        Assert.Equal(["left", "right"], display.Projectors.Select(projector => projector.Name));
        Assert.Equal(6, display.Surface.Indices.Length);
        Assert.Contains(new System.Numerics.Vector3(-3, -2, 2), display.Surface.Positions);
        (Projector left, Projector right) = (display.Projectors[0], display.Projectors[1]);
        AssertLens<PinholeLens>(left.Lens, new(16, 12, 20, 20, 7.5, 5.5));
        AssertLens<BrownLens>(right.Lens, new(16, 12, 20, 20, 7.5, 5.5), 0.01, 0, 0, 0, 0);
        AssertPose(right.ProjectorFromWorld, new(0, 0.1, 0), new(-0.5, 0, 0));

        // The top left pixel, 2 m before a projector that is 0.5 m to the left.
        Assert.InRange((left.PointAt(0, 0) - new Vec3(-1.25, -0.55, 2)).Length, 0, 1e-6);
        Assert.Equal(1, left.WeightAt(2, 6));
        Assert.InRange(left.WeightAt(13, 6), 0.05, 0.7);
    }

    /// <summary>Captures are photographs of these, told apart by their order alone.</summary>
    [Fact]
    public void ProjectorPatterns()
    {
        var code = new GrayCode(4, 2);
        string[] files = [.. Directory.GetFiles(Fixture("projector-patterns")).Order(StringComparer.Ordinal)];
        Assert.Equal(code.Count, files.Length);
        foreach ((int i, string path) in files.Index())
        {
            using Frame stored = ImageFile.Load(path), current = code.Pattern(i);
            Assert.Equal<byte>([.. stored.Row(0), .. stored.Row(1)], [.. current.Row(0), .. current.Row(1)]);
        }
    }

    [Fact]
    public void Y4mWithTheMatrixTag()
    {
        using MediaReader video = MediaReader.Open(Fixture("bt709.y4m"));
        Assert.Equal((4, 2, 25.0), (video.Width, video.Height, video.FrameRate));
        List<(YuvEncoding, byte, byte)> frames = [];
        foreach (Frame frame in video)
            frames.Add((frame.Encoding, frame.Row(1)[3], frame.Row(0, 2)[1]));
        Assert.Equal([(YuvEncoding.Bt709Full, 7, 11), (YuvEncoding.Bt709Full, 107, 111)], frames);
    }

    internal const string FirstFilters =
        "steady:1:threshold=5,mean:2,snn:3,bilateral:1:range=0.1,kuwahara:0,flatten:1:size=2:passes=4:method=kuwahara:range=0.1,"
        + "edges:1:operator=laplace:threshold=0.4:ground=white:color=#102030,thicken:1:color=#102030,"
        + "toon:1:bands=0.6/0.3:colors=#ffffff/#808080/#000000:own=0/0.5/1,gooch:1:cool=#000080:warm=#808000:own=0.3,"
        + "ink:1:width=3:threshold=0.02:fill=0.1,quantize:1:levels=4:tints=8:softness=0.3:saturation=1.5:lift=0.1,"
        + "hatch:1:spacing=6:ground=paper,halftone:1:spacing=7:inks=black,paper:1:strength=2";

    internal static string Fixture(string name) =>
        Path.Combine(SharedData.Repository, "tests", "Overlens.Tests", "Fixtures", name);

    /// <summary>A line for each field: its node's number, its address, its value and its source.</summary>
    internal static IEnumerable<string> Values(Scene scene) =>
        from node in scene.Descendants().Index()
        from owner in node.Item.Fields.Select(field => field.Boxed).OfType<Element>().Prepend(node.Item)
        from field in owner.Fields
        select $"{node.Index} {owner.Type.Name}.{field.Spec.Name} = "
            + $"{Spell(field)}{(field.Source is { } source ? $" from {source}" : "")}";

    private static string Spell(Field field) => field.Boxed switch
    {
        null => "none",
        Element material => material.Type.Name,
        Trackable markers => markers.Name,
        _ when field.Origin?.FullPath is { } path => Path.GetFileName(path),
        var value => Spell(SceneValues.Write(field.Spec, value)),
    };

    private static string Spell(object value) => value switch
    {
        object[] list => $"[{string.Join(", ", list.Select(Spell))}]",
        OrderedDictionary<string, object> map => Spell(map.Values.ToArray()),
        double or float => (Math.Round(Convert.ToDouble(value, CultureInfo.InvariantCulture), 6) + 0.0)
            .ToString(CultureInfo.InvariantCulture),
        _ => $"'{value}'".ReplaceLineEndings("|"),
    };

    private static void AssertLens<T>(Lens lens, Intrinsics intrinsics, params double[] coefficients)
    {
        Assert.IsType<T>(lens);
        Assert.Equal(intrinsics, lens.Intrinsics);
        Assert.Equal(coefficients, lens.Coefficients);
    }

    private static void AssertPose(Pose pose, Vec3 rotation, Vec3 translation) =>
        Assert.InRange((pose.Rotation - rotation).Length + (pose.Translation - translation).Length, 0, 1e-9);
}
