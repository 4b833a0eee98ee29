using System.Globalization;
using Overlens.Geometry;
using Overlens.Media.Drawing;
using Overlens.Media.Printing;

namespace Overlens.Media.Comics;

/// <summary>Text broken into lines. Its lengths are ems, so one block serves at every size.</summary>
internal sealed class TextBlock
{
    /// <summary>Ems from one baseline to the next.</summary>
    private const double Leading = 1.2;

    /// <summary>Ems. What is longer is an address, or a script without spaces, and may break at any letter.</summary>
    private const double LongestWord = 14;

    /// <summary>Ems: the widths that are tried, from a word a line to a line across the page.</summary>
    private static readonly double[] Measures = [3, 4.5, 6, 8, 10, 12, 15, 18, 22, 27, 33, 40, 50, 62, 76];

    private TextBlock(string[] lines) => (Lines, Size) = (lines, new(lines.Max(Measure), lines.Length * Leading));

    public string[] Lines { get; }

    public Vec2 Size { get; }

    /// <summary>The text in several shapes, narrowest first, each with another count of lines.</summary>
    public static TextBlock[] Shapes(string text)
    {
        (string Text, double Width)[][] paragraphs =
            [.. text.Split('\n').Select(line => Pieces(line).Select(piece => (piece, Measure(piece))).ToArray())];
        return
        [
            .. Measures.Select(width => paragraphs.SelectMany(pieces => Wrap(pieces, width)).ToArray())
                .DistinctBy(lines => lines.Length).Select(lines => new TextBlock(lines)),
        ];
    }

    /// <summary>The lines in the middle of a box, each centred or all flush left.</summary>
    public IEnumerable<Mark> Marks(Box box, double size, bool centred) => Lines.Select((line, row) => new Caption(
        box.Centre + new Vec2(
            -(centred ? Measure(line) : Size.X) / 2, (row + 0.5) * Leading + (Lettering.CapHeight - Size.Y) / 2) * size,
        line, size));

    private static double Measure(string text) => Lettering.Installed.Measure(text, 1);

    /// <summary>What a line may break before. A word keeps the space in front of it.</summary>
    private static IEnumerable<string> Pieces(string line)
    {
        foreach (string word in line.Split([' ', '\t', '\r'], StringSplitOptions.RemoveEmptyEntries))
        {
            bool whole = Measure(word) <= LongestWord;
            for (int at = 0, length; at < word.Length; at += length)
            {
                length = whole ? word.Length : StringInfo.GetNextTextElementLength(word, at);
                yield return string.Concat(at == 0 ? " " : "", word.AsSpan(at, length));
            }
        }
    }

    private static IEnumerable<string> Wrap((string Text, double Width)[] pieces, double width)
    {
        (string line, double used) = ("", 0);
        foreach ((string text, double more) in pieces)
        {
            if (line.Length > 0 && used + more > width)
            {
                yield return line.TrimStart(' ');
                (line, used) = ("", 0);
            }

            (line, used) = (line + text, used + more);
        }

        yield return line.TrimStart(' ');
    }
}
