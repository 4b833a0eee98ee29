using System.Diagnostics;
using System.IO.Compression;
using System.Xml.Linq;

namespace Overlens.Tests.Install;

/// <summary>
/// These tests fill every core, so they wait until the others, some of which watch the clock, are done.
/// </summary>
[CollectionDefinition(nameof(Installing), DisableParallelization = true)]
public sealed class Installing;

/// <summary>The packages of the build under test, and a user's folder outside the checkout that takes them.</summary>
public sealed class Packages : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public Packages()
    {
        // The web page is the one that the tests were built with.
        Sdk.InCheckout("pack", "-c", Sdk.Configuration, "--no-build", "-warnaserror", "-p:WebBundle=false", "-o", Feed);

        // Other projects' packages come from the machine's cache. Ours never do, and go into a cache of their own.
        string[] caches = Sdk.InCheckout("msbuild", "src/Overlens.Cli", "-getProperty:NuGetPackageFolders")
            .Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        (string Path, string Names)[] sources = [(Feed, "Overlens*"), .. caches.Select(cache => (cache, "*"))];
        new XElement(
            "configuration",
            new XElement("fallbackPackageFolders", new XElement("clear")),
            new XElement("packageSources", new XElement("clear"), sources.Select((source, i) =>
                new XElement("add", new XAttribute("key", i), new XAttribute("value", source.Path)))),
            new XElement("packageSourceMapping", new XElement("clear"), sources.Select((source, i) =>
                new XElement(
                    "packageSource", new XAttribute("key", i),
                    new XElement("package", new XAttribute("pattern", source.Names))))))
            .Save(_folder["nuget.config"]);
    }

    public static string Version { get; } = typeof(Augmenter).Assembly.GetName().Version!.ToString(3);

    public string Feed => _folder["feed"];

    public string PathOf(string id) => Path.Join(Feed, $"{id}.{Version}.nupkg");

    public ZipArchive Open(string id) => ZipFile.OpenRead(PathOf(id));

    public string NewFolder(string name) => Directory.CreateDirectory(_folder[name]).FullName;

    /// <summary>Runs dotnet in one of the user's folders.</summary>
    public string Dotnet(string folder, params string[] arguments)
    {
        ProcessStartInfo start = Sdk.Prepare(folder, Tool.Host, arguments);
        start.Environment["NUGET_PACKAGES"] = _folder["cache"];
        start.Environment.Remove("NUGET_FALLBACK_PACKAGES");
        return Sdk.Run(start);
    }

    public void Dispose() => _folder.Dispose();
}
