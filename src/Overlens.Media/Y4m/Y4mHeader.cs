using System.Globalization;
using System.Text;
using Overlens.Imaging;
using Overlens.Media.Clips;
using Overlens.Media.Files;

namespace Overlens.Media.Y4m;

/// <summary>
/// The first line of a YUV4MPEG2 stream: tags of one letter and a value, between spaces. Each frame follows as a
/// line that starts with FRAME and then its planes. X tags are extensions, which other readers skip: XCOLORRANGE is
/// FFmpeg's, and XMATRIX is ours, written only where the picture's height would suggest the other matrix.
/// </summary>
/// <param name="Width">In pixels.</param>
/// <param name="Height">In pixels.</param>
/// <param name="Format">Null for a kind of sample that no frame holds, such as 10-bit.</param>
/// <param name="Clip">The rate, pixel aspect, colours and field order.</param>
internal sealed record Y4mHeader(int Width, int Height, PixelFormat? Format, Clip Clip)
{
    /// <summary>Real headers have about 80 bytes; this only ends the search in a stream that has no line end.</summary>
    public const int MaxLineBytes = 4096;

    private const string Magic = "YUV4MPEG2";

    /// <summary>Older FFmpeg refuses a longer first line.</summary>
    private const int PortableLineBytes = 95;

    /// <summary>Anamorphic lenses squeeze by 2, and half-width video by 3; a tag past this is a fault.</summary>
    private const int MostStretch = 8;

    public long FrameBytes => Format is { } format
        ? Enumerable.Range(0, format.PlaneCount).Sum(p => (long)format.RowBytes(p, Width) * format.RowCount(p, Height))
        : 0;

    /// <summary>Reads byte by byte, so that the frames can go from the stream straight to their memory.</summary>
    /// <returns>Null if the stream is empty.</returns>
    public static Y4mHeader? Read(Stream stream, string name)
    {
        var line = new StringBuilder();
        for (int next = stream.ReadByte(); next != '\n' || line.Length < Magic.Length; next = stream.ReadByte())
        {
            if (next < 0)
                return line.Length == 0 ? null : throw InputFile.CutOff(name);
            if (line.Length < Magic.Length && next != Magic[line.Length])
            {
                throw new InputException(
                    $"{name} is not Y4M, the only kind of video that can come through a pipe. Give the file's name, "
                    + "or convert it on the way: ffmpeg -i clip.mp4 -f yuv4mpegpipe -");
            }

            if (line.Append((char)next).Length > MaxLineBytes)
                throw InputFile.Damaged(name, "its Y4M header has no end");
        }

        return Parse(line.ToString(), name);
    }

    public byte[] ToBytes()
    {
        string samples = Format switch
        {
            PixelFormat.Gray8 => "mono",
            PixelFormat.I422 => "422",
            PixelFormat.I444 => "444",
            _ => Clip.ChromaSiting,
        };
        string line = $"{Magic} W{Width} H{Height} F{Clip.Rate.ToString(':')} I{"ptb"[(int)Clip.Fields]} "
            + $"A{Clip.PixelAspect.ToString(':')} C{samples} "
            + $"XCOLORRANGE={(Clip.Colors.FullRange == true ? "FULL" : "LIMITED")}";
        string matrix = ColorTags.MatrixOf(Clip.Colors.Encoding(Height));
        string tag = matrix == ColorTags.Bt709 ? " XMATRIX=709" : " XMATRIX=601";
        if (matrix != ColorTags.MatrixOf(ColorTags.Untagged.Encoding(Height))
            && line.Length + tag.Length <= PortableLineBytes)
        {
            line += tag;
        }

        return Encoding.ASCII.GetBytes(line + "\n");
    }

    private static Y4mHeader Parse(string line, string name)
    {
        string[] tags = line[Magic.Length..].Split([' ', '\r'], StringSplitOptions.RemoveEmptyEntries);
        long width = Side("W"), height = Side("H");
        InputFile.CheckSize(name, width, height);

        string samples = Tag("C") ?? "420jpeg";
        PixelFormat? format = samples switch
        {
            "420" or "420jpeg" or "420mpeg2" or "420paldv" => PixelFormat.I420,
            "422" => PixelFormat.I422,
            "444" => PixelFormat.I444,
            "mono" => PixelFormat.Gray8,
            _ => null,
        };
        var clip = new Clip(Ratio.Parse(Tag("F")) ?? Ratio.DefaultRate)
        {
            PixelAspect = Ratio.Parse(Tag("A")) is { Value: >= 1.0 / MostStretch and <= MostStretch } aspect
                ? aspect
                : Ratio.One,
            Fields = Tag("I") switch
            {
                "t" => FieldOrder.TopFirst,
                "b" => FieldOrder.BottomFirst,
                _ => FieldOrder.Progressive,
            },
            ChromaSiting = format == PixelFormat.I420 ? samples : "420jpeg",
            IsLimitedGray = format == PixelFormat.Gray8 && Tag("XCOLORRANGE=") == "LIMITED",
            Colors = new(
                Tag("XMATRIX=") switch { "709" => ColorTags.Bt709, "601" => ColorTags.Bt601, _ => null },
                Tag("XCOLORRANGE=") switch { "FULL" => true, "LIMITED" => false, _ => null }),
        };
        return new((int)width, (int)height, format, clip);

        string? Tag(string key) => tags.LastOrDefault(t => t.StartsWith(key, StringComparison.Ordinal))?[key.Length..];

        long Side(string key) =>
            long.TryParse(Tag(key), NumberStyles.None, CultureInfo.InvariantCulture, out long side) ? side : 0;
    }
}
