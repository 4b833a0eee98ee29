using Overlens.Imaging;
using Overlens.Media;
using Overlens.Peers;
using Overlens.Pipeline;
using Overlens.Tests.Displays;

namespace Overlens.Tests.Cli;

public sealed class DisplayRenderTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public DisplayRenderTests()
    {
        DisplayFolder.Save(DrawingTests.Room, _folder["room"]);
        using Frame gray = BoxRoom.Picture(64, 32, (_, _) => 180);
        ImageFile.Save(gray, _folder["fisheye.png"]);
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void AStillGivesAPictureForEachProjectorAndThePreviews()
    {
        Render("--content", "fisheye.png", "--eye", "-0.2,0,1", "--preview", "-o", "out").Succeeded();
        Assert.Equal(
            ["fisheye.png", "narrow.png", "preview-corrected.png", "preview-uncorrected.png"],
            Directory.GetFiles(_folder["out"]).Select(Path.GetFileName).Order(StringComparer.Ordinal));
        using Frame narrow = ImageFile.Load(_folder["out/narrow.png"]);
        Assert.Equal((331, 201), (narrow.Width, narrow.Height));
        Assert.InRange(Brightest("out/preview-corrected.png"), 178, 186);
        Assert.InRange(Brightest("out/preview-uncorrected.png"), 240, 255);
    }

    [Fact]
    public void AVideoGivesAVideoForEachProjector()
    {
        int[] levels = [40, 120, 200];
        using (FrameSink clip = MediaWriter.Create(_folder["clip.y4m"], 25))
        {
            foreach (int level in levels)
                clip.Write(BoxRoom.Picture(64, 32, (_, _) => level));
            clip.Complete();
        }

        Render("--content", "clip.y4m", "--no-blend", "-o", "out").Succeeded();
        using var video = MediaReader.Open(_folder["out/fisheye.mp4"]);
        Assert.Equal(25, video.FrameRate);
        BothRenderers.Near(levels, [.. video.Select(frame => frame.ConvertTo(PixelFormat.Rgb24).Rgb(320, 240)[1])], 3);
        Assert.Equal(levels.Length, video.FrameCount);
    }

    [Fact]
    public void ASceneIsDrawn()
    {
        _folder.Write(
            "scene.json",
            """{ "version": 1, "nodes": [{ "type": "sphere", "radius": 1, "translation": [0, 0, 5] }] }""");
        Render("--scene", "scene.json", "-o", "out").Succeeded();
        Assert.InRange(Brightest("out/fisheye.png"), 100, 255);
    }

    [Theory]
    [InlineData("either --content", "-o out")]
    [InlineData("three numbers", "--content fisheye.png --eye 1,2 -o out")]
    [InlineData("three numbers", "--content fisheye.png --eye 1,NaN,2 -o out")]
    [InlineData("Leave out --fov", "--content fisheye.png --fov 90 -o out")]
    [InlineData("less than 180", "--content fisheye.png --projection flat --fov 200 -o out")]
    [InlineData("from 1 to 4", "--content fisheye.png --gamma 0 -o out")]
    [InlineData("overwrite the input", "--content fisheye.png -o .")]
    public void MistakesAreNamedAndLeaveNothing(string message, string arguments)
    {
        Outcome outcome = Render(arguments.Split(' '));
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(message, outcome.Errors);
        Assert.Equal(["fisheye.png", "room"], _folder.Entries);
    }

    private Outcome Render(params string[] arguments) => Tool.Run(_folder, ["display", "render", "room", .. arguments]);

    /// <summary>
    /// All but a ten-thousandth of the picture: where two projectors' borders cross, the weights jump within a pixel.
    /// </summary>
    private int Brightest(string file)
    {
        using Frame picture = ImageFile.Load(_folder[file]), rgb = picture.ConvertTo(PixelFormat.Rgb24);
        return rgb.Packed.ToArray().OrderDescending().ElementAt(rgb.Packed.Length / 10_000);
    }
}
