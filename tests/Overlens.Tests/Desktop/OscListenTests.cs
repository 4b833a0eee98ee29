using System.Net;
using Overlens.Desktop;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Media;
using Overlens.Scenes;
using static Overlens.Tests.Support.OscPeer;

namespace Overlens.Tests.Desktop;

public sealed class OscListenTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly OscPeer _peer = new();
    private readonly OscReceiver _receiver = new(new(IPAddress.Loopback, 0));
    private readonly List<string> _warnings = [];
    private readonly OscLink _link;
    private readonly Scene _scene;
    private Action<Vec3>? _moveEye;

    public OscListenTests()
    {
        using var picture = new Frame(4, 4, PixelFormat.Rgb24);
        ImageFile.Save(picture, _folder["a.png"]);
        ImageFile.Save(picture, _folder["b.png"]);
        _folder.Write("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
        File.Copy(_folder["a.obj"], _folder["b.obj"]);
        _scene = SceneFile.Load(_folder.Write("scene.json", """
            { "nodes": [
              { "type": "anchor", "name": "card", "markers": "DICT_6X6_250" }, { "type": "sphere", "name": "ball" },
              { "type": "model", "file": "a.obj" }, { "type": "picture", "file": "a.png" }, { "type": "label", "text": "Hi" }] }
            """), new SceneMedia());
        _link = new(null, _receiver, _warnings.Add);
    }

    public void Dispose()
    {
        _link.Dispose();
        _receiver.Dispose();
        _peer.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public void ValuesReachFieldsInTheUnitsOfFiles()
    {
        Deliver(
            Message("/ball/radius", "2cm"), Message("/ball/translation", 0.1f, 1e-7f, 2),
            Message("/ball/rotation", 0, 0, 90.0),
            Message("/ball/material/type", "unlit"), Message("/ball/material/color", 1f, 0f, 0f),
            Message("/ball/visible", false),
            Message("/picture/visible", 0f), Message("/label/text", "a=b, \"c\""));
        Assert.Empty(_warnings);
        Assert.Equal(0.02, Value("ball.radius"));
        Assert.Equal(new Vec3(0.1, 1e-7, 2), Value("ball.translation"));
        Assert.Equal(Math.PI / 2, ((Vec3)Value("ball.rotation")!).Z, 9);
        Assert.IsType<UnlitMaterial>(Value("ball.material"));
        Assert.Equal(new Color(1, 0, 0), Value("ball.material.color"));
        Assert.Equal(
            [false, false, "a=b, \"c\""], [Value("ball.visible"), Value("picture.visible"), Value("label.text")]);

        Deliver(Message("/ball/radius"));
        Assert.Equal(0.05, Value("ball.radius"));
    }

    [Fact]
    public void TheNewestValueWinsUnderAnyAddress()
    {
        List<object?> seen = [];
        _scene.Find("ball.radius").Changed += (_, _) => seen.Add(Value("ball.radius"));
        Deliver(
            Message("/ball/radius", 1), Message("/ball/radius", 2), Message("/sphere/radius", 3),
            Message("/ball/radius", 4));
        Assert.Equal([3.0, 4.0], seen);
    }

    [Theory]
    [InlineData("/model/file", "@b.obj")]
    [InlineData("/MODEL/ F_i-le", "@b.obj")]
    [InlineData("/picture/file", "@b.png")]
    [InlineData("/card/markers", "tag36h11")]
    [InlineData("/ball/material/texture", "@b.png")]
    [InlineData("/model/material.texture", "@b.png")]
    [InlineData("/ball/material", "{\"type\": \"unlit\", \"texture\": \"@b.png\"}")]
    public void NoFileCanBeNamedThoughASettingCould(string address, string value)
    {
        value = value.Replace("@", _folder.Root.Replace('\\', '/') + "/");
        string before = Saved();
        Deliver(Message(address, value));
        Assert.Contains("can name a file", Assert.Single(_warnings));
        Assert.Equal(before, Saved());

        SceneFile.Set(_scene, $"{address[1..].Replace('/', '.')}={value}");
        Assert.NotEqual(before, Saved());
    }

    [Theory]
    [InlineData("/ball/radius", "NaN")]
    [InlineData("/ball/radius", "Infinity")]
    [InlineData("/ball/radius", 1e30f)]
    [InlineData("/ball/radius", -1)]
    [InlineData("/ball/radius", 1, 5)]
    [InlineData("/ball/radius=2", 1)]
    [InlineData("/ball/translation", 1, 2)]
    [InlineData("/model/material/roughness", 7)]
    [InlineData("/card/found", true)]
    [InlineData("/bal/radius", 1)]
    [InlineData("/ball/", 1)]
    [InlineData("/", 1)]
    [InlineData("/eye", 1, 2, 3)]
    public void AMistakeChangesNothingAndIsToldOnce(string address, params object[] values)
    {
        string before = Saved();
        Deliver(Message(address, values));
        Deliver(Message(address, values));
        Assert.Contains($"'{address}' was dropped", Assert.Single(_warnings));
        Assert.Equal(before, Saved());
    }

    [Fact]
    public void ListeningGoesOnAfterBadPackets()
    {
        foreach (byte[] packet in
            (byte[][])[[], [1, 2, 3], Message("/ball/radius", 1)[..^4], Message("/ball/radius", float.NaN)])
            _peer.Send(_receiver.Local.Port, packet);
        Deliver(Message("/label/text", "Still here"));
        Assert.Equal([0.05, "Still here"], [Value("ball.radius"), Value("label.text")]);
        Assert.Empty(_warnings);
    }

    [Fact]
    public void AFloodIsBounded()
    {
        byte[][] flood = [.. Enumerable.Range(0, OscReceiver.Capacity + 100).Select(i => Message($"/{i}/a"))];
        Deliver(flood);
        Assert.Equal(OscLink.MostWarnings, _warnings.Count);
        Assert.Contains("'/101/a'", _warnings[0]);
    }

    [Fact]
    public void SlowFieldsAreSpreadOverFrames()
    {
        _scene.Find("ball.radius").Changed += (_, _) => Thread.Sleep(20);
        _peer.Send(_receiver.Local.Port, Bundle(Message("/ball/radius", 1), Message("/label/text", "Later")));
        Assert.True(SpinWait.SpinUntil(() => _link.Apply(_scene), 20_000));
        Assert.Equal([1.0, "Hi"], [Value("ball.radius"), Value("label.text")]);
        Assert.True(_link.Apply(_scene));
        Assert.Equal("Later", Value("label.text"));
    }

    [Fact]
    public void TheEyeTakesThreeNumbers()
    {
        List<Vec3> eyes = [];
        _moveEye = eyes.Add;
        foreach (object[] values in (object[][])[[1, 2], [1, 2, "3"], [1, 2, 1e9], [0.5f, -1, 2.0]])
            Deliver(Message("/eye", values));
        Assert.Equal(new(0.5, -1, 2), Assert.Single(eyes));
    }

    private object? Value(string address) => _scene.Find(address).Boxed;

    private string Saved() => SceneWriter.Text(_scene, _folder.Root);

    /// <summary>Sends a bundle, and runs frames until its last message, which is a mark, has been applied.</summary>
    private void Deliver(params byte[][] messages)
    {
        _peer.Send(_receiver.Local.Port, Bundle([.. messages, Message("/card/visible", false)]));
        Assert.True(SpinWait.SpinUntil(() => _link.Apply(_scene, _moveEye) && Value("card.visible") is false, 20_000));
        SceneFile.Set(_scene, "card.visible=");
    }
}
