using System.Text;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Scenes;

namespace Overlens.Tests.Formats;

public sealed class SceneFileTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void ReadsEveryNodeAndField()
    {
        Node[] nodes = [.. Load("""
            { "type": "anchor", "markers": "dict_6x6_250", "id": 7, "size": "80mm", "children": [
              { "type": "plane", "size": [0.1, "2cm"], "material": { "type": "unlit", "color": "#f08" } },
              { "type": "group", "name": "Türme", "scale": 2, "translation": ["-1cm", 0, 0.5], "children": [
                { "type": "box", "size": [1, 2, 3], "scale": [4, 5, 6], "material": { "color": [0, 0.5, 1] } },
                { "type": "sphere", "radius": 0.04, "material": { "type": "lit", "color": "#12aBef" } },
              ] },
            ] },
            { "type": "anchor", "markers": "tag36h11", "children": [{ "type": "box", "size": "5cm" }] },
            """).Descendants()];

        (Anchor one, Anchor every) = ((Anchor)nodes[0], (Anchor)nodes[5]);
        (Rectangle plane, Box box, Sphere sphere) = ((Rectangle)nodes[1], (Box)nodes[3], (Sphere)nodes[4]);
        Assert.Equal(("DICT_6X6_250", 7, 0.08), (one.Markers.Name, one.Id, one.Size));
        Assert.Equal((null, 0.1), (every.Id, every.Size));
        Assert.Equal(new(0.1, 0.02), plane.Size);
        Assert.Equal(Color.FromRgb(0xff0088), Assert.IsType<UnlitMaterial>(plane.Material).Color);
        Assert.Equal("Türme", nodes[2].Name);
        Assert.Equal((new(2, 2, 2), new(-0.01, 0, 0.5)), (nodes[2].Scale, nodes[2].Translation));
        Assert.Equal([box, sphere], Assert.IsType<Group>(nodes[2]).Children);
        Assert.Equal((new(1, 2, 3), new(4, 5, 6)), (box.Size, box.Scale));
        Assert.Equal(new(0, 0.5f, 1), Assert.IsType<LitMaterial>(box.Material).Color);
        Assert.Equal((0.04, Color.FromRgb(0x12abef)), (sphere.Radius, sphere.Material.Color));
        Assert.Equal(new(0.05, 0.05, 0.05), ((Box)nodes[6]).Size);
    }

    /// <summary>Each case is where (1, 2, 3) ends up.</summary>
    [Theory]
    [InlineData("0, 0, 90", -2, 1, 3)]
    [InlineData("90, 90, 0", 2, -3, -1)]
    [InlineData("90, 0, 90", 3, 1, 2)]
    [InlineData("0, 90, 90", -2, 3, -1)]
    [InlineData("180, 0, 0", 1, -2, -3)]
    public void RotationIsDegreesAboutTheParentsXThenYThenZ(string angles, double x, double y, double z)
    {
        Node node = Load($$"""{ "type": "group", "rotation": [{{angles}}] }""").Nodes[0];
        Assert.InRange((new Pose(node.Rotation, default) * new Vec3(1, 2, 3) - new Vec3(x, y, z)).Length, 0, 1e-12);
    }

    [Fact]
    public void MarkerFileIsRelativeToTheSceneAndShared()
    {
        Directory.CreateDirectory(_folder["my tags"]);
        _folder.Write("my tags/mine.yml", Samples.Dictionary);
        Anchor[] anchors = [.. Load("""
            { "type": "anchor", "markers": "my tags/mine.yml" }, { "type": "anchor", "markers": ".\\my tags\\mine.yml" }
            """).Nodes.Cast<Anchor>()];
        Assert.Equal("mine.yml", anchors[0].Markers.Name);
        Assert.Same(anchors[0].Markers, anchors[1].Markers);

        _folder.Write("mine.yml", Samples.Dictionary);
        Samples.AssertRefused(
            () => Load("""{"type":"anchor", "markers":"mine.yml"}, {"type":"anchor", "markers":"my tags/mine.yml"}"""),
            "nodes[1].markers",
            "same name");
    }

    [Theory]
    [InlineData("""{"type": "cube"}""", "[1].type: 'cube' is not a type. Use anchor, group,")]
    [InlineData("""{"size": 1}""", "[1]: 'type' is missing")]
    [InlineData("""{"type": "sphere", "size": 1}""", "[1]: 'size' is not a field. Use type, name,")]
    [InlineData("""{"type": "box", "material": {"type": "wood"}}""", "[1].material.type: 'wood' is not a type. "
        + "Use lit, unlit,")]
    [InlineData("""{"type": "box", "material": {"colour": "#fff"}}""", "[1].material: 'colour' is not a field. "
        + "Did you mean 'color'?")]
    [InlineData("""{"type": "box", "material": {"color": "red"}}""", "[1].material.color: expected \"#rgb\"")]
    [InlineData("""{"type": "box", "material": {"color": [255, 0, 0]}}""", "[1].material.color[0]: expected a number")]
    [InlineData("""{"type": "box", "size": [1, 0, 1]}""", "[1].size[1]: expected more than zero")]
    [InlineData("""{"type": "box", "size": [1, 1]}""", "[1].size: expected a list of 3")]
    [InlineData("""{"type": "box", "size": "0,5"}""", "[1].size: '0,5' has a decimal comma")]
    [InlineData("""{"type": "box", "size": 1, "Size": 2}""", "[1].Size: this field is given twice")]
    [InlineData("""{"type": "box", "translation": [0,5, 0, 0]}""", "[1].translation: expected 3 values")]
    [InlineData("""{"type": "box", "scale": 1e300}""", "[1].scale: expected at most")]
    [InlineData("""{"type": "anchor"}""", "[1]: 'markers' is missing")]
    [InlineData("""{"type": "anchor", "markers": "DICT_9"}""", "[1].markers: 'DICT_9' is not a marker family")]
    [InlineData(
        """{"type":"anchor","markers":"DICT_4X4_50","id":50}""", "[1].id: expected a whole number from 0 to 49")]
    [InlineData("""{"type":"anchor","markers":"tag36h11","found":true}""", "[1].found: the node computes this field")]
    [InlineData(
        """{"type": "box", "material": {"opacity": 2}}""", "[1].material.opacity: expected a number from 0 to 1")]
    [InlineData(
        """{"type": "box", "material": {"texture": "a.png"}}""", "[1].material.texture: a picture needs something")]
    [InlineData("""{"type": "label", "text": "Hi"}""", "[1]: a label needs something to draw text with")]
    [InlineData("""{"type": "numberKeys", "keys": [[1, 0], [1, 2]]}""", "[1].keys[1][0]: expected a later time")]
    [InlineData("""{"type": "numberKeys", "keys": []}""", "[1].keys: expected at least one")]
    [InlineData("""{"type": "spin", "axis": [0, 0, 0]}""", "[1].axis: an axis can't be all zeros")]
    public void SaysWhatIsWrongAndWhere(string node, string cause) => Samples.AssertRefused(
        () => Load($$"""{"type": "group", "children": [{"type": "group"}, {{node}}]}"""),
        "scene.json",
        "nodes[0].children" + cause);

    [Theory]
    [InlineData("""{"version": 2, "lights": []}""", "version 2")]
    [InlineData("""{"node": []}""", "'node' is not a field. Did you mean 'nodes'? Use version, nodes")]
    [InlineData("{}", "'nodes' is missing")]
    [InlineData("{\"nodes\": []}\n}", "line 2")]
    [InlineData("{\"nodes\": [\n{\"type\": \"sphere\", \"radius\": 0,5}]}", "decimal comma")]
    [InlineData("{\"nodes\": [{\"type\": \"group\", \"name\": \"Türme\"}]}", "not UTF-8")]
    [InlineData("{\"nodes\": [\n{\"type\": \"sphere\",\n\"raduis\": 1}]}", "line 3, nodes[0]: 'raduis' is not a field. "
        + "Did you mean 'radius'?")]
    public void RefusesABadWhole(string text, string cause)
    {
        File.WriteAllBytes(_folder["scene.json"], Encoding.Latin1.GetBytes(text));
        Samples.AssertRefused(() => SceneFile.Load(_folder["scene.json"]), "scene.json", cause);
    }

    [Theory]
    [InlineData("a.radius>b.radius b.radius>a.radius", "connections[1]: ", "cycle b.radius -> a.radius -> b.radius")]
    [InlineData("a.visible>b.material.color", "a.visible can't be connected to b.material.color", "true or false")]
    [InlineData("a.radius>b.radius a.material.opacity>b.radius", "connections[1]: ", "already connected from a.radius")]
    [InlineData("a.radius>d.radius", "No node is named 'd'", "Use a, b, c")]
    [InlineData("a.radius>c.radius", "connections[0]: ", "fits 2 nodes")]
    public void RefusesBadConnections(string connections, string first, string second)
    {
        string nodes = string.Join(',', "abcc".Select(name => $$"""{"type": "sphere", "name": "{{name}}"}"""));
        string list = string.Join(',', connections.Split(' ').Select(pair => pair.Split('>'))
            .Select(ends => $$"""{"from": "{{ends[0]}}", "to": "{{ends[1]}}"}"""));
        string path = _folder.Write("scene.json", $$"""{"nodes": [{{nodes}}], "connections": [{{list}}]}""");
        Samples.AssertRefused(() => SceneFile.Load(path), first, second);
    }

    [Fact]
    public void HoldsToItsLimits()
    {
        static string Nested(int depth) =>
            string.Concat(Enumerable.Repeat("""{"type": "group", "children": [""", depth))
            + string.Concat(Enumerable.Repeat("]}", depth));
        Assert.Equal(Scene.MaxDepth, Load(Nested(Scene.MaxDepth)).Descendants().Count());
        Samples.AssertRefused(() => Load(Nested(Scene.MaxDepth + 1)), "more than 60 nodes deep");
        Samples.AssertRefused(
            () => Load(string.Concat(Enumerable.Repeat("""{"type": "group"},""", SceneReader.MaxNodes + 1))),
            "more than 50000 nodes");
    }

    private Scene Load(string nodes) => SceneFile.Load(_folder.Write("scene.json", $$"""{ "nodes": [{{nodes}}] }"""));
}
