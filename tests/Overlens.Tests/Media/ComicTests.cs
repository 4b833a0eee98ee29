using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Media;
using Overlens.Media.Comics;

namespace Overlens.Tests.Media;

public sealed class ComicTests : IDisposable
{
    private static readonly Box Room = new(10, 10, 190, 277);

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void RowsFillTheWidthAndStayOnTheirPages()
    {
        double[][] mixes = [[16 / 9.0], [9 / 16.0], [1.5, 0.6, 1, 40, 0.01]];
        foreach ((double[] mix, int count, int? columns, bool paged) in
            from mix in mixes
            from count in (int[])[1, 2, 5, 6, 7, 100]
            from columns in (int?[])[null, 1, 3, 8]
            from paged in (bool[])[false, true]
            select (mix, count, columns, paged))
        {
            double[] aspects = [.. Enumerable.Range(0, count).Select(i => mix[i % mix.Length])];
            Box[][] pages = new PanelLayout(Room, 20, paged).Arrange(aspects, columns);
            Assert.Equal(count, pages.Sum(page => page.Length));
            Assert.True(paged || pages.Length == 1);
            Assert.Equal(30, pages[0][0].Top);
            foreach (Box[] page in pages)
            {
                Assert.All(page.GroupBy(box => box.Top), row => Assert.Equal(Room.Right, row.Last().Right, 1e-6));
                Assert.All(page, box => Assert.Single(page, box.Overlaps));
                Assert.True(!paged || page[^1].Bottom < Room.Bottom + 1e-6);
            }
        }
    }

    [Fact]
    public void BubblesKeepClearOfEachOtherAndPointAtTheirSpeakers()
    {
        var panel = new Box(10, 20, 93, 52);
        string[] said = ["1@0.2,0.7:Who left this here?", "1@0.8,0.6:Not me: I was out all day.", "1@0.5,0:Up here!"];
        IReadOnlyList<Balloon> placed =
            BalloonPlacement.Place(panel, [.. said.Select(Remark.ParseSpeech), Remark.ParseCaption("1:Later")])!;
        Assert.Equal(4, placed.Count);
        Assert.Equal("Not me: I was out all day.", string.Join(' ', placed[2].Text.Lines));
        foreach (Balloon balloon in placed)
        {
            Assert.All(balloon.Box.Outline, corner => Assert.True(panel.Grown(1e-6).Contains(corner)));
            Assert.Single(placed, other => other.Box.Overlaps(balloon.Box));
            Assert.DoesNotContain(placed, other => other.Speaker is { } speaker && balloon.Box.Contains(speaker));
        }

        (Vec2 root, Vec2 tip) = placed[1].Tail!.Value;
        Vec2 first = new(10 + 0.2 * 93, 20 + 0.7 * 52);
        Assert.Equal((first - root).Length, (tip - root).Length + (first - tip).Length, 1e-6);
    }

    [Theory]
    [InlineData("word ")]
    [InlineData("nospa")]
    public void LongTextShrinksUntilItIsRefused(string piece)
    {
        static double? Size(string text) =>
            BalloonPlacement.Place(new(0, 0, 93, 52), [new(1, text, new(0.5, 0.9))])?[0].TextSize;
        Assert.True(Size(string.Concat(Enumerable.Repeat(piece, 35))) < Size(piece));
        Assert.Null(Size(string.Concat(Enumerable.Repeat(piece, 500))));
    }

    [Fact]
    public void PickersTakeTheRightFrames()
    {
        string clip = Clip(60);
        Assert.Equal([35, 5, 5, 59], Picked(clip, new TimesPicker(TimesPicker.Parse("0:03.5,0.5,0.55,5.9"))));
        Assert.Equal([0, 25, 50], Picked(clip, new IntervalPicker(2.5)));
        Assert.Equal([5, 15, 25, 35, 45, 55], Picked(clip, new SpreadPicker(null, () => MediaReader.Open(clip))));
    }

