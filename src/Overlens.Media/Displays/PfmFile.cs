using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;
using Overlens.Media.Files;

namespace Overlens.Media;

/// <summary>
/// Portable float maps of three channels. The file has the bottom row first, and the arrays the top one.
/// </summary>
internal static partial class PfmFile
{
    /// <summary>Far more than three short lines take.</summary>
    private const int LongestHeader = 256;

    public static void Write(Stream stream, ReadOnlySpan<Vector3> points, int width)
    {
        int height = points.Length / width;
        stream.Write(
            Encoding.ASCII.GetBytes(
                FormattableString.Invariant($"PF\n{width} {height}\n{(BitConverter.IsLittleEndian ? "-" : "")}1.0\n")));
        for (int y = height - 1; y >= 0; y--)
            stream.Write(MemoryMarshal.AsBytes(points.Slice(y * width, width)));
    }

    /// <summary>
    /// Reads the header, and checks that the file is long enough before anything of its size is allocated.
    /// </summary>
    public static (int Width, int Height, bool LittleEndian) ReadHeader(Stream stream, string name)
    {
        Span<byte> head = stackalloc byte[LongestHeader];
        Match header = Header()
            .Match(Encoding.Latin1.GetString(head[..stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)]));
        if (!header.Success)
            throw new InputException(
                $"{name} is not a PFM file of three channels. Save it as a colour PFM, or calibrate again.");
        (int width, int height) = (int.Parse(header.Groups[1].ValueSpan, CultureInfo.InvariantCulture),
            int.Parse(header.Groups[2].ValueSpan, CultureInfo.InvariantCulture));
        InputFile.CheckSize(name, width, height);
        long spare = stream.Length - header.Length - 3L * sizeof(float) * width * height;
        if (spare != 0)
            throw spare < 0 ? InputFile.CutOff(name) : InputFile.Damaged(name, "it is longer than its header says");
        stream.Position = header.Length;
        return (width, height, header.Groups[3].Length > 0);
    }

    /// <summary>
    /// Reads what follows the header. A point that is not finite in all three channels becomes NaN in all.
    /// </summary>
    public static void ReadPoints(Stream stream, Span<Vector3> points, int width, bool littleEndian)
    {
        for (int y = points.Length / width - 1; y >= 0; y--)
        {
            Span<Vector3> row = points.Slice(y * width, width);
            stream.ReadExactly(MemoryMarshal.AsBytes(row));
            if (littleEndian != BitConverter.IsLittleEndian)
                BinaryPrimitives.ReverseEndianness(
                    MemoryMarshal.Cast<Vector3, int>(row), MemoryMarshal.Cast<Vector3, int>(row));
            foreach (ref Vector3 point in row)
            {
                if (!float.IsFinite(point.X + point.Y + point.Z))
                    point = Vector3.NaN;
            }
        }
    }

    [GeneratedRegex(@"\APF\s+([0-9]{1,9})\s+([0-9]{1,9})\s+(-?)[0-9.eE+]+\r?[\n ]")]
    private static partial Regex Header();
}
