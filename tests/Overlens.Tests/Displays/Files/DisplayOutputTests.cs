using System.Globalization;
using Overlens.Calibration;
using Overlens.Displays;
using Overlens.Imaging;
using Overlens.Media;
using Overlens.Peers;
using Overlens.Pipeline;
using Overlens.Tests.Formats;

namespace Overlens.Tests.Displays.Files;

/// <summary>Playing, rendering and exporting as a program does it.</summary>
public sealed class DisplayOutputTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly Display _display = Display.Create(SmallRoom.Walls, SmallRoom.Projectors, threads: 1);

    private static CancellationToken Running => TestContext.Current.CancellationToken;

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(128, 64, null)]
    [InlineData(96, 96, 250.0)]
    [InlineData(128, 72, 70.0)]
    public void AMeshShowsWhatTheRendererDraws(int width, int height, double? degrees)
    {
        var layout = new PictureLayout { Degrees = degrees, Yaw = 15, Pitch = -10 };
        using Frame ramp = BoxRoom.Picture(width, height, (x, y) => Level((x + 0.5) / width, (y + 0.5) / height));
        ImageFile.Save(ramp, _folder["ramp.png"]);
        using var source = DisplaySource.Open(_folder["ramp.png"], layout);
        using var renderer = new SoftwareDisplayRenderer(_display, new() { Blend = false }) { Eye = new(-0.2, 0.1, 0) };
        Frame drawn = renderer.Render(source.Content)[0];

        string mesh = new DisplayExporter(_display) { Eye = renderer.Eye }
            .SaveBourke(_folder["mesh.data"], layout, (width, height), cancellation: Running)[0];
        double[][] inner = [.. File.ReadLines(mesh).Skip(2)
            .Select(line => Array.ConvertAll(line.Split(' '), word => double.Parse(word, CultureInfo.InvariantCulture)))
            .Where(node => node is [> -1.3 and < 1.3, > -1 and < 1, > 0.05 and < 0.95, > 0.05 and < 0.95, >= 0])];
        Assert.True(inner.Length > 100);
        Assert.All(inner, node => Assert.Equal(
            Level(node[2], 1 - node[3]), drawn.Row((int)(48 - 48 * node[1]))[4 * (int)(64 + 48 * node[0])], 2.5));

        static double Level(double across, double down) => 20 + 140 * across + 80 * down;
    }

    [Fact]
    public void AVideoThatHasPlayedIsRenderedFromItsStart()
    {
        using DisplaySource source = Clip();
        Assert.True(source.Advance(0.15));
        using var renderer = new SoftwareDisplayRenderer(_display, new() { Blend = false });
        using var files = new ProjectorFiles(_display, source, _folder["out"]);
        int steps = 0;
        files.Render(renderer, () => steps++, Running);

        Assert.Equal((3, 3), (source.FrameCount, steps));
        Assert.Equal(["p2.mp4", "p10.mp4"], files.Names);
        using var video = MediaReader.Open(_folder["out/p2.mp4"]);
        BothRenderers.Near(
            [40, 120, 200], [.. video.Select(frame => frame.ConvertTo(PixelFormat.Rgb24).Rgb(64, 48)[1])], 3);
    }

    [Fact]
    public void AClockThatLeapsCostsFewFrames()
    {
        using DisplaySource source = Clip();
        Assert.True(source.Advance(1e300));
        Assert.Equal(8 % 3, Math.Round(10 * source.Content.Picture!.Time));
        Assert.Throws<ArgumentOutOfRangeException>(() => source.Advance(double.NaN));
    }

    [Fact]
    public void CancelledWorkLeavesNothing()
    {
        using DisplaySource source = Clip();
        using var renderer = new SoftwareDisplayRenderer(_display);
        using var stop = new CancellationTokenSource();
        using (var files = new ProjectorFiles(_display, source, _folder["out"]))
            Assert.Throws<OperationCanceledException>(() => files.Render(renderer, stop.Cancel, stop.Token));

        var exporter = new DisplayExporter(_display);
        Assert.Throws<OperationCanceledException>(() => exporter.SaveMpcdi(_folder["a.mpcdi"], stop.Token));
        Assert.Throws<OperationCanceledException>(
            () => exporter.SaveBourke(_folder["a.data"], cancellation: stop.Token));
        Assert.Throws<OperationCanceledException>(
            () => PatternFolder.Save(new GrayCode(8, 8), _folder["patterns"], null, stop.Token));
        Assert.Equal(["clip.y4m"], _folder.Entries);
    }

    [Theory]
    [InlineData("../p", "can't name a projector's files")]
    [InlineData("P2", "two projectors are named")]
    public void APlannedProjectorsNameMustSuitAFile(string name, string message)
    {
        Display display = Named(name);
        using var source = DisplaySource.FromScene(new());
        Samples.AssertRefused(() => new ProjectorFiles(display, source, _folder["out"]), message);
        Samples.AssertRefused(
            () => new DisplayExporter(display).SaveBourke(_folder["a.data"], cancellation: Running), message);
        Assert.Empty(_folder.Entries);
    }

    [Fact]
    public void APreviewReplacesNoProjectorsPicture()
    {
        using var source = DisplaySource.FromScene(new());
        Samples.AssertRefused(
            () => new ProjectorFiles(Named("preview-corrected"), source, _folder["out"], preview: true), "Rename one");
    }

    private static Display Named(string second) => Display.Create(
        SmallRoom.Walls, [SmallRoom.Projectors[0], SmallRoom.Projectors[1] with { Name = second }], threads: 1);

    /// <summary>Three plain frames, ten a second.</summary>
    private DisplaySource Clip()
    {
        using (FrameSink clip = MediaWriter.Create(_folder["clip.y4m"], 10))
        {
            foreach (int level in (int[])[40, 120, 200])
                clip.Write(BoxRoom.Picture(64, 32, (_, _) => level));
            clip.Complete();
        }

        return DisplaySource.Open(_folder["clip.y4m"]);
    }
}
