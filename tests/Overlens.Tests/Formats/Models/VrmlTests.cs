using System.IO.Compression;
using System.Numerics;
using System.Text;
using Overlens.Models;
using Overlens.Scenes;

namespace Overlens.Tests.Formats.Models;

public sealed class VrmlTests : ModelTest
{
    private const string Header = "#VRML V2.0 utf8\n";

    /// <summary>Two triangles that meet at a right angle.</summary>
    private const string Fold = "coord Coordinate { point [0 0 0, 1 0 0, 0 1 0, 0 0 1] } coordIndex [0 1 2 -1 0 2 3]";

    [Fact]
    public void UsedNodesShareTheirMesh()
    {
        WritePicture("wood.png");
        ModelData model = Load(ModelSamples.Vrml);
        ModelPart[] parts = Parts(model);
        Assert.Equal(3, parts.Length);
        Assert.Same(parts[0].Mesh, parts[1].Mesh);
        AssertNear(new(-1, 0, 0), model.Low);
        AssertNear(new(2, 0, 3), model.High);
        Assert.Equal((Vector4.One, true), (parts[0].Surface.Color, parts[0].Surface.DoubleSided));
        Assert.Equal(new(1, 0.5f), parts[0].Mesh.TexCoords![Array.IndexOf(parts[0].Mesh.Positions, new(2, 1, 0))]);
        Assert.Contains("'Thing'", Assert.Single(model.Warnings));
    }

    [Theory]
    [InlineData("Box { size 2 4 6 }", 1, 3, 2, true)]
    [InlineData("Sphere { radius 3 }", 3, 3, 3, true)]
    [InlineData("Cylinder { height 6 }", 1, 1, 3, true)]
    [InlineData("Cylinder { top FALSE }", 1, 1, 1, false)]
    [InlineData("Cone { bottomRadius 2 }", 2, 2, 1, true)]
    [InlineData("Extrusion { }", 1, 1, 1, true)]
    [InlineData("Extrusion { spine [0 0 0, 5 0 0] scale 2 3 }", 5, 3, 2, true)]
    [InlineData("Extrusion { spine [0 0 0, 0 4 0, 4 4 0] endCap FALSE }", 4, 1, 5, false)]
    public void PrimitivesHaveTheirSizes(string geometry, float x, float y, float z, bool closed)
    {
        ModelData model = Load(Header + $"Shape {{ geometry {geometry} }}");
        AssertNear(new(x, y, z), model.High);
        Assert.Equal(closed, Part(model).Mesh.IsClosed);
    }

    [Fact]
    public void FaceSetsFollowTheirFields()
    {
        Assert.Equal(6, Faces("").Positions.Length);
        Assert.Equal(4, Faces("creaseAngle 1.6").Positions.Length);
        Assert.Equal(-Vector3.UnitZ, Faces("ccw FALSE").Normals[0]);
        Assert.Equal(new(0, 1, 0, 1), Faces("color Color { color [1 0 0, 0 1 0] } colorPerVertex FALSE").Colors![3]);
        Assert.Equal(
            new(1, 0, 0, 1), Faces("color Color { color [1 0 0, 0 1 0] } colorIndex [1 1 1 -1 0 0 0]").Colors![3]);

        Mesh Faces(string fields) =>
            Part(Load(Header + $"Shape {{ geometry IndexedFaceSet {{ {Fold} {fields} }} }}")).Mesh;
    }

    [Fact]
    public void TextureTransformShiftsBeforeItScales()
    {
        WritePicture("wood.png");
        Assert.Equal(new(4, -2), Part(Load(Header + $$"""
            Shape { geometry IndexedFaceSet { {{Fold}} texCoord TextureCoordinate { point [1 1, 0 0, 0 0, 0 0] } }
              appearance Appearance { texture ImageTexture { url "wood.png" } textureTransform TextureTransform { translation 1 0 scale 2 3 } } }
            """)).Mesh.TexCoords![0]);
    }

    [Fact]
    public void InlinedFilesMayBePacked()
    {
        using (var packed = new GZipStream(File.Create(Folder["box.wrz"]), CompressionLevel.Fastest))
            packed.Write(Encoding.UTF8.GetBytes(Header + "Shape { geometry Box {} }"));
        ModelData model =
            Load(Header + """Transform { center 1 0 0 scale 2 2 2 children Inline { url ["gone.wrl" "BOX.wrz"] } }""");
        Assert.Equal(new(1, 2, 2), model.High);
        Assert.Equal(2, model.Files.Count);
    }

    [Fact]
    public void PlacementGivesMetresOnTheMarker()
    {
        Folder.Write("leaf.wrl", Header + "Shape { geometry Box { size 2 4 1 } }");
        ModelData model = Load(ModelSamples.Text("dat"));
        Assert.True(model.IsPlaced);
        AssertNear(new(-0.015f, -0.0125f, 0), model.Low, 1e-6f);
        AssertNear(new(0.035f, 0.0125f, 0.1f), model.High, 1e-6f);
    }

    [Theory]
    [InlineData("#VRML V1.0 ascii\nSeparator {}", "VRML 1.0")]
    [InlineData(Header + "Shape { geometry Box {", "cut off")]
    [InlineData(Header + "Shape { geometry Sphere { radius 1,5 } }", "line 2", "decimal comma")]
    [InlineData(Header + "Shape { geometry IndexedFaceSet { " + Fold + " coordIndex [0 1 7] } }", "line 2", "entry 7")]
    [InlineData(Header + "Inline { url \"model.txt\" }", "nested")]
    [InlineData("gone.wrl\n0 0 0\n0 0 0 0\n1 1 1", "'gone.wrl' is missing")]
    public void BrokenFilesAreExplained(string text, params string[] parts) => AssertRefused(text, parts);

    [Fact]
    public void BlowUpAndDeepNestingAreRefused()
    {
        string doubling = string.Concat(Enumerable.Repeat("DEF A Group { children [ USE A USE A ] }\n", 60));
        AssertRefused(Header + "DEF A Group {}" + doubling, "limit", "nodes");
        AssertRefused(Header + "DEF A Shape { geometry Sphere {} }" + doubling, "limit", "triangles");
        AssertRefused(Header + string.Concat(Enumerable.Repeat("Group { children ", 50_000)), "nested");
    }
}
