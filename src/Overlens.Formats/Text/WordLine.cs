namespace Overlens.Formats;

/// <summary>A line of a text file that holds words between blanks, and comments after a #, as ARToolKit's do.</summary>
/// <param name="File">Its file.</param>
/// <param name="Number">Its place there, from 1.</param>
/// <param name="Text">What it says, without the comment.</param>
internal sealed record WordLine(TextFile File, int Number, string Text)
{
    public string[] Words => Text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    /// <summary>The lines that say something, one at a time.</summary>
    public static IEnumerable<WordLine> Split(TextFile file, string text)
    {
        using var lines = new StringReader(text);
        for (int number = 1; lines.ReadLine() is { } line; number++)
        {
            if (WithoutComment(line).Trim() is { Length: > 0 } said)
                yield return new(file, number, said);
        }
    }

    /// <summary>
    /// All of them. The words are counted first, since each takes twenty times the memory that it has in the file.
    /// </summary>
    public static WordLine[] ReadAll(TextFile file, string text)
    {
        int words = 0;
        for (int i = 0; i < text.Length; i++)
            words += !char.IsWhiteSpace(text[i]) && (i == 0 || char.IsWhiteSpace(text[i - 1])) ? 1 : 0;
        return words <= DataNode.MaxValues ? [.. Split(file, text)] : throw DataNode.TooManyValues(file);
    }

    public InputException Error(string problem, Exception? cause = null) =>
        File.ErrorAt($"line {Number}", problem, cause);

    public InputException Expected(string wanted) => Error(Words.FirstOrDefault(Numeral.HasDecimalComma) is { } number
        ? Numeral.DecimalCommaAdvice(number)
        : $"expected {wanted}, but found {TextFile.Quote(Text)}.");

    /// <summary>The numbers that the line starts with. ARToolKit passes over whatever follows them.</summary>
    public double[] Numbers() =>
        [.. Words.Select(word => Numeral.TryParse(word, out double value) ? value : double.NaN)
            .TakeWhile(double.IsFinite)];

    /// <summary>A # within a word may be part of a file's name.</summary>
    private static string WithoutComment(string line)
    {
        for (int i = 0; i < line.Length; i++)
        {
            if (line[i] == '#' && (i == 0 || char.IsWhiteSpace(line[i - 1])))
                return line[..i];
        }

        return line;
    }
}
