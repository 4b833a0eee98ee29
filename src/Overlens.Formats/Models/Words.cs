using System.Buffers.Text;
using System.Numerics;
using System.Text;
using System.Text.Unicode;

namespace Overlens.Formats.Models;

/// <summary>
/// Takes a text apart into words without making strings. A word that starts with # begins a comment, and a backslash
/// at the end of a line joins the next to it.
/// </summary>
internal ref struct Words(ModelSource source)
{
    private readonly ReadOnlySpan<byte> _text = source.Bytes.Span;

    public int Offset { get; set; }

    /// <summary>The next word of this line, or nothing.</summary>
    public ReadOnlySpan<byte> Next()
    {
        ReadOnlySpan<byte> text = _text;
        int at = Offset;
        for (; at < text.Length; at++)
        {
            if (text[at] == '\\' && text[(at + 1)..] is [(byte)'\r' or (byte)'\n', ..] after)
                at += after.StartsWith("\r\n"u8) ? 2 : 1;
            else if (text[at] is > (byte)' ' or (byte)'\n' or (byte)'\r')
                break;
        }

        int start = at;
        if (at < text.Length && text[at] != '#')
        {
            while (at < text.Length && text[at] > ' ')
                at++;
        }

        Offset = at;
        return text[start..at];
    }

    /// <summary>The next word, or nothing at the end of the text.</summary>
    public ReadOnlySpan<byte> NextOnAnyLine()
    {
        ReadOnlySpan<byte> word;
        while ((word = Next()).IsEmpty && Offset < _text.Length)
            SkipLine();
        return word;
    }

    /// <summary>Goes to the start of the next line.</summary>
    public void SkipLine()
    {
        int end = _text[Offset..].IndexOfAny((byte)'\n', (byte)'\r');
        Offset = end < 0 ? _text.Length : Offset + end + (_text[(Offset + end)..].StartsWith("\r\n"u8) ? 2 : 1);
    }

    /// <summary>What is left of the line, as a name that may hold spaces.</summary>
    public string Rest()
    {
        ReadOnlySpan<byte> rest = _text[Offset..];
        if (rest.IndexOfAny((byte)'\n', (byte)'\r') is >= 0 and var end)
            rest = rest[..end];
        Offset += rest.Length;
        if (rest.IndexOf(" # "u8) is >= 0 and var comment)
            rest = rest[..comment];
        return rest.ToText().Trim().Trim('"');
    }

    public float Number() => Number(Next());

    public readonly float Number(ReadOnlySpan<byte> word) =>
        word.TryNumber(out double value) ? (float)value : throw Error(word.NotANumber());

    /// <summary>The next number of this line, or a default at its end.</summary>
    public float NumberOr(float missing) => Next() is { IsEmpty: false } word ? Number(word) : missing;

    public Vector3 Vector() => new(Number(), Number(), Number());

    public readonly InputException Error(string problem) => source.ErrorAt(Offset, problem);
}

/// <summary>What one word of a text means.</summary>
internal static class Word
{
    /// <summary>Digits that a double holds exactly, and the powers of ten to go with them.</summary>
    private const int ExactDigits = 15;

    private static ReadOnlySpan<double> Tens =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    public static bool Is(this ReadOnlySpan<byte> word, ReadOnlySpan<byte> keyword) =>
        word.Length == keyword.Length && Ascii.EqualsIgnoreCase(word, keyword);

    /// <summary>Older programs write names in a code page, of which Latin-1 is the likeliest.</summary>
    public static string ToText(this ReadOnlySpan<byte> word) =>
        (Utf8.IsValid(word) ? Encoding.UTF8 : Encoding.Latin1).GetString(word);

    public static bool TryNumber(this ReadOnlySpan<byte> word, out double value) => TryPlainNumber(word, out value)
        || (Utf8Parser.TryParse(word, out value, out int used) && used == word.Length && ModelLimits.IsInRange(value));

    /// <summary>Why a word was refused as a number.</summary>
    public static string NotANumber(this ReadOnlySpan<byte> word) => word.ToText() switch
    {
        "" => "a number is missing. If the file is cut off, copy or export it again.",
        var text when Numeral.HasDecimalComma(text) => Numeral.DecimalCommaAdvice(text),
        var text =>
            $"{TextFile.Quote(text)} is not a number, or is out of range. Correct it, or export the model again.",
    };

    /// <summary>
    /// Most numbers are a few digits and a point, which this reads several times as fast as the library.
    /// </summary>
    private static bool TryPlainNumber(ReadOnlySpan<byte> word, out double value)
    {
        bool negative = word is [(byte)'-', ..];
        (long digits, int count, int point) = (0, 0, -1);
        value = 0;
        foreach (byte c in negative ? word[1..] : word)
        {
            if (char.IsAsciiDigit((char)c) && ++count <= ExactDigits)
                digits = 10 * digits + (c - '0');
            else if (c == '.' && point < 0)
                point = count;
            else
                return false;
        }

        value = (negative ? -digits : digits) / Tens[point < 0 ? 0 : count - point];
        return count > 0;
    }
}
