using System.Numerics;
using System.Text;
using System.Text.RegularExpressions;
using Overlens.Formats;
using Overlens.Media;
using Overlens.Models;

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
    public void DamagedFileGivesASoundModelOrAnErrorThatNamesIt(string kind)
    {
        string[] numbers = ["-1", "0", "1", "2", "3", "7", "0.5", "2147483647", "-2147483648", "99999999999", "1e14", "1e38", "1e-40", "nan", "null", ""];
        var random = new Random(4);
        string name = kind == "binary stl" ? "model.stl" : "model.txt", sample = Encoding.Latin1.GetString(ModelSamples.Of(kind));
        int read = 0;
        for (int round = 0; round < 600; round++)
        {
            string text = sample;
            for (int changes = random.Next(1, 3); changes > 0 && text.Length > 0; changes--)
            {
                int at = random.Next(text.Length), length = random.Next(Math.Min(text.Length - at, 30));
                text = random.Next(8) switch
                {
                    0 => text[..at],
                    1 => text.Remove(at, length),
                    2 => text.Insert(random.Next(text.Length), text.Substring(at, length)),
                    3 or 4 => text.Remove(at, 1).Insert(at, $"{(char)random.Next(256)}"),
                    _ => Number().Replace(text, numbers[random.Next(numbers.Length)], 1, at),
                };
            }

            try
            {
                if (kind == "mtl")
                    File.WriteAllBytes(Folder["paint.mtl"], Encoding.Latin1.GetBytes(text));
                AssertSound(Load(Encoding.Latin1.GetBytes(kind == "mtl" ? ModelSamples.Obj : text), name));
                read++;
            }
            catch (InputException e)
            {
                Assert.Contains(Folder.Root, e.Message);
            }
        }

        Assert.InRange(read, 10, kind == "mtl" ? 600 : 590);
    }

    [Fact]
    public void FilesPastALimitAreRefusedBeforeTheyTakeMemory()
    {
        using (FileStream huge = File.Create(Folder["huge.stl"]))
            huge.SetLength(600 << 20);
        long before = GC.GetAllocatedBytesForCurrentThread();
        Samples.AssertRefused(() => ModelFile.Load(Folder["huge.stl"], null), "512 MB");
        AssertRefused(ModelSamples.Ply.Replace("face 1", "face 10000001", StringComparison.Ordinal), "10,000,000 triangles");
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
        Assert.Equal(texturedParts, Parts(model).Count(part => part.Surface.ColorMap is not null && part.Mesh.TexCoords is not null));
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

    [GeneratedRegex(@"-?\b[0-9.]+\b")]
    private static partial Regex Number();
}
