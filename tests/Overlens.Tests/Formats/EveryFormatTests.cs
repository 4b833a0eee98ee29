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
    [InlineData(nameof(Samples.CameraJson))]
    [InlineData(nameof(Samples.Board))]
    [InlineData(nameof(Samples.Scene))]
    [InlineData(nameof(Samples.Style))]
    [InlineData(nameof(Samples.Poses))]
    [InlineData(nameof(Samples.Display))]
    public void CommentsAndTrailingCommasMakeNoDifference(string kind) =>
        Assert.Equal(
            Read(kind, Samples.Text(kind)), Read(kind, Typing.WithCommentsAndTrailingCommas(Samples.Text(kind))));

    [Theory]
    [MemberData(nameof(Kinds))]
    public void ADecimalCommaIsNamedWhereverItMatters(string kind) =>
        Typing.AssertDecimalCommasAreNamed(Samples.Text(kind), text => Read(kind, text));

    [Theory]
    [InlineData(nameof(Samples.Board))]
    [InlineData(nameof(Samples.Scene))]
    [InlineData(nameof(Samples.Style))]
    [InlineData(nameof(Samples.Poses))]
    [InlineData(nameof(Samples.Display))]
    public void ALaterVersionAsksForAnUpdateWhateverItHolds(string kind)
    {
        Samples.AssertRefused(
            () => Read(kind, """{"version": 2, "novelty": []}"""), "sample.txt", "version 2", "Update Overlens");
        Samples.AssertRefused(() => Read(kind, """{"version": 1.1}"""), "version 1.1", "Update Overlens");
    }

    [Theory]
    [InlineData(nameof(Samples.Board), "0.03")]
    [InlineData(nameof(Samples.Scene), "3in")]
    [InlineData(nameof(Samples.MultiMarker), "40.5")]
    public void AMarkerTooSmallToHaveAPoseIsRefused(string kind, string size) =>
        Samples.AssertRefused(
            () => Read(kind, Samples.Text(kind).Replace(size, "1e-320", StringComparison.Ordinal)), "'1e-320'");

    [Theory]
    [InlineData("""{"nodes": [{"type": "box", "visible": True}]}""", "small letters")]
    [InlineData("# My scene\n{}", "with //")]
    [InlineData("""{"nodes": [{"type": "plane", "size": [0,5, 0,5]}]}""", "decimal comma")]
    [InlineData("""{"nodes": [{"type": "numberKeys", "keys": [[0,5, 1]]}]}""", "decimal comma")]
    public void HabitsFromElsewhereAreNamed(string scene, string cause) =>
        Samples.AssertRefused(() => Read(nameof(Samples.Scene), scene), "line 1", cause);

    private string Read(string kind, string text) => Read(kind, Encoding.UTF8.GetBytes(text));

    private string Read(string kind, byte[] bytes) => Samples.Read(kind, _folder.Write("sample.txt", bytes));
}
