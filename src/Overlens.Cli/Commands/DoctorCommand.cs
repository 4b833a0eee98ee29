using System.CommandLine;
using System.Runtime.InteropServices;
using Overlens.Media;

namespace Overlens.Cli.Commands;

internal sealed class DoctorCommand : Command
{
    public DoctorCommand()
        : base("doctor", Common.Describe("Show what is installed and what this machine can do.", "doctor")) =>
        SetAction(_ => Run());

    private static void Run()
    {
        Show("Overlens", typeof(Augmenter).Assembly.GetName().Version!.ToString(3));
        Show("Runtime", $"{RuntimeInformation.FrameworkDescription} on {RuntimeInformation.OSDescription}, "
            + $"{RuntimeInformation.ProcessArchitecture}");
        Show("Threads", $"{Environment.ProcessorCount}");
        Show("SIMD", $"{Installation.SimdBits} bits");
        Show("Images", $"SkiaSharp {Installation.SkiaVersion}");
        Show("FFmpeg", Installation.FfmpegVersion()
            ?? "not found: videos need it; images, folders and Y4M work without");
        if (Installation.Mp4Encoder() is { } encoder)
            Show("MP4", $"written with {encoder}");
        Show("GPU", RendererChoice.DescribeGpu());
    }

    private static void Show(string what, string finding) => Console.WriteLine($"{what,-10}{finding}");
}
