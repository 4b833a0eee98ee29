using System.Text;
using Overlens.Formats;

namespace Overlens.Tests.Formats;

public sealed class EveryFormatTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public static TheoryData<string> Kinds => [.. Samples.All];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(Kinds))]
    public void EncodingsAndLineEndsMakeNoDifference(string kind)
    {
        string text = Samples.Text(kind), expected = Read(kind, text);
        foreach (Encoding encoding in (Encoding[])[Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode])
        {
            Assert.Equal(expected, Read(kind, [.. encoding.Preamble, .. encoding.GetBytes(text)]));
            Assert.Equal(expected, Read(kind, encoding.GetBytes(text)));
        }

        Assert.Equal(expected, Read(kind, [.. Encoding.UTF32.Preamble, .. Encoding.UTF32.GetBytes(text)]));
        foreach (string lineEnd in (string[])["\r\n", "\r", " \n\n"])
            Assert.Equal(expected, Read(kind, lineEnd + text.ReplaceLineEndings(lineEnd) + lineEnd));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void CultureAndLetterCaseMakeNoDifference(string kind)
    {
        string text = Samples.Text(kind), expected = Read(kind, text);
        string upper = text.ToUpperInvariant().Replace("XML VERSION", "xml version", StringComparison.Ordinal);
        foreach (string culture in (string[])["de-DE", "tr-TR"])
        {
            Assert.Equal(expected, Samples.InCulture(culture, () => Read(kind, text)));
            Assert.Equal(expected, Samples.InCulture(culture, () => Read(kind, upper)));
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void WrongFilesAreRefusedByName(string kind)
    {
        Samples.AssertRefused(() => Samples.Read(kind, _folder["no/such.txt"]), "such.txt", "doesn't exist");
        Samples.AssertRefused(() => Samples.Read(kind, _folder.Root), _folder.Root, "is a folder");
        Samples.AssertRefused(() => Samples.Read(kind, "a\0b.txt"), "doesn't exist");
        Samples.AssertRefused(() => Read(kind, ""), "sample.txt", "is empty");
        Samples.AssertRefused(() => Read(kind, "\uFEFF \n"), "sample.txt", "is empty");
        Samples.AssertRefused(() => Read(kind, [0x89, .. "PNG\r\n\x1A\n\0\0"u8]), "sample.txt", "is not text");
        Samples.AssertRefused(() => Read(kind, $"```\n{Samples.Text(kind)}\n```"), "sample.txt", "code fence");
        Samples.AssertRefused(() => Read(kind, "Dear reader, hello."), "sample.txt");
        Samples.AssertRefused(() => Read(kind, """{"name": "something else"}"""), "sample.txt");
        Samples.AssertRefused(() => Read(kind, new string('x', TextFile.MaxBytes + 1)), "sample.txt");
    }

    [Theory]
    [InlineData("{\"a\":")]
    [InlineData("[")]
    [InlineData("<a>")]
    public void DeepNestingIsRefused(string opening) => Samples.AssertRefused(
        () => Read(nameof(Samples.CameraYaml), string.Concat(Enumerable.Repeat(opening, 50_000))), "nested");

    [Theory]
    [MemberData(nameof(Kinds))]
    public void DamagedFileGivesAResultOrAnErrorThatNamesIt(string kind)
    {
        string[] scraps =
            [.. "{}[]<>\"',:-#&*!|%?\\\n\t 0e.".Select(c => c.ToString()), "1e999", "null", "\\ud800", "é"];
        var random = new Random(7);
        int refused = 0;
        for (int i = 0; i < 1500; i++)
        {
            string text = Samples.Text(kind);
            for (int edits = random.Next(1, 4); edits > 0 && text.Length > 0; edits--)
            {
                int at = random.Next(text.Length), cut = random.Next(10) == 0 ? text.Length : random.Next(3);
                text = text[..at] + scraps[random.Next(scraps.Length)] + text[Math.Min(at + cut, text.Length)..];
            }

            if (Record.Exception(() => Read(kind, text)) is not { } error)
                continue;
            Assert.True(error is InputException && error.Message.Contains("sample.txt"), $"{text}\n{error}");
            refused++;
        }

        Assert.InRange(refused, 500, 1499);
    }

    private string Read(string kind, string text) => Read(kind, Encoding.UTF8.GetBytes(text));

    private string Read(string kind, byte[] bytes)
    {
        // Overwriting a file makes some file systems wait for the disk.
        File.Delete(_folder["sample.txt"]);
        File.WriteAllBytes(_folder["sample.txt"], bytes);
        return Samples.Read(kind, _folder["sample.txt"]);
    }
}
