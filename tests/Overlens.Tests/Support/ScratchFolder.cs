using System.Text;

namespace Overlens.Tests.Support;

/// <summary>An empty folder that is gone after the test.</summary>
internal sealed class ScratchFolder : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("overlens-test-").FullName;

    /// <summary>The names of what is in the folder, hidden files too, in order.</summary>
    public string[] Entries =>
        [.. new DirectoryInfo(Root).GetFileSystemInfos().Select(e => e.Name).Order(StringComparer.Ordinal)];

    public string this[string name] => Path.Combine(Root, name);

    public string Write(string name, string text) => Write(name, Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] bytes)
    {
        // Overwriting a file makes some file systems wait for the disk.
        File.Delete(this[name]);
        File.WriteAllBytes(this[name], bytes);
        return this[name];
    }

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
