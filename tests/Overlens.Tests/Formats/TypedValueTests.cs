using Overlens.Calibration;
using Overlens.Cli;
using Overlens.Cli.Commands;
using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Markers;
using Overlens.Media;
using Overlens.Media.Comics;
using Overlens.Scenes;
using Overlens.Styles;
using Overlens.Tests.Scenes;
using Overlens.Tracking;

namespace Overlens.Tests.Formats;

/// <summary>The little languages of the command line.</summary>
public sealed class TypedValueTests : IDisposable
{
    private static readonly MarkerFamily Tags = MarkerFamily.FromName("tag36h11");

    /// <summary>Only parsed, never run.</summary>
    private static readonly OverlensCommand Root = new();

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("length", "80.5mm")]
    [InlineData("spec", "grid:3x2:40.5mm:0.01:DICT_6X6_250:7")]
    [InlineData("spec", "AR_MATRIX_CODE_4x4_BCH_13_9_3@0.125")]
    [InlineData("spec", "tag36h11@0.2")]
    [InlineData("spec", "charuco:5x6:40mm:20.5mm:DICT_6X6_250:legacy")]
    [InlineData("spec", "aprilgrid:6x5:88.5mm:0.3")]
    [InlineData("target", "chessboard:4x6:30.5mm")]
    [InlineData("target", "acircles:3x11:0.01")]
    [InlineData("target", "charuco:5x7:40mm:20.5mm:DICT_6X6_250:legacy")]
    [InlineData("filters", "snn:2,edges:threshold=0.4:color=#f80,toon:bands=0.9/0.5:own=1/0.5/0,hatch:spacing=4.5")]
    [InlineData("ids", "0-5,9,100-103")]
    [InlineData("size", "0-3,9=80.5mm")]
    [InlineData("times", "0.5,2,1:03.5")]
    [InlineData("speech", "2@0.3,0.6:Hi")]
    [InlineData("caption", "12:Next day")]
    [InlineData("sizes", "front=1920x1080")]
    [InlineData("set", "ball.translation=0.01,2cm,0.5")]
    [InlineData("set", "ball.material.ior=1.5")]
    [InlineData("set", "wedge.fit=0.05")]
    [InlineData("set", "path.keys=[[0,[0,0,0]],[1.5,[0,0.1,0]]]")]
    [InlineData("augment in -o out --warp", "mesh:16")]
    [InlineData("augment in -o out --fps", "29.97")]
    [InlineData("comic in -o out.png --every", "0:02.5")]
    [InlineData("display render room -o out --eye", "0,-0.2,1.5")]
    [InlineData("display show room --camera-pose", "0,3.14,0,0,-1,2.5")]
    [InlineData("display patterns -o out --resolution", "1920x1080")]
    public void AMutationIsRefusedOrCanBeUsedAndNoCultureMatters(string language, string sample)
    {
        Action<string> use = Reader(language);
        foreach (string culture in (string[])["de-DE", "tr-TR"])
            Assert.Null(Samples.InCulture(culture, () => Record.Exception(() => use(sample))));
        Assert.InRange(Mutations.Run(sample, 120, use), 0.02, 0.95);
    }

    [Theory]
    [InlineData("length", "0,08")]
    [InlineData("spec", "grid:3x2:40,5mm:10mm:DICT_6X6_250")]
    [InlineData("spec", "AR_MATRIX_CODE_4x4@0,125")]
    [InlineData("spec", "charuco:5x7:40mm:20,5mm:DICT_6X6_250")]
    [InlineData("spec", "aprilgrid:6x6:88mm:0,3")]
    [InlineData("target", "chessboard:4x6:30,5mm")]
    [InlineData("filters", "edges:threshold=0,4")]
    [InlineData("size", "7=4,5cm")]
    [InlineData("times", "0,5, 2,5")]
    [InlineData("speech", "2@0,3,0,6:Hi")]
    [InlineData("set", "box.size=1,5cm")]
    [InlineData("set", "sheet.size=1,5cm")]
    [InlineData("set", "box.scale=0,5")]
    [InlineData("set", "box.translation=0,5,0,0")]
    [InlineData("augment in -o out --fps", "29,97")]
    [InlineData("comic in -o out.png --every", "2,5")]
    [InlineData("display render room -o out --eye", "0,-0,2,1,5")]
    public void ADecimalCommaIsNamed(string language, string typed) =>
        Assert.Contains("decimal comma", Assert.Throws<InputException>(() => Reader(language)(typed)).Message);

    [Theory]
    [InlineData("length", "1e300", "Check its unit")]
    [InlineData("length", "1e-300", "Check its unit")]
    [InlineData("spec", "grid:200x200:1cm:1cm:tagCircle49h12", "10000 markers")]
    [InlineData("spec", "aprilgrid:999999999x999999999:1cm:0.3", "tag36h11 has 587")]
    [InlineData("filters", "mean:150,snn:51", "the most is 200")]
    [InlineData("filters", "hatch:spacing=1e9", "from 3 to 100")]
    [InlineData("ids", "0-60000,0-60000", "more than 100000")]
    public void AValuePastALimitIsRefused(string language, string typed, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Reader(language)(typed)).Message);

    private static void Search(Target target)
    {
        Assert.All(target.Points, point => Assert.True(point.IsFinite));
        using Frame photograph = Trial.Photograph(Tags, 0);
        Assert.Empty(target.Find(photograph).Points);
    }

    private Action<string> Reader(string language) => language switch
    {
        "length" => text => Trial.Use(new MarkerTarget(Tags, Length.Parse(text))),
        "spec" => text => Trial.Use(MarkerSpec.Load(text, _folder.Root)),
        "target" => text => Search(TargetSpec.Parse(text)),
        "filters" => text => Trial.Use(new Style { After = FilterStep.ParseList(text) }),
        "ids" => text => Assert.All(MarkerPrintCommand.ParseIds(text, 65_000), id => Assert.True(id >= 0)),
        "size" => text => Assert.All(new MarkerSizes([text]).Targets(Tags).Take(2), Trial.Use),
        "times" => text => TimesPicker.Parse(text),
        "speech" => text => Assert.InRange(Remark.ParseSpeech(text).Speaker!.Value.Length, 0, 1.5),
        "caption" => text => Assert.True(Remark.ParseCaption(text).Panel > 0),
        "sizes" => text => new ProjectorSizes([text]).Of(["front"]),
        "set" => Setter(EveryNode.Write(_folder)),
        _ => text => Parse([.. language.Split(' '), text]),
    };

    private static Action<string> Setter(string path) => setting =>
    {
        Scene scene = SceneFile.Load(path, new Overlens.Media.SceneMedia());
        scene.Nodes.Add(new Rectangle { Name = "sheet" });
        SceneFile.Set(scene, setting);
        Trial.Use(scene);
    };

    private static void Parse(string[] arguments)
    {
        if (Root.Parse(arguments, new() { ResponseFileTokenReplacer = null }).Errors is [var error, ..])
            throw new InputException(error.Message);
    }
}
