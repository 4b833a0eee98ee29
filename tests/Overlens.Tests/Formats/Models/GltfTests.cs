using System.Numerics;
using System.Text.Json.Nodes;
using Overlens.Models;
using Overlens.Scenes;

namespace Overlens.Tests.Formats.Models;

public sealed class GltfTests : ModelTest
{
    private readonly JsonNode _json = ModelSamples.Gltf();

    [Fact]
    public void ColoursAreEncodedAndMapsKeepTheirWrapping()
    {
        WritePicture("wood.png");
        (Mesh mesh, Surface surface, _) = Part(Load(ModelSamples.Glb()));
        AssertNear(new(0.7354f, 0, 1), surface.Color.AsVector3());
        AssertNear(new(0.7354f), mesh.Colors![0].AsVector3());
        Assert.Equal((0.5f, 1f, false), (surface.Color.W, surface.Metallic, surface.DoubleSided));
        Assert.Equal((Wrap.Clamp, Wrap.Mirror), (surface.ColorMap!.WrapU, surface.ColorMap.WrapV));
        Assert.Equal([-Vector3.UnitY, -Vector3.UnitY], Areas(mesh));
    }

    [Theory]
    [InlineData("magFilter", 9728, true)]
    [InlineData("magFilter", 9729, false)]
    [InlineData("minFilter", 9728, false)]
    public void NearestMagnificationMakesAMapBlocky(string filter, int value, bool blocky)
    {
        WritePicture("wood.png");
        _json["samplers"]![0]![filter] = value;
        Assert.Equal(blocky, Part(Load()).Surface.ColorMap!.Blocky);
    }

    [Fact]
    public void EveryMapAndFactorIsTaken()
    {
        Set("images/0/uri",
            $"\"data:image/png;base64,{Convert.ToBase64String(File.ReadAllBytes(WritePicture("a.png")))}\"");
        Set("materials/0", """
            {"pbrMetallicRoughness": {"metallicFactor": 0.25, "roughnessFactor": 0.75, "metallicRoughnessTexture": {"index": 0}},
             "normalTexture": {"index": 0, "scale": 2}, "occlusionTexture": {"index": 0}, "emissiveTexture": {"index": 0},
             "emissiveFactor": [0.25, 0, 0], "alphaMode": "MASK", "alphaCutoff": 0.125, "doubleSided": true,
             "extensions": {"KHR_materials_unlit": {}, "KHR_materials_emissive_strength": {"emissiveStrength": 4}}}
            """);
        Surface s = Part(Load()).Surface;
        Assert.Equal(
            (SurfaceKind.Unlit, AlphaMode.Mask, 0.125f, true, 0.25f, 0.75f, 2f, Vector3.UnitX),
            (s.Kind, s.Alpha, s.Cutoff, s.DoubleSided, s.Metallic, s.Roughness, s.NormalScale, s.Emissive));
        Assert.All(
            [s.NormalMap, s.OcclusionMap, s.EmissiveMap], map => Assert.Same(s.MetalRoughMap!.Texture, map!.Texture));
    }

    [Fact]
    public void TextureTransformIsBakedIn()
    {
        Set("materials/0/pbrMetallicRoughness/baseColorTexture/extensions",
            """{"KHR_texture_transform": {"offset": [0, 1], "rotation": 1.5707963, "scale": [0.5, 0.25]}}""");
        AssertNear(new(0.25f, 0.5f, 0), new(Part(Load()).Mesh.TexCoords![1], 0));
    }

    [Theory]
    [InlineData("STEP", 6, 1.5, 0)]
    [InlineData("LINEAR", 6, 0.5, 1)]
    [InlineData("LINEAR", 6, 4.5, 1)]
    [InlineData("LINEAR", 6, -0.5, 3)]
    [InlineData("CUBICSPLINE", 7, 1, 1.5)]
    public void SamplersMoveTheSkin(string interpolation, int output, double seconds, float shift)
    {
        Set("animations/0/samplers/0",
            $$"""{"input": 5, "output": {{output}}, "interpolation": "{{interpolation}}"}""");
        ModelData model = Load();
        Assert.Equal(["slide"], model.Animations);
        AssertNear(new(shift, 0, 1), Vertex(model, 2, seconds));
        AssertNear(default, Vertex(model, 0, seconds));
    }

