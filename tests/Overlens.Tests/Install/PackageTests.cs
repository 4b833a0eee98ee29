using System.IO.Compression;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Media;
using Overlens.Peers;
using Overlens.Pipeline;

namespace Overlens.Tests.Install;

[Collection(nameof(Installing))]
public sealed class PackageTests(Packages packages) : IClassFixture<Packages>
{
    private const string ToolId = "Overlens.Cli", ToolFolder = "tools/net10.0/any/";

    private static readonly string[] LibraryIds =
    [
        "Overlens", "Overlens.Calibration", "Overlens.Desktop", "Overlens.Displays", "Overlens.Formats",
        "Overlens.Media", "Overlens.OpenGL", "Overlens.Sites",
    ];

    public static TheoryData<string> Libraries => [.. LibraryIds];

    [Fact]
    public void OnlyTheLibrariesAndTheToolArePacked() =>
        Assert.Equal(
            LibraryIds.Append(ToolId).Select(packages.PathOf).Order(), Directory.GetFiles(packages.Feed).Order());

    [Theory]
    [MemberData(nameof(Libraries))]
    public void ALibraryHasItsDocsAndSymbolsAndPinsTheOthers(string id)
    {
        using ZipArchive package = packages.Open(id);
        Assert.All((string[])["README.md", "LICENSE", "NOTICE"], name => Assert.NotNull(package.GetEntry(name)));
        string library =
            Assert.Single(package.Entries, entry => entry.Name.EndsWith(".dll", StringComparison.Ordinal)).FullName;
        Assert.NotEmpty(XDocument.Load(Read(package, Path.ChangeExtension(library, "xml"))).Descendants("summary"));

        string[] versions =
        [
            .. from element in XDocument.Load(Read(package, id + ".nuspec")).Descendants()
               where element.Name.LocalName == "dependency" && LibraryIds.Contains(element.Attribute("id")!.Value)
               select element.Attribute("version")!.Value,
        ];
        Assert.Equal(id == "Overlens" ? [] : [$"[{Packages.Version}]"], versions.Distinct());

        // A debug build keeps the real paths, for the debugger.
        if (Sdk.Configuration == "Release")
            Assert.All(SourcePaths(Read(package, library)), path => Assert.StartsWith("/_/", path));
    }

    [Fact]
    public void TheToolIsSmallAndHasNativeFilesForTheDesktopsOnly()
    {
        Assert.InRange(new FileInfo(packages.PathOf(ToolId)).Length, 0, 80_000_000);
        string[] expected =
        [
            "osx/native/libSkiaSharp.dylib",
            .. ((string[])["x64", "arm64"]).SelectMany(processor => (string[])
            [
                $"linux-{processor}/native/libSkiaSharp.so", $"linux-{processor}/native/libSDL3.so",
                $"linux-musl-{processor}/native/libSkiaSharp.so", $"osx-{processor}/native/libSDL3.dylib",
                $"win-{processor}/native/libSkiaSharp.dll", $"win-{processor}/native/SDL3.dll",
            ]),
        ];
        using ZipArchive package = packages.Open(ToolId);
        Assert.Equal(
            expected.Select(file => $"{ToolFolder}runtimes/{file}").Order(),
            package.Entries.Select(entry => entry.FullName).Where(name => name.Contains("/native/")).Order());

        // The host loads only those that this file lists.
        string listed = new StreamReader(Read(package, ToolFolder + "overlens.deps.json")).ReadToEnd();
        Assert.All(expected, file => Assert.Contains($"\"runtimes/{file}\"", listed));
    }

    [Fact]
    public void TheToolCreditsEveryLibraryInIt()
    {
        using ZipArchive package = packages.Open(ToolId);
        Assert.Contains("libjpeg", new StreamReader(Read(package, "notices/Skia.txt")).ReadToEnd());
        string notices = new StreamReader(Read(package, "THIRD-PARTY-NOTICES.txt")).ReadToEnd();
        Assert.All(
            package.Entries.Where(entry =>
                entry.FullName == ToolFolder + entry.Name && Path.GetExtension(entry.Name) == ".dll"),
            library =>
                Assert.Contains(library.Name.Split('.')[0], "Overlens " + notices, StringComparison.OrdinalIgnoreCase));
    }

    [Fact]
    public void TheInstalledToolRunsTheDemoAndWritesASite()
    {
        string home = packages.NewFolder("a user"), tool = Path.Join(home, "bin", "overlens");
        packages.Dotnet(home, "tool", "install", ToolId, "--tool-path", "bin");
        Sdk.Run(Sdk.Prepare(home, tool, "demo", "-o", "demo"));
        Assert.True(File.Exists(Path.Join(home, "demo", "index.html")));
        using Frame before = ImageFile.Load(Path.Join(home, "demo", "frames", "before-0.jpg"));
        using Frame after = ImageFile.Load(Path.Join(home, "demo", "frames", "after-0.jpg"));
        Assert.InRange(ChangedShare(before, after), 0.01, 0.3);

        TestData.RequireWebPage();
        Sdk.Run(Sdk.Prepare(home, tool, "web", "--scene", "demo/scene.json", "-o", "site"));
        Assert.All(
            (string[])["index.html", "scene/scene.json", "runtime/dotnet.native.wasm"],
            file => Assert.True(File.Exists(Path.Join(home, "site", file)), file));
    }

