using System.Globalization;
using System.Text;
using Overlens.Markers;

namespace Overlens.Formats;

/// <summary>
/// ARToolKit's pattern files: numbers from 0 to 255 for a square picture's blue, green and red, each row by row. The
/// upright picture comes first, then three more, each a further quarter turn anticlockwise.
/// </summary>
internal static class PatternFile
{
    private const int Turns = 4, NumbersPerPixel = Turns * ColorPattern.Channels;

    /// <summary>Whether this many numbers make a square pattern.</summary>
    public static bool IsWhole(int numbers) => SideFor(numbers) is var side && numbers == NumbersPerPixel * side * side;

    public static ColorPattern Parse(TextFile file, IReadOnlyList<WordLine> lines)
    {
        byte[] values =
        [
            .. from line in lines
               from word in line.Words
               select byte.TryParse(word, CultureInfo.InvariantCulture, out byte value)
                   ? value
                   : throw line.Error(
                       $"a pattern holds whole numbers from 0 to 255, not {TextFile.Quote(word)}. Train it again."),
        ];
        int side = SideFor(values.Length);
        if (!IsWhole(values.Length) || side is < ColorPattern.MinSide or > ColorPattern.MaxSide)
        {
            throw file.Error(
                $"has {values.Length} numbers, but a pattern has {NumbersPerPixel} for each pixel of a square "
                    + $"{ColorPattern.MinSide} to {ColorPattern.MaxSide} wide, such as 3072 for 16×16. "
                    + "Check that it isn't cut off.");
        }

        return new(side, values[..(values.Length / Turns)]);
    }

    public static MarkerFamily Read(TextFile file, IReadOnlyList<WordLine> lines, string name, double border)
    {
        ColorPattern pattern = Parse(file, lines);
        byte[] gray = pattern.Gray();
        return gray.AsSpan().ContainsAnyExcept(gray[0])
            ? MarkerFamily.FromPattern(name, pattern.Side, gray, border)
            : throw file.Error(
                "is a pattern of one even brightness, which can't be recognised. Train it from another picture.");
    }

    /// <summary>The text that ARToolKit's own tool writes for the picture.</summary>
    public static string Format(ColorPattern pattern)
    {
        var text = new StringBuilder();
        for (int turn = 0; turn < Turns; turn++, pattern = pattern.Turned())
        {
            foreach (byte[] row in pattern.Planes.Chunk(pattern.Side))
                text.AppendJoin("", row.Select(value => value.ToString(CultureInfo.InvariantCulture).PadLeft(4)))
                    .Append('\n');
            text.Append('\n');
        }

        return text.ToString();
    }

    private static int SideFor(int numbers) => (int)Math.Sqrt(numbers / NumbersPerPixel);
}
