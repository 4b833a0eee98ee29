using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Rendering.Software;
using Overlens.Scenes;
using Overlens.Simd;
using Overlens.Styles;
using static Overlens.Tests.Support.BothRenderers;

namespace Overlens.Tests.Styles;

public class FilterTests
{
    public static TheoryData<string> Filters =>
    [
        .. FilterStep.Names.Except(["steady", "thicken"]), "edges,thicken:2", "edges:operator=laplace:ground=paper",
        "ink:width=9:ground=white:fill=0.3",
        "flatten:method=kuwahara:size=4", "halftone:inks=black", "ink,flatten,steady,flatten:size=1,hatch",
        "toon:bands=0.5:colors=#fff/#000",
    ];

    public static TheoryData<string> Shipped => [.. StyleFile.Names];

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 7)]
    [InlineData(33, 2)]
    [InlineData(157, 131)]
    [InlineData(64, 700)]
    public void MeanSnnAndEdgesAreExactlyAsDefined(int width, int height)
    {
        using Frame video = Blotches(width, height, noise: 12);
        foreach ((string list, Frame expected) in new[] { ("mean:3", Mean(Mean(Mean(video)))),
            ("snn:2", Snn(Snn(video))), ("edges", Edges(video)), ("snn,mean,edges", Edges(Mean(Snn(video)))) })
        {
            Assert.All(
                Draw(video, new(), Of(list)), frame => Assert.Equal(expected.Packed.ToArray(), frame.Packed.ToArray()));
            foreach (int bits in (int[])[128, 256])
                Assert.Equal(
                    expected.Packed.ToArray(),
                    Dispatch.AtWidth(bits, () => OnOneThread(video, Of(list))).Packed.ToArray());
        }
    }

    [Theory]
    [MemberData(nameof(Filters))]
    public void EveryFilterIsAlikeOnBothRenderersAndAtEveryWidth(string list)
    {
        using Frame video = Blotches(331, 257, noise: 6);
        Frame threaded = Agreeing(video, new(), Of(list))[0];
        foreach (int bits in (int[])[128, 256, 512])
            Assert.Equal(
                threaded.Packed.ToArray(), Dispatch.AtWidth(bits, () => OnOneThread(video, Of(list))).Packed.ToArray());
    }

    [Fact]
    public void EveryPixelFormatIsFilteredAndKeepsItsOpacity()
    {
        using Frame video = Blotches(75, 53, noise: 0);
        foreach (PixelFormat format in Enum.GetValues<PixelFormat>())
            Agreeing(
                video.ConvertTo(format), new(),
                new() { Before = FilterStep.ParseList("mean:2"), After = FilterStep.ParseList("paper") });

        using Frame translucent = video.ConvertTo(PixelFormat.Bgra);
        translucent.Row(9)[4 * 20 + 3] = 77;
        Assert.All(Draw(translucent, new(), Of("snn")), frame =>
            Assert.Equal((77, 255), (frame.Row(9)[4 * 20 + 3], frame.Row(9)[3])));
    }

    [Fact]
    public void ThickenGrowsLinesAndNotWhatIsBlack()
    {
        // The left end fades to black too gently to be an edge.
        using Frame video = Painted(120, 9, (x, _) => x < 90 ? (2 * x - 20, 2 * x - 20, 2 * x - 20) : (255, 255, 255));
        Assert.All(Draw(video, new(), Of("edges,thicken:3")), frame =>
            Assert.Equal(
                [.. Enumerable.Range(0, 11), .. Enumerable.Range(86, 8)],
                Enumerable.Range(0, 120).Where(x => frame.Rgb(x, 4)[0] == 0)));
    }

    [Fact]
    public void FiltersBeforeSpareTheObjectsAndThoseAfterDoNot()
    {
        using Frame video = Painted(80, 60, (_, _) => (100, 100, 100));
        var scene = new Scene
        {
            Nodes = { new Box { Translation = new(0, 0, 0.3), Material = new UnlitMaterial { Color = new(0, 1, 0) } } },
        };
        IReadOnlyList<FilterStep> red = FilterStep.ParseList("toon:bands=0.9:colors=#fff/#f00");
        Assert.All(Draw(video, scene, new() { Before = red }), frame =>
            Assert.Equal([255, 0, 0, 0, 255, 0], [.. frame.Rgb(2, 2), .. frame.Rgb(40, 30)]));
        Assert.All(Draw(video, scene, new() { After = red }), frame => Assert.Equal([255, 0, 0], frame.Rgb(40, 30)));
    }

    [Theory]
    [MemberData(nameof(Shipped))]
    public void LinesDoNotBoilOnANoisyStillCameraAndFollowAChange(string name)
    {
        Style style = StyleFile.Load(name) with { Resolution = null };
        foreach (string kind in Renderers.Kinds)
        {
            using var drawing = Renderers.Open(kind);
            using var augmenter = new Augmenter(null, new(), renderer: drawing.Renderer) { Style = style };
            Frame Show(int index, int shift)
            {
                Frame frame = Blotches(200, 150, noise: 3, seed: index, shift);
                frame.Time = index / 30.0;
                return augmenter.Process(frame);
            }

            Frame[] frames = [.. Enumerable.Range(0, 6).Select(i => Show(i, 0)), Show(6, 17)];
            Assert.InRange(ShareChanged(frames[4], frames[5]), 0, 0.002);
            Assert.InRange(ShareChanged(frames[5], frames[6]), 0.05, 1);
        }

        static double ShareChanged(Frame a, Frame b) => a.Packed.ToArray().Zip(b.Packed.ToArray())
            .Average(pair => Math.Abs(pair.First - pair.Second) > 24 ? 1.0 : 0);
    }

    [Fact]
    public void WidthsAndCountsGrowWithThePicture()
    {
        var style = new Style { Resolution = 20, After = FilterStep.ParseList("edges,thicken:2") };
        foreach (int scale in (int[])[1, 3])
        {
            using Frame frame = OnOneThread(
                Painted(60 * scale, 20 * scale, (x, _) => x < 30 * scale ? (120, 120, 120) : (255, 255, 255)), style);
            Assert.Equal(2 + 4 * scale, Enumerable.Range(0, frame.Width).Count(x => frame.Rgb(x, 5)[0] == 0));
        }
    }

    [Theory]
    [InlineData("blur", "'blur' is not a filter")]
    [InlineData("snn:100000", "0 to 200")]
    [InlineData("snn:-1", "0 to 200")]
    [InlineData("snn:ten", "'ten'")]
    [InlineData("snn:150,mean:150", "300 passes")]
    [InlineData("snn,,mean", "'' is not a filter")]
    [InlineData("edges:treshold=1", "no option 'treshold'")]
    [InlineData("edges:ground=sand", "video or white or paper")]
    [InlineData("toon:colors=#fff", "needs 4 colours")]
    public void AWrongListIsRefusedByName(string list, string complaint) =>
        Assert.Contains(complaint, Assert.Throws<InputException>(() => FilterStep.ParseList(list)).Message);

    [Theory]
    [MemberData(nameof(Shipped))]
    public void AStyleAllocatesNothingOnceWarm(string name)
    {
        var scene = new Scene { Nodes = { new Sphere { Translation = new(0, 0, 0.3) } } };
        using var augmenter = new Augmenter(null, scene, new() { Threads = 1 }) { Style = StyleFile.Load(name) };
        using Frame frame = Blotches(160, 120, 3).ConvertTo(PixelFormat.I420);
        long before = 0;
        for (int i = 0; i < 6; i++, frame.Time += 0.04)
        {
            before = i == 3 ? GC.GetAllocatedBytesForCurrentThread() : before;
            augmenter.Process(frame, []);
        }

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    private static Style Of(string list) => new() { After = FilterStep.ParseList(list) };

    private static Frame OnOneThread(Frame video, Style style)
    {
        using var renderer = new SoftwareRenderer(1);
        Frame frame = video.ConvertTo(video.Format);
        renderer.Render(new Scene(), new RayMap(Lens.ForFrame(null, frame)), frame, style);
        return frame;
    }

    /// <summary>Shaded patches with hard borders, and noise of so many levels' deviation.</summary>
    private static Frame Blotches(int width, int height, int noise, int seed = 0, int shift = 0)
    {
        var random = new Random(seed);
        int Channel(int x, int y, int channel) =>
            (int)(40 + 150 * Noise.At((x + y / 3) / 37 + 50 * channel, y / 29) + 40 * Noise.Smooth(x / 23f, y / 17f)
                + noise * Math.Sqrt(6) * (random.NextDouble() - random.NextDouble()));
        return Painted(
            width, height, (x, y) => (Channel(x + shift, y, 0), Channel(x + shift, y, 1), Channel(x + shift, y, 2)));
    }

    private static Frame ByChannel(Frame frame, Func<int, int, int, int> value) =>
        Painted(frame.Width, frame.Height, (x, y) => (value(x, y, 0), value(x, y, 1), value(x, y, 2)));

    private static Frame Mean(Frame f) =>
        ByChannel(f, (x, y, c) =>
            (int)Math.Round(Enumerable.Range(0, 9).Average(i => f.Rgb(x + i % 3 - 1, y + i / 3 - 1)[c])));

    private static Frame Snn(Frame f) =>
        ByChannel(f, (x, y, c) => (2 + new[] { (X: 1, Y: 0), (X: 0, Y: 1), (X: 1, Y: 1), (X: 1, Y: -1) }.Sum(step =>
        {
            int[] own = f.Rgb(x, y), a = f.Rgb(x + step.X, y + step.Y), b = f.Rgb(x - step.X, y - step.Y);
            int lead = Enumerable.Range(0, 3).Sum(i => Math.Abs(b[i] - own[i]) - Math.Abs(a[i] - own[i]));
            return (lead > 0 ? a : lead < 0 ? b : own)[c];
        })) / 4);

    private static Frame Edges(Frame f) => ByChannel(f, (x, y, channel) =>
    {
        decimal[] weights = [0.3m, 0.59m, 0.11m];
        decimal strength = weights.Select((weight, c) => weight * (
            Math.Abs(Enumerable.Range(-1, 3).Sum(i => (2 - i * i) * (f.Rgb(x + 1, y + i)[c] - f.Rgb(x - 1, y + i)[c])))
            + Math.Abs(
                Enumerable.Range(-1, 3).Sum(i => (2 - i * i) * (f.Rgb(x + i, y + 1)[c] - f.Rgb(x + i, y - 1)[c])))))
            .Sum();
        return strength >= 0.3m * 255 ? 0 : f.Rgb(x, y)[channel];
    });
}
