using System.Numerics;
using System.Text;
using System.Text.RegularExpressions;
using Overlens.Formats;
using Overlens.Markers;
using Overlens.Media;
using Overlens.Models;
using Overlens.Scenes;

namespace Overlens.Tests.Formats.Models;

public sealed partial class EveryModelFormatTests : ModelTest
{
    private static readonly string[] TextKinds = ["obj", "stl", "ply", "vrml", "dat", "gltf"];

    public EveryModelFormatTests()
    {
        Folder.Write("leaf.wrl", ModelSamples.Vrml);
        Folder.Write("paint.mtl", ModelSamples.Mtl);
        WritePicture("wood.png");
    }

    public static TheoryData<string> Texts => [.. TextKinds];

    public static TheoryData<string> Kinds => [.. TextKinds, "mtl", "glb", "binary stl", "binary ply"];

    [Theory]
    [MemberData(nameof(Texts))]
    public void EncodingsLineEndsAndCultureMakeNoDifference(string kind)
    {
        string text = ModelSamples.Text(kind);
        Vector3 expected = Load(text).High;
        foreach (Encoding encoding in (Encoding[])[Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode])
        {
            Assert.Equal(expected, Load([.. encoding.Preamble, .. encoding.GetBytes(text)]).High);
            Assert.Equal(expected, Load(encoding.GetBytes(text)).High);
        }

        foreach (string lineEnd in (string[])["\r\n", "\r", " \n\n"])
            Assert.Equal(expected, Load(lineEnd + text.ReplaceLineEndings(lineEnd)).High);
        foreach (string culture in (string[])["de-DE", "tr-TR"])
            Assert.Equal(expected, Samples.InCulture(culture, () => Load(text)).High);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    [Trait("Speed", "Slow")]
    public void DamagedFileGivesASoundModelOrAnErrorThatNamesIt(string kind)
    {
        string name = kind == "binary stl" ? "model.stl" : "model.txt";
        double taken = Mutations.Run(ModelSamples.Of(kind), 600, bytes =>
        {
            ModelData model = LoadAs(kind, bytes, name);
            AssertSound(model);
            Trial.Use(model);
        }, Folder.Root);
        Assert.InRange(taken, 0.02, kind == "mtl" ? 1 : 0.98);
    }

    [Theory]
    [InlineData("obj")]
    [InlineData("mtl")]
    [InlineData("stl")]
    [InlineData("ply")]
    [InlineData("vrml")]
    [InlineData("dat")]
    [InlineData("gltf")]
    public void LetterCaseMakesNoDifference(string kind)
    {
        string text = ModelSamples.Text(kind), expected = Read(kind, text);
        foreach (Func<string, string> change in (Func<string, string>[])[word => word.ToUpperInvariant(), word =>
            word.ToLowerInvariant()])
        {
            string changed =
                WordOrData().Replace(text, word => word.Value.Contains("base64") ? word.Value : change(word.Value));
            Assert.Equal(expected, Samples.InCulture("tr-TR", () => Read(kind, changed)));
        }
    }

    [Theory]
    [InlineData("obj")]
    [InlineData("stl")]
    [InlineData("vrml")]
    public void ADecimalCommaIsNamedWhereverItMatters(string kind) =>
        Typing.AssertDecimalCommasAreNamed(ModelSamples.Text(kind), text => Read(kind, text));

    [Fact]
    public void DecimalCommasDoNotPassForMoreNumbers()
    {
        static string Face(string points) =>
            $"#VRML V2.0 utf8\nShape {{ geometry IndexedFaceSet {{ coord Coordinate {{ point [ {points} ] }} "
            + $"coordIndex [0,1,2 -1] }} }}";
        AssertRefused(Face("0,0 0,0 0,0, 2,5 0,0 0,0, 0,0 1,5 0,0"), "line 2", "decimal comma");
        foreach (string points in (string[])["0 0 0,2 0 0,0 1 0", "0,0,0 2,0,0 0,1,0", "0, 0, 0, 2, 0, 0, 0, 1, 0"])
            Assert.Equal(new(2, 0, 1), Load(Face(points)).High);

        string gltf = ModelSamples.Gltf().ToJsonString();
        AssertRefused(
            gltf.Replace("\"mesh\":0", "\"mesh\":0,\"translation\":[0,5, 0, 0]", StringComparison.Ordinal),
            "nodes[0].translation", "decimal comma");
        AssertRefused(gltf.Replace("\"mode\":5", "\"mode\":5,0", StringComparison.Ordinal), "decimal comma");
    }

    [Theory]
    [InlineData("obj")]
    [InlineData("mtl")]
    [InlineData("stl")]
    [InlineData("vrml")]
    [InlineData("dat")]
    public void NoBreakSpacesAndMarksFromJoinedFilesAreBlanks(string kind)
    {
        string text = ModelSamples.Text(kind), expected = Read(kind, text);
        Assert.Equal(expected, Read(kind, text.Replace(' ', '\u00A0')));
        Assert.Equal(expected, Read(kind, text.ReplaceLineEndings("\n\uFEFF")));
    }

    [Fact]
    public void APlacedModelKeepsItsSizeOnAMarker()
    {
        double FitOf(string kind) =>
            ((Model)DefaultScene.On(
                new(MarkerFamily.FromName("tag36h11"), 0.08), Load(ModelSamples.Text(kind))).Children[0]).Fit;
        Assert.Equal((0, 0.08), (FitOf("dat"), FitOf("vrml")));
    }

    [Fact]
    public void AGltfMayHaveCommentsTrailingCommasAndIntegersWithAPoint()
    {
        string text = ModelSamples.Gltf().ToJsonString();
        Assert.Equal(Read("gltf", text), Read("gltf", Typing.WithCommentsAndTrailingCommas(text)));
        Assert.Equal(Read("gltf", text), Read("gltf", Integer().Replace(text, "$0.0")));
    }

    [Fact]
    public void FilesPastALimitAreRefusedBeforeTheyTakeMemory()
    {
        using (FileStream huge = File.Create(Folder["huge.stl"]))
            huge.SetLength(600 << 20);
        long before = GC.GetAllocatedBytesForCurrentThread();
        Samples.AssertRefused(() => ModelFile.Load(Folder["huge.stl"], null), "512 MB");
        AssertRefused(
            ModelSamples.Ply.Replace("face 1", "face 10000001", StringComparison.Ordinal), "10,000,000 triangles");
        AssertRefused(ModelSamples.Ply.Replace("face 1", "face 9000000", StringComparison.Ordinal), "cut off");
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 20);
    }

