using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Overlens.Peers;
using Overlens.Scenes;

namespace Overlens.Tests;

public class ArchitectureTests
{
    /// <summary>The table in docs/architecture.md, top first.</summary>
    private static readonly string[] Layers =
        ["Overlens", "Overlens.Calibration", "Overlens.Displays", "Overlens.Formats", "Overlens.Media",
            "Overlens.OpenGL", "Overlens.Desktop", "Overlens.Sites",
            "Overlens.Web", "Overlens.Cli"];

    private static readonly string Core = Path.Combine(SharedData.Repository, "src", "Overlens");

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
    public void TheCoresFoldersUseOnlyTheFloorsBelow()
    {
        string[][] floors =
        [
            ["Geometry", "Simd", "Threading"], ["Imaging"], ["Markers", "Styles", "Lenses"], ["Tracking"], ["Scenes"],
            ["Rendering"], ["Pipeline"],
        ];
        Assert.Equal(floors.SelectMany(floor => floor).Order(), Folders(Core).Order());
        AssertFloors("", floors);
    }

    [Fact]
    public void WhatTrackersShareKnowsNoneOfThem()
    {
        string[][] floors = [["Features", "Poses", "Video"], ["Pictures", "Squares", "World"]];
        Assert.Equal(floors.SelectMany(floor => floor).Order(), Folders(Path.Combine(Core, "Tracking")).Order());
        AssertFloors("Tracking.", floors);
    }

    /// <summary>It takes no notice of --threads, and allocates.</summary>
    [Fact]
    public void WorkIsSharedOutByWorkersAndNotByParallel() => Assert.DoesNotContain(
        Sources(Path.Combine(SharedData.Repository, "src")),
        file => Regex.IsMatch(Code(file), @"\bParallel\.|\.AsParallel\("));

    /// <summary>Without its line there, such a field would stop the web page when it is first used.</summary>
    [Fact]
    public void TheBrowsersCompilerIsToldOfEveryNullableField()
    {
        string named = Code(Path.Combine(Core, "Scenes", "Fields", "CompiledTypes.cs"));
        Type[] nullable =
        [
            .. from type in typeof(Scene).Assembly.GetTypes()
               where type.IsSubclassOf(typeof(Element)) && !type.IsAbstract && type.GetConstructor([]) is not null
               from field in ((Element)Activator.CreateInstance(type)!).Fields
               let value = Nullable.GetUnderlyingType(field.GetType().GenericTypeArguments[0])
               where value is not null
               select value,
        ];
        Assert.NotEmpty(nullable);
        Assert.All(nullable, type =>
            Assert.Contains($"new Field<{(type == typeof(int) ? "int" : type.Name)}?>", named));
    }

    [Fact]
    public void TheBrowsersLanesHaveEveryOperation()
    {
        string[] twins = Sources(Path.Combine(Core, "Simd", "Browser"));
        Assert.NotEmpty(twins);
        Assert.All(twins, twin => Assert.Equal(
            Operations(Path.Combine(Core, "Simd", Path.GetFileName(twin))).Except(["AtWidth"]),
            Operations(twin).Except(["Of", "Raw"])));

        static IEnumerable<string> Operations(string file) => Regex
            .Matches(Code(file), @"(?m)^ +public [^(=\n]*?(operator \S+?|\w+)(<[\w, ]+>)?(\(| =|$)")
            .Select(match => match.Groups[1].Value).Order();
    }

    [Fact]
    public void TheCommandSeesNoLibrarysInternals() => Assert.All(
        Layers[..^2].Select(name => Assembly.Load(name == "Overlens" ? "Overlens.Core" : name)),
        library => Assert.DoesNotContain(
            library.GetCustomAttributes<InternalsVisibleToAttribute>(),
            friend => friend.AssemblyName.Equals("overlens", StringComparison.OrdinalIgnoreCase)));

    [Fact]
    public void TheCoreNeedsTheBaseLibraryAlone() => Assert.All(
        typeof(Augmenter).Assembly.GetReferencedAssemblies(), used => Assert.StartsWith("System", used.Name));

    [Fact]
    public void TheProductDoesNotUseItsPeers() =>
        Assert.DoesNotContain(
            Layers.SelectMany(project => References(project, "PackageReference")), used => used.Contains("OpenCv"));

    /// <summary>A folder's types are reached through its namespace: by a using, or by a name that has it.</summary>
    private static void AssertFloors(string parent, string[][] floors)
    {
        ILookup<string, string> types = typeof(Scene).Assembly.GetTypes()
            .ToLookup(type => type.Namespace ?? "", type => type.Name.Split('`')[0]);
        List<string> wrong = [];
        foreach ((int floor, string folder) in floors.Index().SelectMany(f => f.Item.Select(name => (f.Index, name))))
        {
            string[] banned = [.. floors[floor..].SelectMany(names => names).Where(name => name != folder)];
            banned = banned.Contains("Scenes") ? [.. banned, "Models"] : banned;
            foreach (string file in Sources(Path.Combine(Core, parent.TrimEnd('.'), folder)))
            {
                string code = Code(file);
                Assert.Matches($@"namespace Overlens\.{parent}({folder}|Models)\b", code);
                wrong.AddRange(
                    from other in banned
                    where Regex.IsMatch(code, $@"Overlens\.{parent}{other}\b|\bAugmenter\b")
                        || Regex.Matches(code, $@"\b{other}\.(\w+)")
                            .Any(use => types[$"Overlens.{parent}{other}"].Contains(use.Groups[1].Value))
                    select $"{Path.GetFileName(file)} in {folder} uses {other}");
            }
        }

        Assert.Empty(wrong);
    }

    private static IEnumerable<string> Folders(string parent) =>
        Directory.GetDirectories(parent).Select(folder => Path.GetFileName(folder));

    private static string[] Sources(string folder) => Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories);

    private static string Code(string file) => Regex.Replace(File.ReadAllText(file), "//.*", "");

    private static IEnumerable<string> References(string project, string kind) =>
        XDocument.Load(Path.Combine(SharedData.Repository, "src", project, project + ".csproj"))
            .Descendants(kind).Attributes("Include").Select(include => include.Value);
}
