using System.Diagnostics;
using Overlens.Imaging;
using Overlens.Media;
using Overlens.Media.Pictures;
using Overlens.Media.Video;
using Overlens.Pipeline;

namespace Overlens.Tests.Media;

/// <summary>Makes small pictures and clips, and looks into them with FFmpeg as the oracle.</summary>
internal static class TestClips
{
    /// <summary>Arguments for a moving test card of 30 frames.</summary>
    public const string Card = "-f lavfi -i testsrc2=s=96x64:r=30:d=1";

    public static FfmpegInstallation NoFfmpeg { get; } = new(null, null);

    /// <summary>The system's FFmpeg for "", or the one of that version from test.sh, with no other program.</summary>
    public static FfmpegInstallation Ffmpeg(string version)
    {
        if (version == "")
            return FfmpegInstallation.Default;
        var ffmpeg = new FfmpegInstallation(Path.Join(AppContext.BaseDirectory, "../../../ffmpeg", version), null);
        Assert.SkipWhen(ffmpeg.Find("ffmpeg") is null, $"./test.sh installs FFmpeg {version}, given micromamba.");
        return ffmpeg;
    }

    /// <summary>Gives an MP4 the rotation flag for an EXIF orientation. FFmpeg's option differs by version.</summary>
    public static string Flag(string path, int orientation)
    {
        (int a, int b, int c, int d) = new[]
        {
            (1, 0, 0, 1), (-1, 0, 0, 1), (-1, 0, 0, -1), (1, 0, 0, -1),
            (0, 1, 1, 0), (0, 1, -1, 0), (0, -1, -1, 0), (0, -1, 1, 0),
        }[orientation - 1];
        byte[] file = File.ReadAllBytes(path);
        byte[] matrix = [.. new[] { a, b, 0, c, d }.SelectMany(entry => PngChunks.BigEndian((uint)(entry << 16)))];
        matrix.CopyTo(file, file.AsSpan().LastIndexOf("tkhd"u8) + 44);
        File.WriteAllBytes(path, file);
        return path;
    }

    /// <summary>Runs ffmpeg with arguments split at spaces, and gives back the output's path.</summary>
    public static string Make(string path, string arguments, string? input = null)
    {
        Run("ffmpeg", [
            .. input is null ? [] : new[] { "-i", "file:" + input }, .. arguments.Split(' '), "file:" + path,
        ]);
        return path;
    }

    public static byte[] Decode(string path, string arguments = "-fps_mode passthrough -f rawvideo") =>
        Run("ffmpeg", ["-i", "file:" + path, .. arguments.Split(' '), "pipe:1"]);

    /// <summary>Fields of the first video stream, or of another, between spaces in the order asked for.</summary>
    public static string Probe(string path, string fields, string stream = "v:0")
    {
        string[] lines = System.Text.Encoding.UTF8
            .GetString(Run("ffprobe", ["-select_streams", stream, "-show_streams", "-count_frames", "file:" + path]))
            .Split('\n', StringSplitOptions.TrimEntries);
        return string.Join(' ', fields.Split(' ').Select(field =>
            lines.FirstOrDefault(l => l.StartsWith(field + "=", StringComparison.Ordinal))?[(field.Length + 1)..]
                ?? "-"));
    }

    public static Frame Noise(int width, int height, PixelFormat format, int seed = 1)
    {
        var frame = new Frame(width, height, format);
        new Random(seed).NextBytes(frame.Packed.Span);
        return frame;
    }

    public static Frame Flat(int width, int height, byte red, byte green, byte blue) => Frame.Wrap(
        width, height, PixelFormat.Rgb24, Enumerable.Repeat<byte[]>([red, green, blue], width * height)
            .SelectMany(pixel => pixel).ToArray());

    public static List<byte[]> ReadAll(string input)
    {
        using MediaReader reader = MediaReader.Open(input);
        return [.. reader.Select(frame => frame.Packed.ToArray())];
    }

    public static string Copy(string input, string output)
    {
        using MediaReader reader = MediaReader.Open(input);
        using FrameSink sink = MediaWriter.Create(output, reader);
        foreach (Frame frame in reader)
            sink.Write(frame);
        sink.Complete();
        return output;
    }

    public static string Write(string output, Frame frame, int count = 1)
    {
        using FrameSink sink = MediaWriter.Create(output, 30);
        for (int i = 0; i < count; i++)
            sink.Write(frame);
        sink.Complete();
        return output;
    }

    public static string Cut(string path, double share)
    {
        using FileStream stream = File.OpenWrite(path);
        stream.SetLength((long)(stream.Length * share));
        return path;
    }

    public static void AssertRefused(string path, string cause, Action action)
    {
        string message = Assert.Throws<InputException>(action).Message;
        Assert.Contains(Path.GetFileName(path), message, StringComparison.Ordinal);
        Assert.Contains(cause, message, StringComparison.Ordinal);
    }

    public static void AssertColor(Frame frame, int red, int green, int blue, int tolerance)
    {
        using Frame rgb = frame.ConvertTo(PixelFormat.Rgb24);
        Span<byte> corner = rgb.Row(rgb.Height - 1)[^3..];
        Assert.InRange(corner[0], red - tolerance, red + tolerance);
        Assert.InRange(corner[1], green - tolerance, green + tolerance);
        Assert.InRange(corner[2], blue - tolerance, blue + tolerance);
    }

    private static byte[] Run(string program, string[] arguments)
    {
        string? path = FfmpegInstallation.Default.Find(program);
        Assert.SkipWhen(path is null, "FFmpeg is not installed.");
        using Process process = Process.Start(new ProcessStartInfo(path, ["-v", "error", .. arguments])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        process.StandardInput.Close();
        Task<string> errors = process.StandardError.ReadToEndAsync();
        using var output = new MemoryStream();
        process.StandardOutput.BaseStream.CopyTo(output);
        process.WaitForExit();
        Assert.True(process.ExitCode == 0, errors.Result);
        return output.ToArray();
    }
}