    [Fact]
    public void NodesTurnTheShortWay()
    {
        Set("nodes/0", """{"mesh": 0}""");
        Set("animations/0/channels/0/target", """{"node": 0, "path": "rotation"}""");
        Set("animations/0/samplers/0/output", "8");
        AssertNear(new(2 * float.CosPi(0.125f), 0, 2 * float.SinPi(0.125f)), Vertex(Load(), 1, 0.5));
    }

    [Fact]
    public void MorphWeightsAreAnimatedFromTheirRest()
    {
        Set("meshes/0/weights", "[0.25]");
        AssertNear(new(0, -0.25f, 0), Load().Low);
        Set("animations/0/channels/0/target", """{"node": 0, "path": "weights"}""");
        Set("animations/0/samplers/0/output", "5");
        AssertNear(new(0, -1.5f, 0), Vertex(Load(), 0, 1.5));
    }

    [Fact]
    public void PlayersAreIndependentAndAllocateNothing()
    {
        ModelData model = Load();
        (IModelPlayer player, Mesh still) = (model.CreatePlayer(), Part(model).Mesh);
        Mesh moving = player.Pose(0, 0)[0].Mesh;
        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int i = 1; i <= 10; i++)
            player.Pose(0, i / 10.0);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.Equal((2f, 4f), (still.High.X, moving.High.X));
    }

    [Fact]
    public void SlightlyInvalidFilesAreRead()
    {
        File.WriteAllBytes(
            Folder["my data.bin"], Convert.FromBase64String(((string)_json["buffers"]![0]!["uri"]!).Split(',')[1]));
        Set("buffers/0", """{"uri": "C:\\work\\My%20Data.bin", "byteLength": 1}""");
        Set("extensionsUsed", """["ACME_sparkle"]""");
        Set("nodes/1", """{"rotation": [0, 0, 0, 2], "extensions": {"ACME_sparkle": {"a": 1}}}""");
        Set("scene", "3");
        ModelData model = Load();
        Assert.Equal(new(2, 0, 1), model.High);
        Assert.Collection(
            model.Warnings, first => Assert.Contains("'ACME_sparkle' is left out", first),
            second => Assert.Contains("'wood.png' is missing", second));
    }

    [Theory]
    [InlineData("extensionsRequired", """["KHR_texture_basisu"]""", "ktxdecompress")]
    [InlineData("buffers/0/uri", "\"https://models.invalid/a.bin\"", "nothing is downloaded")]
    [InlineData("bufferViews/0/byteLength", "9999", "cut off")]
    [InlineData("accessors/0/count", "2000000000", "longer than")]
    [InlineData("accessors/0/count", "100", "past the end")]
    [InlineData("accessors/1/count", "3", "too few")]
    [InlineData("nodes/1/children", "[0]", "contains itself")]
    [InlineData("skins/0/joints", "[0]", "joint 1")]
    [InlineData("nodes/0/mesh", "5", "damaged")]
    public void BrokenFilesAreExplained(string path, string value, string part)
    {
        Set(path, value);
        AssertRefused(_json.ToJsonString(), part);
    }

    private static Vector3 Vertex(ModelData model, int vertex, double seconds)
    {
        ModelPart part = model.CreatePlayer().Pose(0, seconds)[0];
        return Vector3.Transform(part.Mesh.Positions[vertex], part.ModelFromMesh);
    }

    private ModelData Load() => Load(_json.ToJsonString());

    private void Set(string path, string value)
    {
        string[] steps = path.Split('/');
        JsonNode owner =
            steps[..^1].Aggregate(_json, (node, step) => (int.TryParse(step, out int i) ? node[i] : node[step])!);
        if (int.TryParse(steps[^1], out int index))
            owner[index] = JsonNode.Parse(value);
        else
            owner[steps[^1]] = JsonNode.Parse(value);
    }
}
