using System.Numerics;
using Overlens.Scenes;
using static Overlens.Scenes.UnitMeshes;
using static Overlens.Tests.Support.Studio;

namespace Overlens.Tests.Rendering;

public class MaterialTests : StudioTests
{
    public static MatrixTheoryData<string, string> LensesAndWraps => new(Studio.Lenses.Keys, Enum.GetNames<Wrap>());

    [Theory]
    [MemberData(nameof(LensesAndWraps))]
    public void ATextureGoesOnBeyondItsEdge(string lens, string mode)
    {
        var studio = new Studio(lens);
        Wrap wrap = Enum.Parse<Wrap>(mode);
        var thrice = new Mesh(Square.Positions, Square.Indices, texCoords: [.. Square.TexCoords!.Select(uv => 3 * uv)]);
        Texture quarters = Paint(16, 16, (x, y) => (x < 8 ? 0xFF0000FF : 0x0000FFFF) | (y < 8 ? 0 : 0x00FF0000u));
        studio.Compare(
            _ => studio.Add(thrice, Unlit(1, 1, 1) with { ColorMap = new(quarters, wrap, Wrap.Clamp) }), at =>
            {
                Vector3 Texel(float u, float v) => at(new(u / 3 - 0.5f, 0.5f - v / 3, 0));
                Near(Red, Texel(0.25f, 0.25f));
                Near(Red + Green, Texel(0.25f, 2.25f));
                Near(wrap == Wrap.Repeat ? Red : Blue, Texel(1.25f, 0.25f));
                Near(wrap == Wrap.Clamp ? Blue : Red, Texel(2.25f, 0.25f));
            });
    }

    [Theory]
    [MemberData(nameof(LensesAndWraps))]
    public void ABlockyTextureShowsItsTexelsAsSquares(string lens, string mode)
    {
        var studio = new Studio(lens);
        Wrap wrap = Enum.Parse<Wrap>(mode);
        Texture four = Paint(2, 2, (x, y) => x == y ? 0xFF0000FF : 0x0000FFFFu);
        studio.Compare(
            _ => studio.Add(Square, Unlit(1, 1, 1) with { ColorMap = new(four, wrap, wrap, Blocky: true) }), at =>
            {
                foreach (float way in (float[])[-0.4f, -0.1f, 0.1f, 0.4f])
                {
                    Near(Red, at(new(way, -way, 0)));
                    Near(Blue, at(new(way, way, 0)));
                }
            });
    }

    [Theory]
    [MemberData(nameof(Lenses))]
    public void ABlockyTextureStillShrinksToItsMean(string lens)
    {
        var studio = new Studio(lens);
        Texture checks = Paint(1024, 700, (x, y) => (x + y) % 2 == 0 ? 0xFFFFFFFF : 0x000000FF);
        studio.Compare(
            _ => studio.Add(Square, Unlit(1, 1, 1) with { ColorMap = new(checks, Blocky: true) }),
            at => Near(new(128), at(Left)));
    }

    [Theory]
    [MemberData(nameof(Lenses))]
    public void AFineTextureShrinksToItsMean(string lens)
    {
        var studio = new Studio(lens);
        Texture checks = Paint(1024, 700, (x, y) => (x + y) % 2 == 0 ? 0xFFFFFFFF : 0x000000FF);
        studio.Compare(
            _ => studio.Add(Square, Unlit(1, 1, 1) with { ColorMap = new(checks) }),
            at => Assert.All(Enumerable.Range(-40, 80), i => Near(new(128), at(new(i / 100f, i / 130f, 0)))));
    }

    [Theory]
    [MemberData(nameof(Lenses))]
    public void DetailAsFineAsThePixelsStaysSharp(string lens)
    {
        var studio = new Studio(lens);
        var random = new Random(1);
        Texture noise = Paint(128, 128, (_, _) => (uint)random.Next(1 << 24) << 8 | 0xFF);
        studio.Compare(_ => studio.Add(Square, Unlit(1, 1, 1) with { ColorMap = new(noise) }), at =>
            Assert.InRange(
                Enumerable.Range(-40, 80).Average(i => Math.Abs(at(new(i / 100f, i / 130f, 0)).X - 128)), 25, 64));
    }

    [Theory]
    [MemberData(nameof(Lenses))]
    public void VertexColorsAreMixedAndMultiplied(string lens)
    {
        var studio = new Studio(lens);
        var mesh = new Mesh(
            Square.Positions, Square.Indices,
            colors: [.. Square.Positions.Select(p => new Vector4(p.X + 0.5f, p.Y + 0.5f, 1, 1))]);
        studio.Compare(
            _ => studio.Add(mesh, Unlit(1, 1, 0.5f)), at => Near(new(191, 64, 128), at(new(0.25f, -0.25f, 0))));
    }

    [Theory]
    [MemberData(nameof(Lenses))]
    public void ANormalMapTiltsTheSurface(string lens)
    {
        var studio = new Studio(lens);

        // The upper half leans left and right, the lower half down and up.
        Texture slopes =
            Paint(32, 32, (x, y) => y < 16 ? (x < 16 ? 0x3080E3FF : 0xD080E3FF) : (x < 16 ? 0x8030E3FF : 0x80D0E3FF));
        studio.Compare(_ =>
        {
            studio.Light(new(1, 0, 1, 0), new(0.8f, 0, 0));
            studio.Light(new(0, 1, 1, 0), new(0, 0.8f, 0));
            studio.Add(Square, new() { NormalMap = new(slopes), Roughness = 1 });
        }, at =>
        {
            Assert.InRange(at(new(0.25f, 0.25f, 0)).X - at(new(-0.25f, 0.25f, 0)).X, 50, 120);
            Assert.InRange(at(new(0.25f, -0.25f, 0)).Y - at(new(-0.25f, -0.25f, 0)).Y, 50, 120);
        });
    }

