using System.Text.RegularExpressions;
using Overlens.Peers;

namespace Overlens.Tests;

public partial class ManualTests
{
    internal static string[] Pages =>
    [
        Path.Combine(SharedData.Repository, "README.md"),
        .. Directory.GetFiles(Path.Combine(SharedData.Repository, "docs"), "*.md"),
    ];

    [Fact]
    public void TheReadmeListsEveryPage() => Assert.All(
        Pages[1..], page => Assert.Contains($"](docs/{Path.GetFileName(page)}) |", File.ReadAllText(Pages[0])));

    [Fact]
    public void EveryLinkLeadsToAFileAndToOneHeading() => Assert.All(
        Pages.SelectMany(page => Link().Matches(File.ReadAllText(page)).Select(link => (page, link))), found =>
        {
            (string file, string anchor) = (found.link.Groups[1].Value, found.link.Groups[2].Value);
            string target = file.Length == 0 ? found.page : Path.Combine(Path.GetDirectoryName(found.page)!, file);
            Assert.True(Path.Exists(target));
            if (anchor.Length > 0)
                Assert.Single(File.ReadLines(target), line => line.StartsWith('#') && AnchorOf(line) == anchor);
        });

    private static string AnchorOf(string heading) =>
        Punctuation().Replace(heading, "").Trim().Replace(' ', '-').ToLowerInvariant();

    [GeneratedRegex(@"\]\(([^):#]*)(?:#([^)]*))?\)")]
    private static partial Regex Link();

    [GeneratedRegex(@"[^\w -]")]
    private static partial Regex Punctuation();
}
