using Overlens.Media.Files;

namespace Overlens.Media.Pictures;

/// <summary>
/// Finds the cut-off JPEG that Skia takes for whole: a progressive one, whose early scans already cover every pixel.
/// A marker is 0xFF and a code; most start a segment with a length, which may hide a thumbnail's own markers.
/// </summary>
internal static class JpegSegments
{
    private const byte Escape = 0xFF, Progressive = 0xC2, FirstRestart = 0xD0, Start = 0xD8, End = 0xD9;

    public static bool IsCutOffProgressive(ReadOnlySpan<byte> file)
    {
        if (FileSignature.Of(file) != FileKind.Jpeg)
            return false;

        bool progressive = false;
        while (file.IndexOf(Escape) is >= 0 and var at && at + 1 < file.Length)
        {
            file = file[(at + 1)..];
            byte code = file[0];
            if (code == End)
                return false;
            progressive |= code == Progressive;
            bool hasLength = code is not (0 or Escape or (>= FirstRestart and <= Start));
            if (hasLength && file.Length >= 3)
                file = file[Math.Min(file.Length, 1 + (file[1] << 8 | file[2]))..];
        }

        return progressive;
    }
}
