using System.Diagnostics;
using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Media;
using Overlens.Models;
using Overlens.Peers;

namespace Overlens.Tests.Formats.Models;

public sealed class CompressedModelTests : ModelTest
{
    public static MatrixTheoryData<string, string> Encodings =>
        new(["CesiumMan", "GlamVelvetSofa", "MorphStressTest"], ["0", "3", "7", "10", "sequential", "meshopt"]);

    [Theory]
    [InlineData("CesiumMan")]
    [InlineData("CesiumMilkTruck")]
    [InlineData("RiggedFigure")]
    public void ADracoCopyDrawsLikeItsTwin(string name) =>
        AssertAlike(TestData.Path($"khronos/{name}/{name}.glb"), TestData.Path($"khronos/{name}/draco/{name}.gltf"));

    [Theory]
    [Trait("Speed", "Slow")]
    [MemberData(nameof(Encodings))]
    public void SoDoesWhatTheReferenceEncodersWrite(string name, string kind)
    {
        string plain = TestData.Path($"khronos/{name}/{name}.glb");
        Tool.Run(new ProcessStartInfo(
            "node", [Path.Join(SharedData.Repository, "tests/compress.mjs"), plain, Folder["packed.glb"], kind])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        }).Succeeded();
        AssertAlike(plain, Folder["packed.glb"]);
    }

    [Theory]
    [InlineData("draco")]
    [InlineData("meshopt")]
    public void TheCubesAreWholeAndDamageIsRefusedByName(string kind)
    {
        byte[] file = File.ReadAllBytes(TestData.Path($"reports/drawing/cubes-{kind}.glb"));
        Assert.Equal([12, 12, 12], Parts(Load(file)).Select(part => part.Mesh.Indices.Length / 3));
        int data = 28 + BitConverter.ToInt32(file, 12);
        Assert.InRange(Mutations.Run(file[data..], 1500, bytes =>
        {
            Array.Resize(ref bytes, file.Length - data);
            Load([.. file[..data], .. bytes]);
        }, "model.txt"), 0.01, 0.99);
    }

    [Fact]
    public void DamageToEveryKindOfPredictionIsRefusedByName()
    {
        string folder = TestData.Path("khronos/RiggedFigure/draco");
        (string json, byte[] data) =
            (File.ReadAllText($"{folder}/RiggedFigure.gltf"), File.ReadAllBytes($"{folder}/RiggedFigure0.bin"));
        Assert.InRange(Mutations.Run(data, 1000, bytes =>
        {
            Folder.Write("RiggedFigure0.bin", bytes);
            Load(json);
        }, "model.txt"), 0.01, 0.99);
    }

    private static void AssertAlike(string plain, string packed)
    {
        (ModelData first, ModelData second) =
            (ModelFile.Load(plain, ImageFile.Decode), ModelFile.Load(packed, ImageFile.Decode));
        using Frame video =
            ModelShow.Video(), expected = ModelShow.Draw(first, video), found = ModelShow.Draw(second, video);
        Assert.InRange(Psnr.OverDrawn(expected, found, video), 38, double.PositiveInfinity);
    }
}
