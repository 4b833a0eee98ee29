using System.Numerics;
using Overlens.Formats;
using Overlens.Models;
using Overlens.Scenes;
using static System.FormattableString;

namespace Overlens.Tests.Formats.Models;

public sealed class MeshFormatTests : ModelTest
{
    private const string Triangle = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";

    [Fact]
    public void ObjStandsUprightWithItsMaterial()
    {
        string[] files = [Folder["model.txt"], Folder.Write("paint.mtl", ModelSamples.Mtl), WritePicture("wood.png")];
        ModelData model = Load(ModelSamples.Obj);
        (Mesh mesh, Surface surface, Matrix4x4 modelFromMesh) = Part(model);
        Assert.Equal((Vector3.Zero, new Vector3(2, 0, 1)), (model.Low, model.High));
        Assert.Equal(-Vector3.UnitY, Vector3.TransformNormal(mesh.Normals[0], modelFromMesh));
        Assert.Equal(
            (new Vector4(1, 0, 0, 0.5f), AlphaMode.Blend, Wrap.Clamp),
            (surface.Color, surface.Alpha, surface.ColorMap!.WrapU));
        Assert.Equal(new(2, 0.5f), mesh.TexCoords![Array.IndexOf(mesh.Positions, new(2, 0, 0))]);
        Assert.Equal(files.Order(), model.Files.Order());
        Assert.Empty(model.Warnings);
    }

    [Theory]
    [InlineData(@".\MAPS\Old Wood.PNG")]
    [InlineData(@"C:\Users\Zoë\project\maps\old wood.png")]
    [InlineData("/home/nobody/old wood.png")]
    [InlineData("-bm 1 maps/old%20wood.png")]
    public void TexturesAreFoundByPathsFromOtherMachines(string reference)
    {
        string picture = WritePicture("Maps/old wood.png");
        Folder.Write("Paint.MTL", $"newmtl Red paint\nmap_Kd {reference}\n");
        ModelData model = Load(ModelSamples.Obj);
        Assert.NotNull(Part(model).Surface.ColorMap);
        Assert.Contains(picture, model.Files, StringComparer.OrdinalIgnoreCase);
    }

    [Fact]
    public void WhatIsWrongWithMaterialsIsAWarning()
    {
        Assert.Contains("'paint.mtl' is missing", Assert.Single(Load(ModelSamples.Obj).Warnings));
        Folder.Write("paint.mtl", ModelSamples.Mtl);
        Assert.Contains("'wood.png' is missing", Assert.Single(Load(ModelSamples.Obj).Warnings));
        Folder.Write("wood.png", "no picture");
        Assert.Contains("'wood.png' is not a PNG", Assert.Single(Load(ModelSamples.Obj).Warnings));
        Assert.Contains("no picture decoder", Assert.Single(ModelFile.Load(Folder["model.txt"], null).Warnings));
        File.WriteAllBytes(Folder["wood.png"], [0x89, .. "PNG\r\n\x1A\n\0\0\0\rIHDR"u8, 0, 0, 0x3F, 0, 0, 0, 0x3F, 0]);
        Assert.Contains("megapixels", Assert.Single(Load(ModelSamples.Obj).Warnings));
    }

    [Fact]
    public void ConcaveFacesAreCoveredExactly()
    {
        var random = new Random(1);
        for (int count = 4; count < 60; count++)
        {
            Vector2[] star = [.. Enumerable.Range(0, count).Select(i =>
                random.Next(1, 9) * new Vector2(float.CosPi(2f * i / count), float.SinPi(2f * i / count)))];
            float area = star.Select((p, i) => Vector2.Cross(p, star[(i + 1) % count]) / 2).Sum();
            Mesh mesh = Part(
                Load(string.Concat(star.Select(p => Invariant($"v {p.X} 0 {p.Y}\n"))) + "f "
                    + string.Join(' ', Enumerable.Range(1, count)))).Mesh;
            Assert.Equal(area, Areas(mesh).Sum(normal => normal.Length()), 0.01f);
        }
    }

    [Fact]
    public void AHoleOnADoubledEdgeStaysOpen() => Assert.Equal(8, Areas(Part(Load(
        "v 0 0 0\nv 3 0 0\nv 3 3 0\nv 0 3 0\nv 1 1 0\nv 1 2 0\nv 2 2 0\nv 2 1 0\nf 1 2 3 4 1 \\\n5 6 7 8 5\n")).Mesh)
        .Sum(a => a.Length()), 1e-4f);

