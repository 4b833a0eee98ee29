using System.Text.Json;
using Overlens.Geometry;

namespace Overlens.Tests.Cli;

/// <summary>The pictures of reports/tracking, each of which gives its expected markers and no other.</summary>
[Trait("Speed", "Slow")]
public sealed class TrackingReportTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    /// <summary>
    /// The tolerance is the mean over the corners, in pixels, from a peer's. ARToolKit's lie 2 to 3 px to one side of
    /// the square, and inside it where it is blurred or trimmed. In real-shrunk-left.png one tag's are 8 px inside it.
    /// </summary>
    [Theory]
    [InlineData("auto-says-mirrored", 0, 0)]
    [InlineData("charuco-target", 0, 3)]
    [InlineData("false-letters", 0, 0)]
    [InlineData("matrix-blur", 0, 7)]
    [InlineData("overexposed", 1, 0)]
    [InlineData("two-cell-border", 0.3, 10)]
    [InlineData("uneven-border", 0.3, 6)]
    public void EachGivesItsMarkersAndNoOther(string kind, double generated, double real)
    {
        string[] lines = File.ReadAllLines(TestData.Path($"reports/tracking/{kind}/expected.jsonl"));
        Assert.NotEmpty(lines);
        foreach (JsonElement report in lines.Select(line => JsonDocument.Parse(line).RootElement))
        {
            (string file, string spec) =
                (report.GetProperty("file").GetString()!, report.GetProperty("markers").GetString()!);
            Outcome run = Track($"{kind}/{file}", spec);
            JsonElement[] found = [.. JsonDocument.Parse(run.Output).RootElement.GetProperty("markers").EnumerateArray()
                .Where(marker => !marker.GetProperty("family").GetString()!.Contains(':'))];
            JsonElement[] expected = [.. report.GetProperty("expected").EnumerateArray().OrderBy(Id)];
            Assert.Equal(expected.Select(Id), found.Select(Id));
            Assert.All(expected.Zip(found), pair => Assert.InRange(
                Corners(pair.Second).Average(ours => Corners(pair.First).Min(theirs => (ours - theirs).Length)),
                0, file.StartsWith("gen-", StringComparison.Ordinal) ? generated : real));
            Assert.DoesNotContain("mirrored", run.Errors.Replace(kind, "", StringComparison.Ordinal));
        }

        static int Id(JsonElement marker) => marker.GetProperty("id").GetInt32();

        static IEnumerable<Vec2> Corners(JsonElement marker) => marker.GetProperty("corners").EnumerateArray()
            .Select(corner => new Vec2(corner[0].GetDouble(), corner[1].GetDouble()));
    }

    [Theory]
    [InlineData("auto-says-mirrored/gen-inverted-0.png", "auto", "white on black: use --markers DICT_6X6_")]
    [InlineData("auto-says-mirrored/real-qr.png", "auto", "No marker of a built-in family")]
    [InlineData("auto-says-mirrored/real-custom-dictionary.png", "auto", "square markers of 6×6 cells")]
    [InlineData("two-cell-border/real-aprilgrid-001.png", "auto", "use --markers tag36h11@0.2.")]
    [InlineData("two-cell-border/real-aprilgrid-002.png", "tag36h11", "tag36h11@0.2 ")]
    [InlineData("two-cell-border/gen-shrunk.png", "tag36h11", "tag36h11@0.2 ")]
    public void TheSummarySaysWhatToDo(string file, string spec, string advice)
    {
        string said = Track(file, spec).Errors;
        Assert.Contains(advice, said);
        Assert.DoesNotContain("MATRIX", said);
    }

    public void Dispose() => _folder.Dispose();

    private Outcome Track(string file, string spec) =>
        Tool.Run(_folder, "track", TestData.Path($"reports/tracking/{file}"), "--markers", spec).Succeeded();
}
