using Overlens.Imaging;
using Overlens.Rendering;
using Overlens.Rendering.Software;
using Overlens.Scenes;

namespace Overlens.Benchmarks;

internal static class ModelBenchmark
{
    public static void Run()
    {
        using var cpu = new SoftwareRenderer();
        Surface surface = DenseModel.Textured();
        var draws = new DrawList();
        foreach (int triangles in (int[])[100_000, 1_000_000])
        {
            Mesh mesh = DenseModel.Mesh(triangles);
            using var frame = new Frame(1920, 1080, PixelFormat.I420);
            cpu.Render(DenseModel.Place(draws, mesh, surface, 0), DenseModel.Rays, frame);
            Runner Drawing(string name, Renderer renderer) => new(name, i => renderer.Render(DenseModel.Place(draws, mesh, surface, i), DenseModel.Rays, frame));
            Race.Run(
                $"A textured model of {triangles:N0} triangles over {DenseModel.Coverage(frame):P0} of an I420 frame at 1080p, all threads", items: 4, rounds: 5,
                Drawing("cpu", cpu));
        }
    }
}
