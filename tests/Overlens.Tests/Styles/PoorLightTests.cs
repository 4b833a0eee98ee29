using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Media;
using Overlens.Scenes;
using Overlens.Styles;

namespace Overlens.Tests.Styles;

public class PoorLightTests
{
    public static TheoryData<string> Shipped => [.. StyleFile.Names];

    [Theory]
    [MemberData(nameof(Shipped))]
    public void ADimPhotoComesOutMuchAsTheBrightOneDoes(string name)
    {
        using Frame bright =
            Styled(Photo("frame.png"), StyleFile.Load(name)), dim = Styled(Photo("dim.png"), StyleFile.Load(name));
        double Mean(Frame frame) => frame.Packed.ToArray().Average(level => level);
        int Lines(Frame frame) => frame.Square(new(350, 190), 100).Count(level => level < 45);
        Assert.InRange(Mean(dim), 0.75 * Mean(bright), 1.25 * Mean(bright));
        Assert.InRange(Lines(dim), 0.4 * Lines(bright) - 100, 2.5 * Lines(bright) + 3000);
    }

    [Fact]
    public void BrighteningLeavesAWellLitFrameAloneAndIsOffInAFileThatDoesNotAskForIt()
    {
        using var folder = new ScratchFolder();
        Assert.Equal(Photo("frame.png").Packed.ToArray(), Styled(Photo("frame.png"), new() { Brightens = true })
            .Packed.ToArray());
        Assert.False(StyleFile.Load(folder.Write("old.json", """{ "version": 1, "before": ["mean"] }""")).Brightens);
    }

    [Fact]
    public void ToonKeepsHuesAndOilKeepsASmallEye()
    {
        using var picture = new Frame(540, 540, PixelFormat.Rgb24);
        for (int i = 0; i < 540 * 540; i++)
            ((byte[])(double.Hypot(i % 540 - 200, i / 540 - 200) < 3.5 ? [20, 20, 20] : [90, 140, 220]))
                .CopyTo(picture.Packed.Span[(3 * i)..]);
        using Frame toon = Styled(picture, StyleFile.Load("toon")), oil = Styled(picture, StyleFile.Load("oil"));
        Assert.InRange(toon.At(400, 400, 2) - toon.At(400, 400, 0), 100, 255);
        Assert.InRange(oil.At(200, 200), 0, 0.6 * oil.At(400, 400));
    }

    private static Frame Photo(string name)
    {
        using Frame photo = ImageFile.Load(TestData.Path($"reports/drawing/{name}"));
        return photo.ConvertTo(PixelFormat.Rgb24);
    }

    private static Frame Styled(Frame picture, Style style)
    {
        using var augmenter = new Augmenter(null, new Scene()) { Style = style };
        return augmenter.Process(picture.ConvertTo(PixelFormat.Rgb24));
    }
}