    [Theory]
    [InlineData("gltf/2CylinderEngine.glb", 0)]
    [InlineData("gltf/BoxTextured.glb", 1)]
    [InlineData("gltf/simple_skin.gltf", 0)]
    [InlineData("obj/WusonOBJ.obj", 0)]
    [InlineData("obj/box.obj", 0)]
    [InlineData("obj/box_UTF16BE.obj", 0)]
    [InlineData("obj/concave_polygon.obj", 0)]
    [InlineData("obj/space_in_material_name.obj", 0)]
    [InlineData("obj/spider.obj", 4)]
    [InlineData("ply/cube_binary.ply", 0)]
    [InlineData("ply/cube_uv.ply", 0)]
    [InlineData("stl/3DSMaxExport.STL", 0)]
    [InlineData("stl/Spider_binary.stl", 0)]
    [InlineData("stl/sphereWithHole.stl", 0)]
    [InlineData("vrml/Wuson.wrl", 0)]
    [InlineData("vrml/apple.WRL", 1)]
    [InlineData("vrml/apple.dat", 1)]
    [InlineData("vrml/snoman.dat", 0)]
    [InlineData("vrml/snoman.wrl", 0)]
    public void RealModelsAreReadWithoutWarnings(string name, int texturedParts)
    {
        ModelData model = ModelFile.Load(TestData.Path("models/" + name), ImageFile.Decode);
        AssertSound(model);
        Assert.Empty(model.Warnings);
        Assert.Equal(
            texturedParts,
            Parts(model).Count(part => part.Surface.ColorMap is not null && part.Mesh.TexCoords is not null));
    }

    private static void AssertSound(ModelData model)
    {
        Assert.True(float.IsFinite(Vector3.Distance(model.Low, model.High)));
        foreach (ModelPart part in model.CreatePlayer().Pose(0, 0.7))
        {
            Assert.All(part.Mesh.Normals, normal => Assert.Equal(1, normal.Length(), 1e-3f));
            Assert.All(part.Mesh.TexCoords ?? [], place => Assert.True(float.IsFinite(place.X + place.Y)));
            Assert.InRange(part.Surface.Color.Length(), 0, 2);
        }
    }

    private ModelData LoadAs(string kind, byte[] bytes, string name = "model.txt")
    {
        if (kind != "mtl")
            return Load(bytes, name);
        Folder.Write("paint.mtl", bytes);
        return Load(ModelSamples.Obj);
    }

    private string Read(string kind, string text)
    {
        ModelData model = LoadAs(kind, Encoding.UTF8.GetBytes(text));
        return Samples.InCulture("", () => $"{model.Low} {model.High} {model.Warnings.Count} " + string.Concat(
            model.CreatePlayer().Pose(0, 0.7).ToArray().Select(part =>
                $"{string.Concat(part.Mesh.Positions)} {string.Concat(part.Mesh.TexCoords ?? [])} {part.ModelFromMesh} "
                + $"{part.Surface.Color} {part.Surface.ColorMap is null}")));
    }

    [GeneratedRegex(@"(?<=[:,\[])[0-9]+(?=[,\]}])")]
    private static partial Regex Integer();

    [GeneratedRegex("data:[^\"]*|[A-Za-z]+")]
    private static partial Regex WordOrData();
}
