using System.Diagnostics;
using Overlens.Media;
using Overlens.Media.Files;
using static Overlens.Tests.Media.TestClips;

namespace Overlens.Tests.Media;

public sealed class PendingFileTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(true, "new")]
    [InlineData(false, "old")]
    public void OnlyACommitReplacesTheOlderFile(bool commit, string expected)
    {
        string path = _folder.Write("a.jsonl", "old");
        using (var file = new PendingFile(path, _folder["other"], "-"))
        {
            File.WriteAllText(file.TemporaryPath, "new");
            Assert.Equal("old", File.ReadAllText(path));
            if (commit)
                file.Commit();
        }

        Assert.Equal(expected, File.ReadAllText(path));
        Assert.Equal(["a.jsonl"], _folder.Entries);
    }

    [Theory]
    [InlineData("sub/../a.txt")]
    [InlineData("link.txt")]
    [InlineData("sub/up/a.txt")]
    public void AnInputIsRecognisedUnderAnySpelling(string spelling)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Symbolic links need a privilege on Windows.");
        string input = _folder.Write("a.txt", "input");
        Directory.CreateDirectory(_folder["sub"]);
        Directory.CreateSymbolicLink(_folder["sub/up"], "..");
        File.CreateSymbolicLink(_folder["link.txt"], "sub/up/a.txt");
        AssertRefused(spelling, "overwrite", () => new PendingFile(_folder[spelling], input).Dispose());
        AssertRefused(input, "overwrite", () => new PendingFile(input, _folder[spelling]).Dispose());
    }

    [Fact]
    public void ALinkStaysALink()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Symbolic links need a privilege on Windows.");
        File.CreateSymbolicLink(_folder["link"], _folder.Write("a.txt", "old"));
        using var file = new PendingFile(_folder["link"]);
        File.WriteAllText(file.TemporaryPath, "new");
        file.Commit();
        Assert.Equal(_folder["a.txt"], new FileInfo(_folder["link"]).LinkTarget);
        Assert.Equal("new", File.ReadAllText(_folder["a.txt"]));
    }

    [Fact]
    public void PipesAndDevicesAreWrittenInPlace()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no mkfifo.");
        using (Process maker = Process.Start("mkfifo", [_folder["pipe"]]))
            maker.WaitForExit();
        using (var file = new PendingFile(_folder["pipe"]))
        {
            Assert.Equal(_folder["pipe"], file.TemporaryPath);
            file.Commit();
        }

        Assert.True(SpecialFile.Is(_folder["pipe"]));
        Assert.True(SpecialFile.Is("/dev/null"));
        Assert.True(SpecialFile.Is("/dev/stdout"));
        Assert.False(SpecialFile.Is(_folder.Write("a.txt", "")));
    }
}
