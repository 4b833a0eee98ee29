using System.Numerics;
using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Media;
using Overlens.Models;
using Overlens.Scenes;

namespace Overlens.Tests.Formats.Models;

public sealed class GltfEffectTests : ModelTest
{
    [Theory]
    [InlineData("glass-orm", "glass-plain")]
    [InlineData("gold-specgloss", "gold-metalrough")]
    public void TwoWaysToSayOneMaterialLookAlike(string name, string twin)
    {
        using Frame video =
            ModelShow.Video(), own = ModelShow.Draw(Report(name), video), other = ModelShow.Draw(Report(twin), video);
        Assert.InRange(Psnr.OverDrawn(own, other, video), 35, double.PositiveInfinity);
    }

    [Fact]
    public void VelvetHasTheColourOfItsSheen()
    {
        using Frame video = ModelShow.Video(), drawn = ModelShow.Draw(Report("navy-velvet"), video);
        Assert.InRange(
            drawn.Around(new(200, 200), 70, channel: 2) / drawn.Around(new(200, 200), 70, channel: 0), 1.4, 5);
    }

    [Theory]
    [InlineData("ClearCoatCarPaint")]
    [InlineData("MultiUVTest")]
    [InlineData("TransmissionTest")]
    [InlineData("GlassBrokenWindow")]
    [InlineData("AnisotropyStrengthTest", "anisotropy")]
    [InlineData("IridescenceSuzanne", "iridescence", "lights")]
    [InlineData("SpecularTest", "SpecularFactor map", "SpecularColor map")]
    public void TheRenderersAgreeAndWhatIsLeftOutIsNamedOnce(string name, params string[] leftOut)
    {
        ModelData model = Sample($"{name}/{name}.glb");
        using Frame video = ModelShow.Video(), drawn = ModelShow.Draw(model, video);
        Assert.Equal(leftOut.Length, model.Warnings.Count);
        Assert.All(leftOut.Zip(model.Warnings), pair => Assert.Contains(pair.First, pair.Second));
    }

    [Fact]
    public void EachInstanceAndEachModeIsDrawn()
    {
        Assert.Equal(
            125, Parts(Sample("SimpleInstancing/SimpleInstancing.glb")).DistinctBy(part => part.ModelFromMesh).Count());

        // Seven points, and lines of six, seven and six rods; then the three kinds of triangles.
        Assert.Equal(
            [7 * 4, 6 * 6, 7 * 6, 6 * 6, 6, 4, 6],
            Parts(Sample("MeshPrimitiveModes/MeshPrimitiveModes.gltf")).Select(part => part.Mesh.Indices.Length / 3));
    }

    [Fact]
    public void AVariantChangesOnlyItsMaterials()
    {
        var model = new Model(Sample("GlamVelvetSofa/GlamVelvetSofa.glb"));
        Surface[] Surfaces() => [.. model.Parts().ToArray().Select(part => part.Surface)];
        Surface[] own = Surfaces();
        model.Variant = "champagne";
        Assert.Equal(own.Length, Surfaces().Length);
        Assert.InRange(Assert.Single(Surfaces().Except(own)).Sheen.X, 0.5, 1);
        model.Variant = "tartan";
        Assert.Contains("Champagne", Assert.Throws<InputException>(Surfaces).Message);
    }

    [Fact]
    public void APointCloudKeepsItsPlacesAndColours()
    {
        Mesh cloud = Part(Load("""
            ply
            format ascii 1.0
            element vertex 2
            property float x
            property float y
            property float z
            property uchar red
            property uchar green
            property uchar blue
            end_header
            0 0 0 255 0 0
            1 2 3 0 0 255
            """)).Mesh;
        AssertNear(new(1, 2, 3), cloud.Positions[4..].Aggregate(Vector3.Add) / 4);
        Assert.Equal((new Vector4(1, 0, 0, 1), new Vector4(0, 0, 1, 1)), (cloud.Colors![0], cloud.Colors[^1]));
    }

    [Fact]
    public void AllAnimationsPlayAtOnceOrOnceOnlyOrFromTheFind()
    {
        var model = new Model(Report("three-actions"));
        Matrix4x4[] At(double seconds)
        {
            model.Advance(seconds);
            return [.. model.Parts().ToArray().Select(part => part.ModelFromMesh)];
        }

        int Moved() => At(0).Zip(At(0.3)).Count(pair => pair.First != pair.Second);
        Assert.Equal(1, Moved());
        model.Animation = "all";
        Assert.Equal(3, Moved());
        (Matrix4x4[] start, Matrix4x4[] soon, model.Loop) = (At(0), At(0.25), false);
        Assert.Equal(At(100.1), At(200.7));

        // It is not drawn for a frame, and then appears again.
        model.FromFound = true;
        model.Advance(300);
        Assert.Equal(start, At(301));
        Assert.Equal(soon, At(301.25));
    }

    private static ModelData Sample(string path) => ModelFile.Load(TestData.Path($"khronos/{path}"), ImageFile.Decode);

    private static ModelData Report(string name) =>
        ModelFile.Load(TestData.Path($"reports/drawing/{name}.glb"), ImageFile.Decode);
}
