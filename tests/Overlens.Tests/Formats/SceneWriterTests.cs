using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Markers;
using Overlens.Media;
using Overlens.Peers;
using Overlens.Scenes;
using Overlens.Tests.Scenes;

namespace Overlens.Tests.Formats;

public sealed class SceneWriterTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void EveryFieldSurvivesSavingInAnotherFolder()
    {
        Scene scene = EveryNode.Load(_folder);
        Assert.Equal(BuiltInTypes.Nodes.ToHashSet(), scene.Descendants().Select(node => node.Type).ToHashSet());
        Directory.CreateDirectory(_folder["other"]);
        Scene again = Samples.InCulture("de-DE", () => SaveAndLoad(scene, "other/saved.json"));

        string text = File.ReadAllText(_folder["other/saved.json"]);
        Assert.All(["\"../art/wedge.obj\"", "\"grid:2x1:40mm:10mm:../art/mine.yml\"", "Grüße", "[10, 90, 0]"], part =>
            Assert.Contains(part, text));
        Assert.Equal(text, SceneWriter.Text(again, _folder["other"]));
        scene.Advance(0.4);
        again.Advance(0.4);
        Assert.Equal(Values(scene), Values(again));
    }

    [Fact]
    public void AnyRotationSurvives()
    {
        var random = new Random(3);
        var scene = new Scene();
        for (int i = 0; i < 300; i++)
        {
            Mat3 tilt = Mat3.Rotation(new(0, i % 3 == 0 ? 7 * random.NextDouble() : Math.PI * (i % 3 - 1.5), 0));
            Mat3 turn = Mat3.Rotation(new(0, 0, 7 * random.NextDouble())) * tilt * Mat3.Rotation(
                new(7 * random.NextDouble(), 0, 0));
            scene.Nodes.Add(new Group { Rotation = turn.ToAxisAngle() });
        }

        Assert.All(scene.Nodes.Zip(SaveAndLoad(scene).Nodes), pair =>
            Assert.InRange(
                new Pose(pair.First.Rotation, default).AngleTo(new(pair.Second.Rotation, default)), 0, 1e-9));
    }

    [Fact]
    public void ASceneFromCodeGetsTheNamesThatItsConnectionsNeed()
    {
        var shared = new LitMaterial();
        var source = new Doubler();
        var model = new Model(ModelFile.Load(_folder.Write("wedge.obj", EveryNode.Wedge), null));
        var anchor = new Anchor(MarkerFamily.FromName("tag36h11"))
        {
            Children =
                { new Box { Name = "twin", Material = shared }, new Cone { Name = "Twin", Material = shared }, model },
        };
        source["result"].ConnectTo(shared["opacity"]);
        Samples.AssertRefused(() => SaveAndLoad(new() { Nodes = { anchor } }), "doubler.result", "not in the scene");

        Scene again = SaveAndLoad(new() { Nodes = { source, anchor } });
        SceneFile.Set(again, "doubler.input=0.2");
        Assert.Equal(
            [0.4, 0.4], again.Descendants().OfType<Shape>().Select(shape => ((LitMaterial)shape.Material).Opacity));
        Assert.Contains("doublerNode", SceneFile.Schema(Doubler.Descriptor));
    }

    [Fact]
    public void APictureWithoutAFileIsNotSaved()
    {
        using var pixels = new Frame(1, 1, PixelFormat.Rgb24);
        Samples.AssertRefused(() =>
            SaveAndLoad(new() { Nodes = { new Picture(new(pixels)) } }), "picture.file", "not known");
        Assert.Empty(_folder.Entries);
    }

    [Fact]
    public void SettingsChangeFieldsAndTakeOverFromConnections()
    {
        Scene scene = EveryNode.Load(_folder);
        string[] settings =
        [
            "BALL.translation=0, 1cm, 2cm", "can.material.type=unlit", "wedge.material.color=[1,0.5,0]",
            "title.text=a=b, c",
            "marker.id=", "cone.height=3in", "fade.keys=[[0, 0.5]]", "box.material=phantom",
        ];
        foreach (string setting in settings)
            SceneFile.Set(scene, setting);
        scene.Advance(0.5);

        string[] changed =
            [
                "ball.translation", "can.material.color", "wedge.material.color", "title.text", "marker.id",
                "logo.opacity",
            ];
        Assert.Equal(
            [new Vec3(0, 0.01, 0.02), new Color(0.5f, 0, 0.5f), new Color(1, 0.5f, 0), "a=b, c", null, 0.5],
            changed.Select(address => scene.Find(address).Boxed));
        Assert.Equal(0.0762, scene.Find("cone.height").AsNumber, 1e-12);
        Assert.NotNull(Assert.IsType<UnlitMaterial>(scene.Find("can.material").Boxed).Texture);
        Assert.IsType<PhantomMaterial>(SaveAndLoad(scene).Find("box.material").Boxed);
    }

    [Theory]
    [InlineData("ball.radius", "has no value")]
    [InlineData("radius=1", "names no field")]
    [InlineData("bal.radius=1", "Did you mean 'ball'? Use marker, choice, cone,")]
    [InlineData("ball.size=1", "Use name, translation, rotation, scale, visible, radius, material.")]
    [InlineData("can.material.colour=#fff", "not a field of can.material. Did you mean 'color'?")]
    [InlineData("title.material.color=#fff", "'material' is not a field of title")]
    [InlineData("ball.radius=0,5", "decimal comma")]
    [InlineData("ball.radius=-1", "more than zero")]
    [InlineData("marker.found=true", "computes")]
    [InlineData("marker.id=9999", "from 0 to 586")]
    [InlineData("wedge.animation=run", "no animation 'run'. Use none.")]
    [InlineData("wedge.file=", "empty")]
    [InlineData("logo.file=no.png", "doesn't exist")]
    [InlineData("fade.keys=[[0,", "not valid JSON")]
    public void ABadSettingSaysWhatExists(string setting, string cause) => Samples.AssertRefused(
        () =>
        {
            SceneFile.Set(EveryNode.Load(_folder), setting);
            return null;
        },
        $"'{setting}'",
        cause);

    /// <summary>After a change to a descriptor, run <c>overlens scene schema -o docs/scene.schema.json</c>.</summary>
    [Fact]
    public void ThePublishedSchemaIsCurrent() =>
        Assert.Equal(
            SceneFile.Schema(), File.ReadAllText(Path.Combine(SharedData.Repository, "docs", "scene.schema.json")));

    [Fact]
    public void TheManualNamesEveryTypeAndField()
    {
        string manual = File.ReadAllText(Path.Combine(SharedData.Repository, "docs", "scenes.md"));
        Assert.All(
            BuiltInTypes.Nodes.Concat(BuiltInTypes.Materials).SelectMany(type =>
                type.Fields.Select(spec => spec.Name).Append(type.Name)),
            name => Assert.Contains($"`{name}`", manual));
    }

    /// <summary>Each field's name, source and plain value.</summary>
    private static string[] Values(Scene scene) =>
    [
        .. from node in scene.Descendants()
           from owner in node.Fields.Select(field => field.Boxed).OfType<Element>().Prepend(node)
           from field in owner.Fields
           select $"{field} {field.Source} {field.Origin} {(field.Boxed is Vec3 v ? v.ToSingle() : field.Boxed)}",
    ];

    private Scene SaveAndLoad(Scene scene, string name = "saved.json")
    {
        SceneFile.Save(scene, _folder[name]);
        return SceneFile.Load(_folder[name], new SceneMedia(), Doubler.Descriptor);
    }
}
