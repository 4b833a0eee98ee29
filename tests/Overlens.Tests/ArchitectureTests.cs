using System.Xml.Linq;
using Overlens.Peers;

namespace Overlens.Tests;

public class ArchitectureTests
{
    /// <summary>The table in docs/architecture.md, top first.</summary>
    private static readonly string[] Layers =
        ["Overlens", "Overlens.Calibration", "Overlens.Displays", "Overlens.Formats", "Overlens.Media",
            "Overlens.OpenGL", "Overlens.Desktop",
            "Overlens.Web", "Overlens.Cli"];

    [Fact]
    public void ReferencesPointUpTheTableOnly()
    {
        string[] projects = Directory.GetDirectories(Path.Combine(SharedData.Repository, "src"));
        Assert.Equal(Layers.Order(), projects.Select(Path.GetFileName).Order());
        foreach ((int layer, string project) in Layers.Index())
            Assert.All(References(project, "ProjectReference"), used =>
                Assert.Contains(Path.GetFileNameWithoutExtension(used), Layers[..layer]));
    }

    [Fact]
    public void TheCoreNeedsTheBaseLibraryAlone() => Assert.All(
        typeof(Augmenter).Assembly.GetReferencedAssemblies(), used => Assert.StartsWith("System", used.Name));

    [Fact]
    public void TheProductDoesNotUseItsPeers() =>
        Assert.DoesNotContain(
            Layers.SelectMany(project => References(project, "PackageReference")), used => used.Contains("OpenCv"));

    private static IEnumerable<string> References(string project, string kind) =>
        XDocument.Load(Path.Combine(SharedData.Repository, "src", project, project + ".csproj"))
            .Descendants(kind).Attributes("Include").Select(include => include.Value);
}
