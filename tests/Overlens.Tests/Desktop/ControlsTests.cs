using System.Numerics;
using Overlens.Desktop;
using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Media;
using Overlens.Rendering.Software;
using Overlens.Scenes;
using Overlens.Styles;

namespace Overlens.Tests.Desktop;

/// <summary>The keys without a window, judged by the pictures that they lead to.</summary>
public sealed class ControlsTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly SoftwareRenderer _renderer = new(1);
    private readonly LiveOutputs _outputs;
    private readonly LivePicture _picture;
    private readonly Frame _photo;
    private Controls _controls;

    public ControlsTests()
    {
        var lens = Shot.Webcam.Resize(320, 240);
        using var shot = new Shot(lens);
        shot.Add(Print.OpenCvMarker("DICT_6X6_250", 7), Shot.At(lens, 160, 140, pixels: 90, tilt: -40));
        (_photo, _outputs) = (shot.Develop(), new(_folder.Root));
        _controls = new(null, _outputs);
        Scene scene = DefaultScene.For([new(MarkerSpec.Load("DICT_6X6_250"))]);
        _picture = new(scene, lens, new() { Independent = true, Threads = 1 }, _renderer);
        _picture.Track(_photo);
    }

    public void Dispose()
    {
        foreach (IDisposable part in (IDisposable[])[_picture, _renderer, _outputs, _photo, _folder])
            part.Dispose();
    }

    [Theory]
    [InlineData("", "b")]
    [InlineData("", "a")]
    [InlineData("", "n")]
    [InlineData("", "s")]
    [InlineData("d", "e")]
    public void EachPressAddsAndTheCapitalResets(string before, string key)
    {
        string plain = After(before), once = After(key), twice = After(key);
        Assert.Distinct([plain, once, twice]);
        Assert.Equal(plain, After(key.ToUpperInvariant()));
    }

    [Theory]
    [InlineData("", "m", 5)]
    [InlineData("", "d", 5)]
    [InlineData("", "v", 4)]
    [InlineData("v", "p", 6)]
    [InlineData("m m", "p", 6)]
    [InlineData("", "y", 9)]
    [InlineData("", "o", 5)]
    public void AKeyGoesThroughDifferentPicturesAndComesRound(string before, string key, int count)
    {
        string first = After(before);
        string[] round = [.. Enumerable.Range(0, count).Select(_ => After(key))];
        Assert.Distinct(round);
        Assert.Equal(first, round[^1]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ArrowsTurnTheScenesLightOrTheDefaultOne(bool ownLight)
    {
        if (ownLight)
            _picture.Scene.Nodes[0].Children.Add(new DirectionalLight { Direction = new(0, 1, -1) });
        string first = After("");
        float left = Shadow("Left Left Left Left").X, right = Shadow("Home Right Right Right Right").X;
        Assert.True(left > right + 3, $"The shadow falls away from the light, but was at {left} and {right}.");
        Assert.Distinct([first, After("Home Up"), After("Home Down")]);
        Assert.Equal(first, After("Home"));
    }

    [Fact]
    public void TweaksLeaveTheSceneAsItWasAndPhantomsWhereTheyAre()
    {
        Scene scene = _picture.Scene;
        var phantom = new Box { Translation = new(0.1, 0, 0), Material = new PhantomMaterial() };
        scene.Nodes[0].Children.Add(phantom);
        string written = SceneWriter.Text(scene, null);
        _controls.Drag(50, 20);
        After("m m m Left");
        After("o");
        Assert.Equal(written, SceneWriter.Text(scene, null));
        _controls.Tweaks.Apply(scene, Finish.Glass);
        Assert.True(phantom is { Visible: true, Material: PhantomMaterial, Translation: (0.1, 0, 0) });
        Assert.False(scene.Turn.Carries(phantom) || scene.Turn.Carries(new Group { Children = { phantom } }));
        Assert.True(scene.Turn.Carries(new Box()));
    }

    [Theory]
    [InlineData("")]
    [InlineData("b b a n s d d d e e v m p")]
    [InlineData("m m v v p p")]
    [InlineData("y e s")]
    [InlineData("y y")]
    [InlineData("y y y")]
    [InlineData("y y y y y e")]
    [InlineData("y y y y y y y y")]
    public void ASavedLookLoadsAndDrawsTheSame(string keys)
    {
        string shown = After($"{keys} w");
        _controls = new(StyleFile.Load(_folder["style-001.json"]), _outputs);
        Assert.Equal(shown, After(""));
    }

    [Fact]
    public void APaperIsSavedWithItsStyleAndNothingIsReplaced()
    {
        _folder.Write("style-001.json", "mine");
        _controls = new(new() { Paper = _photo, After = [new("paper")] }, _outputs);
        string shown = After("w");
        _controls = new(StyleFile.Load(_folder["style-002.json"], ImageFile.Load), _outputs);
        Assert.Equal((shown, "mine"), (After(""), File.ReadAllText(_folder["style-001.json"])));
    }

    [Fact]
    public void OnePassTooManyIsRefusedAndTheLookStays()
    {
        var full = new Style { After = [new("mean", FilterStep.MaxPasses)] };
        _controls = new(full, _outputs);
        Assert.Contains("201 passes", KeyTable.Press(_controls, Key("a")));
        Assert.Equal((full, 0), (_controls.Style, _controls.Look.BlurAfter));
    }

    [Fact]
    public void HeldSwitchesAndShortcutsDoNothingAndNoKeyHasTwoJobs()
    {
        KeyTable.Press(_controls, Key("t"));
        KeyTable.Press(_controls, Key("t") with { IsRepeat = true });
        Assert.False(_controls.IsTracking);
        Assert.Null(KeyTable.Press(_controls, new("B")));
        Assert.Distinct(KeyTable.All.SelectMany(binding => binding.Keys));
    }

    private static KeyPress Key(string key) => key.Length == 1 ? new(key.ToUpperInvariant()) { Typed = key } : new(key);

    private Frame Draw(string keys)
    {
        foreach (string key in keys.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            KeyTable.Press(_controls, Key(key));
        return _picture.Draw(_photo, _controls);
    }

    /// <summary>A digest of the picture after some more keys.</summary>
    private string After(string keys) =>
        Convert.ToHexString(System.Security.Cryptography.SHA256.HashData(Draw(keys).Packed.Span));

    /// <summary>The middle of what is still grey, but darker than in the photo.</summary>
    private Vector2 Shadow(string keys)
    {
        Frame drawn = Draw(keys);
        Vector2[] dark =
        [
            .. from y in Enumerable.Range(0, drawn.Height)
               from x in Enumerable.Range(0, drawn.Width)
               where drawn.Row(y)[4 * x] == drawn.Row(y)[4 * x + 2] && drawn.Row(y)[4 * x] < 0.8 * _photo.Row(y)[x]
               select new Vector2(x, y),
        ];
        return dark.Aggregate(Vector2.Add) / dark.Length;
    }
}
