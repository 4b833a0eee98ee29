using System.Diagnostics;
using System.Globalization;
using Overlens.Formats;
using Overlens.Peers;

namespace Overlens.Benchmarks;

/// <summary>A million compressed triangles. It needs Node.js, and <c>npm ci</c> in the repository.</summary>
internal static class DracoBenchmark
{
    public static void Run()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("overlens-draco");
        try
        {
            string file = Path.Join(folder.FullName, "ball.glb");
            using Process peer = Process.Start(
                new ProcessStartInfo("node", [Path.Join(SharedData.Repository, "benchmarks/draco.mjs"), file])
                {
                    RedirectStandardOutput = true,
                })!;
            double theirs = double.Parse(peer.StandardOutput.ReadToEnd(), CultureInfo.InvariantCulture);
            double ours = Race.Time(1, rounds: 4, _ => ModelFile.Load(file, null))[0];
            Race.Heading("A million triangles with normals and texture coordinates, from Draco");
            Console.WriteLine($"  {"draco3dgltf, decoding into arrays",-48}{theirs,9:F0} ms");
            Console.WriteLine($"  {"Overlens, loading the model",-48}{ours,9:F0} ms{ours / theirs,8:F2} times as long");
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
