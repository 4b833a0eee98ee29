using System.Numerics;
using Overlens.Desktop;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.OpenGL;
using Overlens.OpenGL.Objects;
using Overlens.OpenGL.Passes;
using Overlens.OpenGL.Views;
using Overlens.Peers;

namespace Overlens.Benchmarks;

/// <summary>Times the renderer's own warp pass, and works out the error of the rays that it is given.</summary>
internal static class WarpBenchmark
{
    public static void Run()
    {
        var rays = new RayMap(new TruthSet("markers/endoscope").Lens);
        using var context = new GlContext();
        using var gl = new GlDriver(context.GetProcAddress);
        Warp[] warps = [Warp.Table, .. Enumerable.Range(2, 6).Select(power => Warp.Mesh(1 << power))];
        (LensTables Lens, WarpPass Pass)[] runs =
            [.. warps.Select(warp => (new LensTables(gl, rays, warp), new WarpPass(gl, warp)))];

        Face face = runs[0].Lens.Faces.Single();
        (PixelBox pixels, Vector2 density) = face.Measure(face.Seen);
        Vector2 size = face.Seen.Size * density * ViewPlan.MinOversampling;
        var view = new View(face, face.Seen, face.Seen, (int)size.X, (int)size.Y, pixels, 0);
        using var drawn = new GlTexture(gl, TexelFormat.Bytes(4), view.Width, view.Height);
        double[] times = Race.Time(1, rounds: 10, [.. runs.Select(run => (Action<int>)(_ =>
        {
            run.Pass.Clear(rays.Width, rays.Height, pixels);
            run.Pass.Run(drawn, view, run.Lens);
            gl.Finish();
        }))]);

        Race.Heading(
            $"Warping a whole {rays.Width}×{rays.Height} endoscope picture on {context.Device}: time, "
            + "mean and worst error");
        foreach ((int i, Warp warp) in warps.Index())
        {
            double[] errors = [.. warp == Warp.Table ? TableErrors(rays) : MeshErrors(rays, new(rays, warp.Cell))];
            Console.WriteLine($"  {warp,-12}{times[i],9:F2} ms{errors.Average(),10:F4} px{errors.Max(),10:F4} px");
        }
    }

    /// <summary>How far from each pixel the lens shows the ray that the table holds for it.</summary>
    private static IEnumerable<double> TableErrors(RayMap rays)
    {
        var tile = new Vector3[RayMap.TileWidth * RayMap.TileHeight];
        for (int i = 0; i < rays.TilesAcross * rays.TilesDown; i++)
        {
            WarpTable.RaysOf(rays, i, tile);
            var corner = new Vector2(i % rays.TilesAcross * RayMap.TileWidth, i / rays.TilesAcross * RayMap.TileHeight);
            foreach ((int j, Vector3 ray) in tile.Index())
                yield return Miss(rays, corner + new Vector2(j % RayMap.TileWidth, j / RayMap.TileWidth), ray);
        }
    }

    /// <summary>The same for rays that are interpolated across the mesh's triangles, as a GPU does.</summary>
    private static IEnumerable<double> MeshErrors(RayMap rays, WarpMesh mesh)
    {
        foreach (int[] corners in mesh.Indices.ToArray().Chunk(3))
        {
            (Vector2 a, Vector2 b, Vector2 c) =
                (mesh.Pixels[corners[0]], mesh.Pixels[corners[1]], mesh.Pixels[corners[2]]);
            Vector2 low = Vector2.Min(a, Vector2.Min(b, c)), high = Vector2.Max(a, Vector2.Max(b, c));
            for (Vector2 p = low + new Vector2(0.5f); p.Y < high.Y; p = p.X + 1 < high.X
                ? p + Vector2.UnitX
                : new(low.X + 0.5f, p.Y + 1))
            {
                Vector3 weights = new Vector3(
                    Vector2.Cross(b - p, c - p), Vector2.Cross(c - p, a - p),
                    Vector2.Cross(a - p, b - p)) / Vector2.Cross(b - a, c - a);

                // A pixel on a cell's diagonal counts for one of its two triangles.
                if (weights is { X: >= 0, Y: >= 0, Z: > 0 })
                    yield return Miss(
                        rays, p,
                        mesh.Rays[corners[0]] * weights.X + mesh.Rays[corners[1]] * weights.Y
                            + mesh.Rays[corners[2]] * weights.Z);
            }
        }
    }

    private static double Miss(RayMap rays, Vector2 pixel, Vector3 ray) =>
        (rays.Lens.Project(Vec3.From(ray)) - new Vec2(pixel.X, pixel.Y)).Length;
}
