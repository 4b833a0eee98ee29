namespace Overlens.Formats;

/// <summary>A line of one of ARToolKit's text files, which hold words between blanks, and comments after a #.</summary>
/// <param name="File">Its file.</param>
/// <param name="Number">Its place there, from 1.</param>
/// <param name="Text">What it says, without the comment.</param>
internal sealed record WordLine(TextFile File, int Number, string Text)
{
    public string[] Words => Text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    /// <summary>The lines that say something.</summary>
    public static IEnumerable<WordLine> Split(TextFile file, string text) => text.Split('\n')
        .Select((line, index) => new WordLine(file, index + 1, WithoutComment(line).Trim()))
        .Where(line => line.Text.Length > 0);

    public InputException Error(string problem, Exception? cause = null) => File.ErrorAt($"line {Number}", problem, cause);

    public InputException Expected(string wanted) => Error(Words.FirstOrDefault(Numeral.HasDecimalComma) is { } number
        ? Numeral.DecimalCommaAdvice(number)
        : $"expected {wanted}, but found {TextFile.Quote(Text)}.");

    /// <summary>The numbers that the line starts with. ARToolKit passes over whatever follows them.</summary>
    public double[] Numbers() =>
        [.. Words.Select(word => Numeral.TryParse(word, out double value) ? value : double.NaN).TakeWhile(double.IsFinite)];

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
