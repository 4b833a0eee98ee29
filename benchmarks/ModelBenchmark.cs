using Overlens.Desktop;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.OpenGL;
using Overlens.Rendering;
using Overlens.Rendering.Software;
using Overlens.Scenes;

namespace Overlens.Benchmarks;

internal static class ModelBenchmark
{
    public static void Run()
    {
        using var context = new GlContext();
        using Renderer gl = new GlRenderer(context.GetProcAddress), cpu = new SoftwareRenderer();
        foreach (int triangles in (int[])[100_000, 1_000_000])
        {
            Scene scene = DenseModel.Scene(DenseModel.Mesh(triangles), DenseModel.Textured());
            foreach ((string lens, RayMap rays) in
                new[] { ("a pinhole", DenseModel.PinholeRays), ("a distorting lens", DenseModel.Rays) })
            {
                using var frame = new Frame(1920, 1080, PixelFormat.I420);
                cpu.Render(scene, rays, frame);
                Runner Drawing(string name, Renderer renderer) =>
                    new(name, i => renderer.Render(DenseModel.Turned(scene, i), rays, frame));
                Race.Run(
                    $"{triangles:N0} textured triangles over {DenseModel.Coverage(frame):P0} of an I420 frame at "
                    + $"1080p, through {lens}, all threads",
                    items: 2, rounds: 4, Drawing($"gl on {context.Device}", gl), Drawing("cpu", cpu));
            }
        }
    }
}