    [Fact]
    public void LooseTrianglesAreWeldedUpToTheCreases()
    {
        foreach ((Mesh shape, int patches, int vertices) in new[] { (UnitMeshes.Cube, 6, 24),
            (UnitMeshes.Cylinder, 3, 4 * 64 + 2), (UnitMeshes.Sphere, 1, 31 * 64 + 2) })
        {
            Mesh mesh = Part(
                Load(ModelSamples.BinaryStl(
                    [.. shape.Indices.Select(i => shape.Positions[i]).SelectMany(p => new[] { p.X, p.Y, p.Z })]))).Mesh;
            Assert.Equal(
                (true, patches, vertices), (mesh.IsClosed, mesh.Patches.Distinct().Count(), mesh.Positions.Length));
            Assert.All(mesh.Normals, normal =>
                Assert.Contains(shape.Normals, exact => Vector3.Distance(exact, normal) < 0.01f));
        }
    }

    [Fact]
    public void NormalsAreMadeToAgreeWithTheWinding()
    {
        ModelPart part = Part(Load(Triangle + "vn 0 0 -2\nvn 0 0 0\nf 1//1 2//1 3//2\n"));
        Assert.All(part.Mesh.Normals, normal => Assert.Equal(Vector3.UnitZ, normal));
        Assert.True(part.Surface.DoubleSided);
    }

    [Theory]
    [InlineData("1 0 0.2")]
    [InlineData("255 0 51")]
    public void ObjVerticesMayHaveColours(string color) =>
        Assert.Contains(
            new Vector4(1, 0, 0.2f, 1),
            Part(Load($"v 0 0 0 {color}\nv 1 0 0 {color}\nv 0 1 0 {color}\nf 1 2 3")).Mesh.Colors!);

    [Theory]
    [InlineData("stl")]
    [InlineData("binary stl")]
    public void StlIsAlreadyUpright(string kind) => Assert.Equal(new(2, 0, 1), Load(ModelSamples.Of(kind)).High);

    [Fact]
    public void APlyPropertyThatCanNotBeReadIsNotSkipped() =>
        AssertRefused(ModelSamples.Ply.Replace("property uchar ", "property\u00a0uchar\u00a0"), "misspelt", "line");

    [Fact]
    public void PlyIsTheSameInAllThreeFormats()
    {
        foreach (ModelData model in
            new[] { Load(ModelSamples.Ply), Load(ModelSamples.BinaryPly(true)), Load(ModelSamples.BinaryPly(false)) })
        {
            Mesh mesh = Part(model).Mesh;
            Assert.Equal(new(2, 0, 1), model.High);
            Assert.Equal([new(0, 1), new(1, 1), new(0, 0)], mesh.TexCoords!);
            AssertNear(new(0, 0, 0.2f), mesh.Colors![2].AsVector3());
        }
    }

    [Theory]
    [InlineData(Triangle + "f 1 2 4\n", "line 4", "vertex 4")]
    [InlineData(Triangle + "f 1 2 -4\n", "line 4", "vertex -4")]
    [InlineData(Triangle + "f 1 2", "cut off")]
    [InlineData(Triangle, "point cloud")]
    [InlineData("v 0 nan 0\n", "line 1", "'nan'")]
    [InlineData("v 0,5 1 0\n", "decimal comma")]
    [InlineData("solid a\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\n", "cut off")]
    [InlineData("ply\nformat ascii 1.0\nelement vertex 1\nproperty float x\nend_header\n0\n", "no coordinates")]
    [InlineData("Dear reader, hello.", "is not a glTF")]
    [InlineData(" \n", "is empty")]
    public void BrokenFilesAreExplained(string text, params string[] parts) => AssertRefused(text, parts);

    [Fact]
    public void BrokenBinaryFilesAreExplained()
    {
        Samples.AssertRefused(() => Load(ModelSamples.Of("binary stl")[..^3], "a.STL"), "cut off");
        Samples.AssertRefused(() => Load(ModelSamples.Of("binary ply")[..^3]), "cut off");
        Samples.AssertRefused(() => Load(ModelSamples.BinaryStl(0, 0, 0, float.NaN, 0, 0, 0, 0, 1)), "not a number");
    }
}
