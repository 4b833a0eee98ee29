using System.Diagnostics;
using System.IO.Compression;
using System.Net;
using System.Text.Json.Nodes;
using Overlens.Cli.Web;
using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Media;
using Overlens.Peers;

namespace Overlens.Benchmarks;

/// <summary>The site's worker in Chromium against the same code run natively, and what a visitor downloads.</summary>
internal static class WebBenchmark
{
    private const int Width = 640, Height = 480, FrameCount = 30, Rounds = 5;

    private const string Prepare = """
        async ([width, height]) => {
          const engine = new (await import("./engine.js")).Engine();
          await engine.open(await (await fetch("site.json")).json());
          const clip = new Uint8ClampedArray(await (await fetch("clip.bin")).arrayBuffer()), bytes = 4 * width * height;
          window.step = async ([i, time]) => {
            const image = new ImageData(clip.slice(i * bytes, (i + 1) * bytes), width, height);
            const drawn = await engine.draw({ image, time, turn: 0, style: null, calibrated: true });
            return [drawn.milliseconds, drawn.markers.length];
          };
        }
        """;

    public static void Run()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("overlens-web-");
        try
        {
            string[] model = ["--model", Path.Join(SharedData.Folder, "models/obj/WusonOBJ.obj")];
            Measure(folder.CreateSubdirectory("squares").FullName, RealClip.Movie, RealClip.Dictionary, model);
            ReportDownload(Path.Join(folder.FullName, "squares/site"));
            Measure(
                folder.CreateSubdirectory("picture").FullName,
                    Path.Join(SharedData.Folder, "real/picture-targets/pot-map/clip.mp4"),
                Path.Join(SharedData.Folder, "real/picture-targets/pot-map/target.jpg"), []);
            Measure(folder.CreateSubdirectory("world").FullName, RealClip.Movie, RealClip.Dictionary, ["--world"]);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static void Measure(string folder, string movie, string markers, string[] options)
    {
        string site = Path.Join(folder, "site"), scene = Path.Join(folder, "scene.json");
        string clip = Path.Join(folder, "clip.y4m");
        RealClip.ExecuteOverlens(["scene", "write", "--markers", markers, .. options, "-o", scene]);
        bool draws = options.Contains("--model");
        if (!draws)
        {
            JsonNode bare = JsonNode.Parse(File.ReadAllText(scene))!;
            bare["nodes"]![0]!.AsObject().Remove("children");
            File.WriteAllText(scene, bare.ToJsonString());
        }

        RealClip.ExecuteOverlens(["web", "--scene", scene, "-o", site]);
        RealClip.Execute(
            "ffmpeg", ["-v", "error", "-i", movie, "-vf",
                $"scale={Width}:{Height}:force_original_aspect_ratio=increase,crop={Width}:{Height}",
                "-frames:v", $"{FrameCount}", "-pix_fmt", "yuv420p", clip]);
        string what = draws ? " and drawing a lit model on each marker" : $" {string.Join(' ', options)}".TrimEnd();
        Race.Heading($"Tracking {Path.GetFileName(Path.GetDirectoryName(movie))}{what}, RGBA at {Width}×{Height}");
        Compare(site, scene, [.. RealClip.Decode(clip).Select(frame => frame.ConvertTo(PixelFormat.Rgba))])
            .GetAwaiter().GetResult();
        File.Delete(Path.Join(site, "clip.bin"));
    }

    private static void ReportDownload(string site)
    {
        byte[][] files =
        [
            .. Directory.GetFiles(site).Concat(Directory.GetFiles(Path.Join(site, "runtime")))
                .Select(File.ReadAllBytes),
        ];
        double Megabytes(Func<Stream, Stream> compress) => files.Sum(file =>
        {
            var packed = new MemoryStream();
            using (Stream stream = compress(packed))
                stream.Write(file);
            return packed.ToArray().Length / 1e6;
        });

        Race.Heading("The web page's download without the scene's files");
        Console.WriteLine($"  {Megabytes(plain => plain):F2} MB as it is, "
            + $"{Megabytes(to => new GZipStream(to, CompressionLevel.Optimal)):F2} MB with gzip, "
            + $"{Megabytes(to => new BrotliStream(to, CompressionLevel.SmallestSize)):F2} MB with Brotli");
    }

    /// <summary>
    /// As in a <see cref="Race"/>, but the worker times itself, so that driving the browser doesn't count.
    /// </summary>
    private static async Task Compare(string site, string scene, Frame[] frames)
    {
        File.WriteAllBytes(Path.Join(site, "clip.bin"), [.. frames.SelectMany(frame => frame.Packed.ToArray())]);
        using var server = new SiteServer(new(site), new(IPAddress.Loopback, 0), null);
        await using PhoneBrowser phone = await PhoneBrowser.Start(allowCamera: false);
        await phone.Page.GotoAsync($"http://127.0.0.1:{server.Port}/");
        await phone.Page.EvaluateAsync(Prepare, (int[])[Width, Height]);

        using var augmenter = new Augmenter(
            null, SceneFile.Load(scene, new SceneMedia()), new() { Threads = 1, EstimateFocalLength = true });
        using var canvas = new Frame(Width, Height, PixelFormat.Rgba);
        double[] native = [.. frames.Select(_ => double.MaxValue)], web = [.. native];
        (int foundNatively, int foundInBrowser) = (0, 0);
        for (int round = 0; round < Rounds; round++)
        {
            double Time(int i) => (round * frames.Length + i) / 30.0;
            for (int i = 0; i < frames.Length; i++)
            {
                long start = Stopwatch.GetTimestamp();
                frames[i].CopyTo(canvas);
                canvas.Time = Time(i);
                augmenter.Process(canvas);
                native[i] = Math.Min(native[i], Stopwatch.GetElapsedTime(start).TotalMilliseconds);
                foundNatively += augmenter.Tracker.Markers.Length;
            }

            for (int i = 0; i < frames.Length; i++)
            {
                double[] answer =
                    await phone.Page.EvaluateAsync<double[]>("shot => step(shot)", (double[])[i, Time(i)]);
                (web[i], foundInBrowser) = (Math.Min(web[i], answer[0]), foundInBrowser + (int)answer[1]);
            }
        }

        Console.WriteLine($"  {"native, one thread",-48}{native.Average(),9:F3} ms  found {foundNatively}");
        Console.WriteLine($"  {"in Chromium",-48}{web.Average(),9:F3} ms  found {foundInBrowser}, "
            + $"{web.Average() / native.Average():F1} times as long");
    }
}