    [Theory]
    [MemberData(nameof(Lenses))]
    public void AMetalHasNoDiffuseColor(string lens)
    {
        var studio = new Studio(lens);
        Texture metalOnTheRight = Paint(32, 32, (x, _) => x < 16 ? 0x00FF00FFu : 0x0030FFFF);
        studio.Compare(_ =>
        {
            (studio.Stage.Sky, studio.Stage.Ground) = (default, default);
            studio.Light(new(2, 0, 1, 0), Vector3.One);
            studio.Add(Square, new() { MetalRoughMap = new(metalOnTheRight), Metallic = 1, Roughness = 1 });
        }, at =>
        {
            Near(new(138), at(Left), 3);
            Near(default, at(Right), 20);
        });
    }

    [Theory]
    [MemberData(nameof(Lenses))]
    public void OcclusionTakesAmbientLightAndEmissionAddsItsOwn(string lens)
    {
        var studio = new Studio(lens);
        Texture darkOnTheLeft = Paint(32, 32, (x, _) => x < 16 ? 0x000000FF : 0xFF0000FF);
        Texture glowAbove = Paint(32, 32, (_, y) => y < 16 ? 0xFFFF00FF : 0x000000FF);
        studio.Compare(_ =>
        {
            studio.Light(new(0, 0, -1, 0), Vector3.One);
            studio.Add(
                Square,
                new() { OcclusionMap = new(darkOnTheLeft), EmissiveMap = new(glowAbove), Emissive = new(0.5f, 1, 1) });
        }, at =>
        {
            Near(new(128, 255, 0), at(new(-0.25f, 0.25f, 0)));
            Near(default, at(new(-0.25f, -0.25f, 0)));
            Near(new(144), at(new(0.25f, -0.25f, 0)), 4);
        });
    }

    [Theory]
    [MemberData(nameof(Lenses))]
    public void AMaskCutsHolesThatHideNothing(string lens)
    {
        var studio = new Studio(lens);
        Texture holed = Paint(64, 64, (x, y) => double.Hypot(x % 32 - 15.5, y - 31.5) < 11 ? 0xC0804060 : 0xC08040A0);
        studio.Compare(_ =>
        {
            studio.Add(Square, Unlit(1, 1, 1) with { ColorMap = new(holed), Alpha = AlphaMode.Mask });
            studio.Add(Square, Unlit(0, 0, 1), Placed(0.45f, 0.25f, 0, -0.01f));
        }, at =>
        {
            Near(Backdrop, at(Left), 0);
            Near(Blue, at(Right));
            Near(new(192, 128, 64), at(new(0, 0.3f, 0)));
        });
    }

    [Theory]
    [MemberData(nameof(Lenses))]
    public void TranslucentThingsAreBlendedFromFarToNear(string lens)
    {
        var studio = new Studio(lens);
        studio.Compare(_ =>
        {
            studio.Add(UnitMeshes.Sphere, Unlit(1, 0, 0, 0.5f), Placed(0.15f, 0.25f, 0, 0.2f));
            studio.Add(Square, Unlit(0, 1, 0, 0.25f));
        }, at =>
        {
            Vector3 sheet = Vector3.Lerp(Backdrop, Green, 0.25f);
            Near(sheet, at(Left));

            // The ball has two walls.
            Near(Vector3.Lerp(sheet, Red, 0.75f), at(new(0.25f, 0, 0.2f)));
        });
    }

    [Theory]
    [MemberData(nameof(Lenses))]
    public void APointLightFallsOffWithDistance(string lens)
    {
        var studio = new Studio(lens);
        studio.Compare(_ =>
        {
            (studio.Stage.Sky, studio.Stage.Ground) = (default, default);
            studio.Light(new(-0.25f, 0, 0.5f, 1), new(0.05f * 0.05f));
            studio.Add(Square, new() { Roughness = 1 });
        }, at =>
        {
            Near(new(205), at(Left), 3);
            Near(new(205 * MathF.Pow(2, -0.75f)), at(Right), 3);
        });
    }

    [Theory]
    [MemberData(nameof(Lenses))]
    public void EachLightLightsItsOwnSideOfAGlossyBall(string lens)
    {
        var studio = new Studio(lens);
        studio.Compare(_ =>
        {
            studio.Light(new(-1, 0, 0.5f, 0), new(1, 0, 0));
            studio.Light(new(1, 0, 0.5f, 0), new(0, 0, 1));
            studio.Add(UnitMeshes.Sphere, new() { Roughness = 0.15f }, Placed(0.5f, 0, 0, 0));
        }, at =>
        {
            Assert.InRange(at(new(-0.3f, 0, 0.4f)).X - at(new(-0.3f, 0, 0.4f)).Z, 80, 130);
            Assert.InRange(at(new(0.3f, 0, 0.4f)).Z - at(new(0.3f, 0, 0.4f)).X, 80, 130);
        });
    }
}
