using System.Numerics;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.OpenGL;
using Overlens.Peers;
using Overlens.Rendering;
using Overlens.Scenes;

namespace Overlens.Tests.OpenGL;

public class WarpTests
{
    private static readonly Dictionary<string, Lens> Lenses = new(Studio.Lenses)
    {
        ["folding"] = new BrownLens(new(320, 240, 200, 200, 160, 120), -0.3, 0, 0, 0),
        ["all round"] = new FisheyeLens(new(200, 200, 30, 30, 100, 100), 0, 0, 0, 0),
        ["telephoto"] = new BrownLens(new(320, 240, 9000, 9000, 160, 120), 0.5, 0, 0, 0),
        ["wider than a view"] = PinholeLens.FromFieldOfView(4100, 30, 170),
    };

    public static MatrixTheoryData<string, int> LensesAndCells => new(Lenses.Keys, [0, 16]);

    [Theory]
    [MemberData(nameof(LensesAndCells))]
    public void ARoomCoversEveryPixelThatHasARayOnceAndNoOther(string lens, int cell)
    {
        var rays = new RayMap(Lenses[lens]);
        var draws = new DrawList();
        draws.Begin();
        draws.Add(
            draws.Top, UnitMeshes.Cube, Studio.Unlit(1, 1, 1, 0.4f),
            Matrix4x4.CreateFromYawPitchRoll(0.3f, 0.2f, 0.1f));
        draws.End();
        using var drawing = Renderers.Open("gl", cell == 0 ? Warp.Table : Warp.Mesh(cell));
        using var frame = new Frame(rays.Width, rays.Height, PixelFormat.Gray8);
        drawing.Renderer.Render(draws, rays, frame);
        for (int i = 0; i < frame.Packed.Length; i++)
        {
            (int y, int x) = Math.DivRem(i, rays.Width);
            int expected = rays[x, y].IsFinite ? 102 : 0;
            bool AtTheRim() =>
                Enumerable.Range(0, 4).Any(c => !rays.Lens.Unproject(new(x + c % 2 - 0.5, y + c / 2 - 0.5)).IsFinite);
            if (frame.Packed.Span[i] != expected && !(expected > 0 && AtTheRim()))
                Assert.Fail($"Pixel ({x}, {y}) is {frame.Packed.Span[i]}, not {expected}.");
        }
    }

    [Theory]
    [InlineData("endoscope")]
    [InlineData("fisheye")]
    public void AFineMeshKeepsTheOutlineAndACoarseOneDoesNot(string name)
    {
        Lens lens = Lenses[name];
        double Error(int cell)
        {
            using var drawing = Renderers.Open("gl", Warp.Mesh(cell));
            return Outline.Error(drawing.Renderer, lens, Shot.At(lens, 600, 400, 120));
        }

        Assert.InRange(Error(8), 0, 0.15);
        Assert.InRange(Error(256), 0.5, 30);
    }

    [Fact]
    public void TheMeshTilesThePictureWithTrueRays()
    {
        Lens lens = Lenses["endoscope"];
        var mesh = new WarpMesh(new(lens), 50);
        Assert.Equal(17 * 13, mesh.Pixels.Length);
        foreach ((Vector2 pixel, Vector3 ray) in mesh.Pixels.ToArray().Zip(mesh.Rays.ToArray()))
            Assert.InRange(
                (lens.Project(new(ray.X, ray.Y, ray.Z)) - new Overlens.Geometry.Vec2(pixel.X, pixel.Y)).Length, 0,
                1e-3);
        Assert.Equal(-lens.Width * lens.Height, mesh.Indices.ToArray().Chunk(3).Sum(
            t => Vector2.Cross(mesh.Pixels[t[1]] - mesh.Pixels[t[0]], mesh.Pixels[t[2]] - mesh.Pixels[t[0]]) / 2));
    }
}
