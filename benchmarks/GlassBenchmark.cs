using Overlens.Desktop;
using Overlens.Imaging;
using Overlens.OpenGL;
using Overlens.Peers;
using Overlens.Rendering;
using Overlens.Rendering.Software;
using Overlens.Scenes;

namespace Overlens.Benchmarks;

internal static class GlassBenchmark
{
    public static void Run()
    {
        using var context = new GlContext();
        using Renderer gl = new GlRenderer(context.GetProcAddress), cpu = new SoftwareRenderer();
        Race.Heading("Median error of direction against ray tracing: mirror sphere, glass sphere, glass ring");
        foreach ((string name, Renderer renderer) in new[] { ("cpu", cpu), ("gl", gl) })
            Console.WriteLine(
                $"  {name,-22}{RayTruth.OfSphere(renderer, false):F2}°, {RayTruth.OfSphere(renderer, true):F2}°, "
                + $"{RayTruth.OfRing(renderer):F2}°");
        (double sphere, double ring) = RayTruth.OfOneRefraction();
        Console.WriteLine($"  {"one refraction alone",-22}-, {sphere:F2}°, {ring:F2}°");

        Frame[] video = RealClip.Decode(RealClip.At1080p(), first: 72, 4);
        using Frame canvas = video[0].ConvertTo(video[0].Format);
        foreach (int triangles in (int[])[5_000, 100_000])
        {
            Mesh mesh = DenseModel.Mesh(triangles);
            Runner Drawing(string name, Material material)
            {
                Scene scene = DenseModel.Scene(mesh, material);
                return new(name, i =>
                {
                    video[i].CopyTo(canvas);
                    cpu.Render(DenseModel.Turned(scene, i), DenseModel.Rays, canvas);
                });
            }

            Race.Run(
                $"A model of {triangles:N0} triangles over a quarter of an I420 frame at 1080p, cpu, all threads",
                video.Length, rounds: 8,
                Drawing("lit", new LitMaterial()), Drawing("mirror", new MirrorMaterial()),
                Drawing("glass", new GlassMaterial()));
        }
    }
}
