using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using System.Text.Json.Nodes;
using Overlens.Imaging;
using Overlens.Media;
using Overlens.Tests.Formats.Models;

namespace Overlens.Tests.Formats;

/// <summary>
/// The command with a heap of 512 MB: what is past a limit is refused for that, and what users bring fits.
/// </summary>
[Trait("Speed", "Slow")]
public sealed class LimitTests : IDisposable
{
    private const string Pose = """{"family":"tag36h11","id":7,"rotation":[2.5,0,0.1],"translation":[0,0,0.25]}""";
    private const string Vrml = "#VRML V2.0 utf8\n", Triangle = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";

    private static readonly OrderedDictionary<string, (string Option, string Cause, Func<string> Text)> Excesses = new()
    {
        ["values"] = ("--camera", "1000000 values", () => $"{{\"a\": [{Repeat("0,", 8_000_000)}]}}"),
        ["XML words"] = ("--camera", "1000000 values", () => $"<a>{Repeat("0 ", 8_000_000)}</a>"),
        ["XML entities"] = ("--camera", "not valid XML", () =>
            "<!DOCTYPE a [<!ENTITY e0 \"1 "
            + $"\">{Levels(30, i => $"<!ENTITY e{i} \"{Repeat($"&e{i - 1};", 10)}\">")}]><a><K>&e30;</K></a>"),
        ["YAML aliases"] =
            ("--camera", "1024 numbers", () => $"a: &a [{Repeat("1, ", 20_000)}]\nK: [{Repeat("*a, ", 20_000)}]"),
        ["YAML tabs"] = ("--camera", "1000000 values", () => $"a:1{Repeat("\t", 16_000_000)}"),
        ["blank lines"] = ("--scene", "not valid JSON", () => $"{{{Repeat("\n", 16_000_000)}?"),
        ["pattern numbers"] = ("--markers", "1000000 values", () => Repeat("1\n", 8_000_000)),
        ["claimed codes"] = ("--markers", "to 100000", () => "nmarkers: 2000000000\nmarkersize: 4"),
        ["claimed markers"] = ("--markers", "10000 markers", () => "2000000000\n1\n40\n"),
        ["board markers"] = ("--markers", "10000 markers", () =>
            """{"family": "tagCircle49h12", "size": 1, "grids": ["""
                + Levels(6, i => $$"""{"columns": 90, "rows": 90, "gap": 1, "firstId": {{i * 8100}}},""") + "]}"),
        ["scene triangles"] =
            ("--scene", "20000000 triangles", () => $"{{\"nodes\": [{Repeat("""{"type": "sphere"},""", 40_000)}]}}"),
        ["scene picture"] = ("--scene", "128 megapixels", () => """{"nodes": [], "environment": "huge.png"}"""),
        ["style size"] = ("--style", "1 MB", () => $"{{\"after\": [\"{Repeat("mean:0,", 2_000_000)}mean\"]}}"),
        ["style steps"] = ("--style", "the most is 200", () => $"{{\"after\": [{Repeat("\"mean:0\",", 100_000)}]}}"),
        ["scaled passes"] =
            ("--style", "the most is 2000", () => $"{{\"resolution\": 1, \"after\": [{Repeat("\"snn\",", 200)}]}}"),
        ["line length"] = ("--poses", "4194304 characters", () => $"{{\"markers\": [{Repeat(Pose + ",", 200_000)}]}}"),
        ["markers in a frame"] = ("--poses", "10000 markers", () => $"{{\"markers\": [{Repeat(Pose + ",", 10_001)}]}}"),
        ["OBJ triangles"] = ("--model", "10,000,000 triangles", () => Triangle + Repeat("f 1 2 3\n", 10_000_001)),
        ["claimed STL triangles"] =
            ("--model", "cut off", () => $"{new string('\0', 80)}\x7F\x7F\x7F\x7F{new string('\0', 50)}"),
        ["claimed PLY vertices"] = ("--model", "16,777,216 vertices", () =>
            ModelSamples.Ply.Replace("vertex 3", "vertex 2000000000", StringComparison.Ordinal)),
        ["VRML uses"] = ("--model", "250,000 nodes", () =>
            $"{Vrml}DEF N0 Shape {{ geometry Box {{ }} "
            + $"}}{Levels(40, i => $" DEF N{i} Group {{ children [ USE N{i - 1} USE N{i - 1} ] }}")}"),
        ["VRML triangles"] = ("--model", "10,000,000 triangles", () =>
            $"{Vrml}DEF S Shape {{ geometry Sphere {{ }} }}{Repeat(" USE S", 5000)}"),
        ["VRML extrusion"] = ("--model", "10,000,000 triangles", () =>
            $"{Vrml}Shape {{ geometry Extrusion {{ spine [{Levels(9000, i => $"0 {i} 0 ")}] crossSection "
            + $"[{Levels(9000, i => $"{i} 0 ")}] }} }}"),
        ["VRML inlining itself"] = ("--model", "256 levels", () => Vrml + "Inline { url \"file.stl\" }"),
        ["claimed glTF values"] = ("--model", "longer than all its data", () =>
            Gltf(json => json["accessors"]![0]!["count"] = 2_000_000_000)),
        ["glTF nodes"] = ("--model", "250,000 nodes", () =>
            Gltf(json => json["nodes"] = JsonNode.Parse($"[{Repeat("{\"mesh\": 0},", 260_000)}{{}}]"))),
        ["glTF sharing nodes"] = ("--model", "two parents", () => Gltf(json => json["nodes"] =
            JsonNode.Parse($"[{Levels(80, i => $"{{\"children\": [{i}, {i + 1}]}},")}{{\"mesh\": 0}}, {{}}]"))),
    };

    private readonly ScratchFolder _folder = new();

    public LimitTests()
    {
        using var picture = new Frame(64, 48, PixelFormat.Rgb24);
        ImageFile.Save(picture, _folder["in.png"]);
        byte[] huge = File.ReadAllBytes(_folder["in.png"]);
        BinaryPrimitives.WriteInt64BigEndian(huge.AsSpan(16), 16_000L << 32 | 16_000);
        File.WriteAllBytes(_folder["huge.png"], huge);
        _folder.Write("pose.jsonl", $"{{\"markers\":[{Pose}]}}");
    }

    public static TheoryData<string> Names => [.. Excesses.Keys];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(Names))]
    public void TooMuchIsRefusedBeforeItTakesMemory(string name)
    {
        (string option, string cause, Func<string> text) = Excesses[name];

        // Only a binary STL of the wrong length needs its extension.
        AssertRefused(Augment(option, _folder.Write("file.stl", text())), cause);
    }

    [Fact]
    public void APackedModelIsNotUnpackedPastTheLimit()
    {
        using (var packed = new GZipStream(File.Create(_folder["model.wrz"]), CompressionLevel.Fastest))
        {
            byte[] megabyte = new byte[1 << 20];
            for (int i = 0; i < 520; i++)
                packed.Write(megabyte);
        }

        AssertRefused(Augment("--model", "model.wrz"), "512 MB");
    }

    [Fact]
    public void AModelWithinTheLimitsButNotTheHeapIsRefusedInWords()
    {
        using (FileStream model = File.Create(_folder["model.stl"]))
            model.SetLength(84 + 50 * 9_000_000);
        AssertRefused(Augment("--model", "model.stl"), "needs more memory");
    }

    [Theory]
    [InlineData("obj")]
    [InlineData("stl")]
    public void AMillionTrianglesAreDrawn(string kind)
    {
        const int Side = 708;
        IEnumerable<int> corners =
            from cell in Enumerable.Range(0, Side * Side)
            let at = cell / Side * (Side + 1) + cell % Side
            from corner in (int[])[at, at + 1, at + Side + 1, at + 1, at + Side + 2, at + Side + 1]
            select corner;
        static float[] Place(int i) => [i % (Side + 1), i / (Side + 1), i * 7 % 5 + i % (Side + 1)];
        if (kind == "stl")
        {
            File.WriteAllBytes(_folder["model"], ModelSamples.BinaryStl([.. corners.SelectMany(Place)]));
        }
        else
        {
            File.WriteAllLines(
                _folder["model"],
                Enumerable.Range(0, (Side + 1) * (Side + 1)).Select(i => "v " + string.Join(' ', Place(i)))
                    .Concat(corners.Chunk(3).Select(face => $"f {face[0] + 1} {face[1] + 1} {face[2] + 1}")));
        }

        AssertDrawn(Augment("--model", "model"));
    }

    [Fact]
    public void AnHourOfPosesIsRead()
    {
        File.WriteAllLines(
            _folder["hour.jsonl"],
            Enumerable.Range(0, 60 * 3600).Select(i => $"{{\"frame\":{i},\"markers\":[{Pose},{Pose}]}}"));
        AssertDrawn(Augment("--poses", "hour.jsonl"));
    }

    private static string Repeat(string text, int count) => new StringBuilder().Insert(0, text, count).ToString();

    private static string Levels(int count, Func<int, string> level) =>
        string.Concat(Enumerable.Range(1, count).Select(level));

    private static string Gltf(Action<JsonNode> change)
    {
        JsonNode json = ModelSamples.Gltf();
        change(json);
        return json.ToJsonString();
    }

    private void AssertRefused(Outcome outcome, string cause)
    {
        Assert.True(outcome.ExitCode == 2
            && outcome.Errors.Contains(cause, StringComparison.Ordinal), $"Exit {outcome.ExitCode}: {outcome.Errors}");
        Assert.DoesNotContain("out.png", _folder.Entries);
    }

    private void AssertDrawn(Outcome outcome)
    {
        outcome.Succeeded();
        using Frame drawn = ImageFile.Load(_folder["out.png"]);
        Assert.InRange(
            Enumerable.Range(0, drawn.Height).Count(y => drawn.Row(y).ContainsAnyExcept((byte)0)), 10, drawn.Height);
    }

    private Outcome Augment(string option, string file)
    {
        string[] markers = option is "--scene" or "--markers" ? [] : ["--markers", "tag36h11"];
        string[] poses = option == "--poses" ? [] : ["--poses", "pose.jsonl"];
        return Tool.RunInSmallHeap(
            _folder, ["augment", "in.png", "-o", "out.png", "--renderer", "cpu", option, file, .. markers, .. poses]);
    }
}