    [Fact]
    public void TheReadmesExampleDrawsOnAClip()
    {
        string readme = File.ReadAllText(Path.Join(SharedData.Repository, "README.md"));
        string project = Project(
            "example",
            Regex.Match(readme, "```csharp(.*?)```", RegexOptions.Singleline).Groups[1].Value,
            [.. Regex.Matches(readme, @"dotnet add package ([\w.]+)").Select(match => match.Groups[1].Value)]);
        CameraFile.Save(Shot.Webcam, Path.Join(project, "camera.yml"));
        File.WriteAllText(Path.Join(project, "scene.json"), """
            { "version": 1, "nodes": [{ "type": "anchor", "markers": "DICT_6X6_250", "size": "100mm", "children": [
              { "type": "sphere", "radius": 0.05, "material": { "color": "#ff0000" } } ] }] }
            """);
        using var shot = new Shot(Shot.Webcam);
        shot.Add(Print.OpenCvMarker("DICT_6X6_250", 7), Shot.At(Shot.Webcam, 300, 220, 120));
        using Frame picture = shot.Develop();
        using (FrameSink clip = MediaWriter.Create(Path.Join(project, "clip.mp4"), 30))
        {
            for (int i = 0; i < 5; i++)
            {
                picture.Time = i / 30.0;
                clip.Write(picture);
            }

            clip.Complete();
        }

        packages.Dotnet(project, "run");

        using MediaReader result = MediaReader.Open(Path.Join(project, "out.mp4"));
        int frames = 0;
        foreach (Frame frame in result)
        {
            using Frame colors = frame.ConvertTo(PixelFormat.Rgb24);
            Assert.InRange(colors.Rgb(300, 220)[0] - colors.Rgb(300, 220)[1], 80, 255);
            BothRenderers.Near([110, 110, 110], colors.Rgb(560, 420), 12);
            frames++;
        }

        Assert.Equal(5, frames);
    }

    /// <summary>The fixture is `git archive ba23587 samples`. Each gets a project as a user would make it.</summary>
    [Fact]
    public void TheSamplesOfTheFirstReleaseStillBuild()
    {
        string folder = packages.NewFolder("release");
        ZipFile.ExtractToDirectory(
            Path.Join(SharedData.Repository, "tests", "Overlens.Tests", "Fixtures", "samples-1.0.zip"), folder);
        string[] samples = Directory.GetDirectories(Path.Join(folder, "samples"));
        Assert.Equal(5, samples.Length);
        var solution = new XElement("Solution");
        foreach (string sample in samples)
        {
            string name = Path.GetFileName(sample), project = Project(name, "", LibraryIds);
            foreach (string source in Directory.GetFiles(sample, "*.cs"))
                File.Copy(source, Path.Join(project, Path.GetFileName(source)), overwrite: true);
            solution.Add(new XElement("Project", new XAttribute("Path", Path.Join(project, name + ".csproj"))));
        }

        solution.Save(Path.Join(folder, "samples.slnx"));
        packages.Dotnet(folder, "build", "samples.slnx", "-p:AllowUnsafeBlocks=true");
    }

    [Fact]
    public void TheLibrariesBringSkiaAndSdl()
    {
        const string Program = """
            Overlens.Media.ImageFile.Save(new(8, 6, Overlens.Imaging.PixelFormat.Rgb24), "small.jpg");
            using var context = new Overlens.Desktop.GlContext();
            Console.WriteLine($"{context.Version}, SDL {SDL.SDL3.SDL_GetVersion() / 1_000_000}");
            """;
        string project = Project("natives", Program, "Overlens.Media", "Overlens.Desktop");
        Assert.Matches("OpenGL ES 3.*, SDL 3", packages.Dotnet(project, "run"));
        using Frame saved = ImageFile.Load(Path.Join(project, "small.jpg"));
        Assert.Equal((8, 6), (saved.Width, saved.Height));
    }

    private static MemoryStream Read(ZipArchive package, string name)
    {
        var bytes = new MemoryStream();
        using (Stream entry = Assert.Single(package.Entries, entry => entry.FullName == name).Open())
            entry.CopyTo(bytes);
        bytes.Position = 0;
        return bytes;
    }

    private static string[] SourcePaths(Stream library)
    {
        using var file = new PEReader(library);
        using MetadataReaderProvider symbols = file.ReadEmbeddedPortablePdbDebugDirectoryData(
            Assert.Single(
                file.ReadDebugDirectory(), entry => entry.Type == DebugDirectoryEntryType.EmbeddedPortablePdb));
        MetadataReader reader = symbols.GetMetadataReader();
        return [.. reader.Documents.Select(document => reader.GetString(reader.GetDocument(document).Name))];
    }

    private static double ChangedShare(Frame before, Frame after)
    {
        const int AboveJpegNoise = 16;
        return before.Packed.ToArray().Zip(after.Packed.ToArray())
            .Average(pair => Math.Abs(pair.First - pair.Second) > AboveJpegNoise ? 1 : 0);
    }

    /// <summary>What `dotnet new console` and `dotnet add package` make.</summary>
    private string Project(string name, string program, params string[] ids)
    {
        string folder = packages.NewFolder(name);
        File.WriteAllText(Path.Join(folder, "Program.cs"), program);
        File.WriteAllText(Path.Join(folder, name + ".csproj"), $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <Nullable>enable</Nullable>
                <TreatWarningsAsErrors>true</TreatWarningsAsErrors>
              </PropertyGroup>
              <ItemGroup>{string.Concat(ids.Select(id => $"<PackageReference Include='{id}' Version='{Packages.Version}' />"))}</ItemGroup>
            </Project>
            """);
        return folder;
    }
}
