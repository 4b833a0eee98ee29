using Overlens.Imaging;
using Overlens.Media;
using Overlens.Pipeline;
using static Overlens.Tests.Media.TestClips;

namespace Overlens.Tests.Media;

public sealed class FolderTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly Frame _frame = Noise(8, 6, PixelFormat.Gray8);

    public void Dispose()
    {
        _frame.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public void PicturesComeInNaturalOrderWithoutStrays()
    {
        string[] names = ["a1.png", "A2.pgm", "a010.jpg", "a99999999999999999999.png", "b.png", ".hidden.png"];
        foreach ((int i, string name) in names.Index())
        {
            using Frame frame = Noise(10 + i, 6, PixelFormat.Gray8);
            ImageFile.Save(frame, _folder[name]);
        }

        File.Move(_folder["b.png"], _folder["b"]);
        _folder.Write("notes.txt", "P.S. not a picture");
        using MediaReader reader = MediaReader.Open(_folder.Root, 10, NoFfmpeg);
        Assert.Equal((10, 5, false), (reader.Width, reader.FrameCount, reader.IsStill));
        Assert.EndsWith(": notes.txt", Assert.Single(reader.Warnings), StringComparison.Ordinal);
        Assert.Equal(
            [(10, 0), (11, 0.1), (12, 0.2), (13, 0.3), (14, 0.4)], reader.Select(f => (f.Width, f.Time)).ToList());
    }

    [Fact]
    public void AFolderWithoutPicturesOrWithABrokenOneIsRefused()
    {
        AssertRefused(_folder.Root, "no pictures", () => ReadAll(_folder.Root));
        ImageFile.Save(_frame, _folder["1.png"]);
        AssertRefused(_folder.Write("2.png", ""), "empty", () => ReadAll(_folder.Root));
    }

    [Theory]
    [InlineData("out")]
    [InlineData("out.v2/")]
    public void ANewFolderAppearsOnlyOnCompletion(string name)
    {
        using (FrameSink sink = MediaWriter.Create(_folder[name], 30))
        {
            sink.Write(_frame);
            Assert.False(Directory.Exists(_folder[name]));
        }

        Assert.Empty(_folder.Entries);
        Write(_folder[name], _frame, 2);
        Assert.Equal([name.TrimEnd('/')], _folder.Entries);
        Assert.Equal([_frame.Packed.ToArray(), _frame.Packed.ToArray()], ReadAll(_folder[name]));
    }

    [Fact]
    public void AnEarlierRunIsReplacedWholeAndOtherFilesStay()
    {
        _folder.Write("7.png", "mine");
        Write(_folder.Root, _frame, 3);
        using (FrameSink abandoned = MediaWriter.Create(_folder.Root, 30))
            abandoned.Write(_frame);
        Assert.Equal(["000000.png", "000001.png", "000002.png", "7.png"], _folder.Entries);

        using Frame other = Noise(4, 4, PixelFormat.Gray8, seed: 2);
        Write(_folder.Root, other);
        Assert.Equal(["000000.png", "7.png"], _folder.Entries);
        Assert.Equal(other.Packed.ToArray(), Assert.Single(ReadAll(_folder["000000.png"])));
    }

    [Fact]
    public void NumberedPicturesOfAnotherOriginAreNotTouched()
    {
        _folder.Write("000123.png", "mine");
        AssertRefused(_folder.Root, "numbered pictures", () => Write(_folder.Root, _frame));
        Assert.Equal(["000123.png"], _folder.Entries);
    }

    [Fact]
    public void TheInputIsNeverReplaced()
    {
        string input = Write(_folder["in"], _frame), picture = Path.Join(input, "000000.png");
        AssertRefused("in", "overwrite", () => Copy(input, input + "/../in/"));
        AssertRefused(picture, "overwrite", () => Copy(input, picture));
        AssertRefused(input, "overwrite", () => Copy(picture, input));
        Assert.Single(ReadAll(Copy(input, Path.Join(input, "out"))));
    }

    [Fact]
    public void ASecondFrameDoesNotFitAPicture()
    {
        AssertRefused("a.png", "one picture", () => Write(_folder["a.png"], _frame, 2));
        Assert.Empty(_folder.Entries);
    }

    [Theory]
    [InlineData("a.xyz", "no known kind")]
    [InlineData("missing/a.mp4", "no folder")]
    [InlineData("missing/a.y4m", "no folder")]
    [InlineData("missing/frames", "no folder")]
    public void AnImpossibleOutputIsRefusedAtOnce(string name, string cause) =>
        AssertRefused(name, cause, () => MediaWriter.Create(_folder[name], 30));
}