    [Theory]
    [InlineData(6)]
    [InlineData(49)]
    [InlineData(250)]
    public void AStreamOfUnknownLengthIsSpreadNearlyEvenly(int frames)
    {
        int[] picked = Picked(Clip(frames), new SpreadPicker(6, null));
        Assert.Equal(6, picked.Distinct().Count());
        Assert.All(picked.Index(), pick =>
            Assert.Equal((pick.Index + 0.5) * frames / 6, pick.Item, Math.Max(0.5, frames / 24.0)));
    }

    [Fact]
    public void APanelIsCroppedAboutItsCentreAndNotDistorted()
    {
        // Nine times as wide as high, of which a panel shows no more than the green middle.
        using var strip = new Frame(900, 100, PixelFormat.Rgb24);
        for (int i = 0; i < 900 * 100; i++)
            strip.Row(i / 900)[i % 900 * 3 + (i % 900 is >= 290 and < 610 ? 1 : 0)] = 255;
        ImageFile.Save(strip, _folder["strip.png"]);
        Tool.Run(_folder, "comic", "strip.png", "--style", "none", "-o", "page.png").Succeeded();
        using Frame loaded = ImageFile.Load(_folder["page.png"]), page = loaded.ConvertTo(PixelFormat.Rgb24);
        Assert.Equal(1654, page.Width);
        Assert.All(
            [90, 827, 1560], x => Assert.Equal([0, 255, 0], page.Row(page.Height / 2).Slice(x * 3, 3).ToArray()));
    }

    [Fact]
    public void APdfContinuesOnFurtherPages()
    {
        Outcome run = Tool.Run(
            _folder, "comic", Clip(60), "--panels", "6", "--columns", "1", "--say", "6:The end", "-o", "book.pdf");
        Assert.Contains("6 panels on 3 pages", run.Succeeded().Errors);
        Assert.Contains("/Count 3", File.ReadAllText(_folder["book.pdf"]));
    }

    [Theory]
    [InlineData("past the end", "--at 1,12 -o a.png")]
    [InlineData("not a time", "--at 1:75 -o a.png")]
    [InlineData("from 1 to 100", "--panels 100000 -o a.png")]
    [InlineData("longer interval", "--every 0.001 -o a.png")]
    [InlineData("only one", "--every 1 --panels 2 -o a.png")]
    [InlineData("panel 7", "--say 7:Hi -o a.png")]
    [InlineData("no speech bubble", "--say 1@2,0:Hi -o a.png")]
    [InlineData("too tall", "--panels 100 --columns 1 -o a.png")]
    [InlineData(".png or .pdf", "-o a.jpg")]
    public void AWrongCallIsExplainedAndLeavesNothing(string cause, string arguments)
    {
        Outcome run = Tool.Run(_folder, ["comic", Clip(120), .. arguments.Split(' ')]);
        Assert.Equal(2, run.ExitCode);
        Assert.Contains(cause, run.Errors);
        Assert.Equal(["clip.y4m"], _folder.Entries);
    }

    [Fact]
    public void AnInputIsNotReplaced()
    {
        using var picture = new Frame(32, 32, PixelFormat.Gray8);
        ImageFile.Save(picture, _folder["a.png"]);
        byte[] before = File.ReadAllBytes(_folder["a.png"]);
        Assert.Equal(2, Tool.Run(_folder, "comic", ".", "-o", "a.png").ExitCode);
        Assert.Equal(before, File.ReadAllBytes(_folder["a.png"]));
    }

    private static int[] Picked(string clip, FramePicker picker)
    {
        using var input = MediaReader.Open(clip);
        return [.. picker.Pick(input, frame => (int)frame.Row(0)[0], () => { })];
    }

    /// <summary>Ten frames a second, each as bright as its number.</summary>
    private string Clip(int frames)
    {
        File.WriteAllBytes(_folder["clip.y4m"],
        [
            .. "YUV4MPEG2 W32 H24 F10:1 Ip C444\n"u8,
            .. Enumerable.Range(0, frames)
                .SelectMany(i => "FRAME\n"u8.ToArray().Concat(Enumerable.Repeat((byte)i, 32 * 24 * 3))),
        ]);
        return _folder["clip.y4m"];
    }
}
