using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json.Nodes;
using Overlens.Displays;
using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Media;
using Overlens.Tests.Displays.Files;
using static Overlens.Tests.Media.TestClips;

namespace Overlens.Tests.Cli;

/// <summary>Video and names as users bring them, through the whole command.</summary>
[Trait("Speed", "Slow")]
public sealed class RealFootageTests : IDisposable
{
    private const string Family = "DICT_6X6_250";

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("a.mp4", 0, "-vf select='lt(t,0.3)+not(mod(n,5))' -fps_mode vfr")]
    [InlineData("a.mkv", 0.7, "-vf select='gt(t,1)+not(mod(n,3))',scale=33:31 -fps_mode vfr -pix_fmt yuv444p10le")]
    [InlineData("a.ts", 0.4, "-vf setfield=tff -flags +ildct")]
    public void AFlashAndABeepStayTogether(string name, double soundStart, string options)
    {
        Make(_folder[name], "-f lavfi -i color=black:s=32x32:r=30:d=2,negate=enable='gte(t,1.49)' "
            + FormattableString.Invariant(
                $"-itsoffset {soundStart} -f lavfi -i aevalsrc='gte(t+{soundStart},1.5)*sin(3000*t)':d=2:s=48000 {options}"));
        Draw("augment", name, "-o", "out.mp4");

        string path = _folder["out.mp4"];
        byte[] levels = Decode(path, "-copyts -vf fps=100:start_time=0,scale=1:1 -pix_fmt gray -f rawvideo");
        byte[] sound = Decode(path, "-copyts -af aresample=8000:async=1:first_pts=0 -ac 1 -f s16le");
        double flash = Array.FindIndex(levels, luma => luma > 200) / 100.0;
        double beep = MemoryMarshal.Cast<byte, short>(sound).IndexOfAnyExceptInRange<short>(-3000, 3000) / 8000.0;
        Assert.InRange(flash, 1.4, 1.6);
        Assert.InRange(beep - flash, -1 / 30.0, 1 / 30.0);
    }

    [Fact]
    public void AnamorphicVideoIsTrackedAndDrawnAsItIsShown()
    {
        Lens lens = PinholeLens.FromFieldOfView(640, 360, 60);
        using (var shot = new Shot(lens))
        {
            shot.Add(Print.OpenCvMarker(Family, 7), Shot.At(lens, 380, 200, 130, tilt: 40));
            ImageFile.Save(shot.Develop(), _folder["square.png"]);
        }

        Make(_folder["narrow.y4m"], "-vf scale=400:360,setsar=8/5 -pix_fmt gray", _folder["square.png"]);
        Assert.All(Pose("square.png").Zip(Pose("narrow.y4m")), pair => Assert.Equal(pair.First, pair.Second, 0.01));

        Draw("augment", "square.png", "-o", "expected.png");
        Draw("augment", "narrow.y4m", "-o", "frames");
        byte[] expected = ReadAll(_folder["expected.png"])[0], drawn = ReadAll(_folder["frames"])[0];
        Assert.Equal(expected.Length, drawn.Length);
        Assert.InRange(
            expected.Zip(drawn).Count(pair => Math.Abs(pair.First - pair.Second) > 60), 0, expected.Length / 1000);
        Assert.Equal("640 360", Probe(Copy(_folder["narrow.y4m"], _folder["a.gif"]), "width height"));

        CameraFile.Save(new PinholeLens(new(400, 360, 346, 554, 199.5, 179.5)), _folder["camera.yml"]);
        Tool.Run(_folder, "undistort", "narrow.y4m", "--camera", "camera.yml", "-o", "flat.y4m").Succeeded();
        Assert.Equal("640 360 1:1", Probe(_folder["flat.y4m"], "width height sample_aspect_ratio"));

        double[] Pose(string input)
        {
            JsonNode marker = JsonNode.Parse(
                Tool.Run(_folder, "track", input, "--markers", Family).Succeeded().Output)!["markers"]![0]!;
            return [.. marker["rotation"]!.AsArray().Concat(marker["translation"]!.AsArray())
                .Select(number => (double)number!)];
        }
    }

    [Fact]
    public void AnyNameWorksAsInputAndOutput()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no colons or quotes in names.");
        const string Odd = "pipe:1 \"e\u0301\" 'é' %d %*;[x]";
        File.Move(Make(_folder["a.mp4"], $"{Card} -f lavfi -i sine=d=1"), _folder[$"-old {Odd}.mp4"]);
        Draw("augment", "-o", $"./-{Odd}.mkv", "--", $"-old {Odd}.mp4");
        Draw("augment", $"./-{Odd}.mkv", "-o", $"-out {Odd}.gif");
        Assert.Equal("aac", Probe(_folder[$"-{Odd}.mkv"], "codec_name", "a:0"));
        Assert.InRange(ReadAll(_folder[$"-out {Odd}.gif"]).Count, 29, 31);

        File.Move(Make(_folder["a.tga"], $"{Card} -frames:v 1"), _folder["a%d.tga"]);
        Assert.Single(ReadAll(_folder["a%d.tga"]));
    }

    [Fact]
    public void AFileThatIsNamedLikeAnOptionGetsAHint()
    {
        _folder.Write("--size", "");
        Outcome outcome = Tool.Run(_folder, "track", "--markers", Family, "--size");
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains("write ./--size", outcome.Errors);
    }

    [Fact]
    public void AProjectorsFilesAreFoundWithTheirAccentsInAnotherForm()
    {
        Overlens.Displays.Display room = SmallRoom.Planned();
        DisplayFolder.Save(
            new(room.Surface, [new("Bühne", room.Projectors[0].Lens, room.Projectors[0].ProjectorFromWorld)]),
            _folder.Root);
        foreach (string file in Directory.GetFiles(_folder.Root))
            File.Move(file, file.Replace("ü", "u\u0308"), overwrite: true);
        Assert.Equal("Bühne", DisplayFolder.Load(_folder.Root).Projectors[0].Name);
    }

    [Theory]
    [InlineData(0xC0, 0x24F)]
    [InlineData(0x386, 0x4FF)]
    [InlineData(0x1E00, 0x1EFF)]
    [InlineData(0x3041, 0x30FF)]
    [InlineData(0xAC00, 0xD7A3)]
    public void AccentsAreSplitAsUnicodeSays(int first, int last)
    {
        Assert.SkipWhen("é".Normalize(NormalizationForm.FormD).Length == 1, "This .NET has no tables to compare with.");
        string letters = string.Concat(Enumerable.Range(first, last - first + 1).Select(code => (char)code)
            .Where(letter =>
                char.GetUnicodeCategory(letter) is <= UnicodeCategory.OtherLetter && $"{letter}".IsNormalized()));
        Assert.Equal(letters.Normalize(NormalizationForm.FormD), AccentedNames.Split(letters));
    }

    [Fact]
    public void CapturesAndPhotosMayLieAmongStrays()
    {
        foreach (string folder in (string[])["", "front", "front/left", "front/left/old", "__MACOSX", ".thumbnails"])
        {
            Directory.CreateDirectory(_folder[folder]);
            foreach (string stray in (string[])["Thumbs.db", ".DS_Store", "._0.png", "notes.txt"])
                _folder.Write(Path.Join(folder, stray), "stray");
        }

        ImageFile.Save(Noise(8, 8, PixelFormat.Gray8), _folder["front/left/0.png"]);
        var captures = new CaptureFolder(_folder.Root, _folder["out"]);
        captures.OfCamera(Assert.Single(captures.Names), "left");
        using var photos = new TargetFootage(_folder["front/left"]);
        Assert.Equal([_folder["front/left/0.png"]], captures.Files);
        Assert.Equal(captures.Files, photos.Files);
        Assert.EndsWith("notes.txt, old, Thumbs.db", Assert.Single(photos.Warnings));
    }

    [Theory]
    [InlineData("augment photos --markers tag36h11 --camera camera.yml -o out")]
    [InlineData("undistort photos --camera camera.yml -o out")]
    [InlineData("stylize photos --filters mean -o out.y4m")]
    public void APictureOfAnotherShapeIsNamed(string call)
    {
        Directory.CreateDirectory(_folder["photos"]);
        ImageFile.Save(Noise(64, 48, PixelFormat.Gray8), _folder["photos/1.png"]);
        ImageFile.Save(Noise(32, 32, PixelFormat.Gray8), _folder["photos/thumb.png"]);
        CameraFile.Save(Shot.Webcam, _folder["camera.yml"]);
        AssertRefused("thumb.png", call);
    }

    [Fact]
    public void APictureWhoseNameIsNotUtf8IsNotPassedOver()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Other systems have no such names.");
        ImageFile.Save(Noise(8, 8, PixelFormat.Gray8), _folder["1.png"]);
        Shell("""mkdir photos && cp 1.png photos && cp 1.png "$(printf 'photos/2\351.png')" """);
        try
        {
            AssertRefused("is not UTF-8", "track photos --markers tag36h11 -o out.jsonl");
        }
        finally
        {
            Shell("rm -r photos");
        }

        void Shell(string script) => Tool.Run(Tool.PrepareProgram(_folder.Root, "sh", "-c", script)).Succeeded();
    }

    [Fact]
    public void OneOutputNeverReplacesAnother()
    {
        ImageFile.Save(Noise(64, 48, PixelFormat.Gray8), _folder["in.png"]);
        CameraFile.Save(Shot.Webcam, _folder["camera.yml"]);
        AssertRefused("./a.png", "undistort in.png --camera camera.yml -o a.png --save-camera ./a.png");
        AssertRefused("a.exr", "undistort --camera camera.yml --st-map a.exr --save-camera a.exr");
        Assert.Equal(["camera.yml", "in.png"], _folder.Entries);
    }

    [Fact]
    public void OneFastFrameMakesAGifAndAFloatMapIsRefused()
    {
        ImageFile.Save(Noise(8, 8, PixelFormat.Gray8), _folder["in.png"]);
        Tool.Run(_folder, "stylize", "in.png", "--fps", "120", "--filters", "mean", "-o", "a.gif").Succeeded();
        using Frame gif = ImageFile.Load(_folder["a.gif"]);
        Assert.Equal(8, gif.Width);

        File.WriteAllBytes(_folder["a.pfm"], [.. "Pf\n8 8\n-1.0\n"u8, .. new byte[8 * 8 * sizeof(float)]]);
        AssertRefused("a.pfm is not a PNG", "track a.pfm --markers tag36h11");
    }

    private void AssertRefused(string mention, string call)
    {
        Outcome run = Tool.Run(_folder, call.Split(' '));
        Assert.Contains(mention, run.Errors);
        Assert.Equal(2, run.ExitCode);
    }

    private void Draw(string command, params string[] arguments) =>
        Tool.Run(_folder, [command, "--markers", Family, "--renderer", "cpu", .. arguments]).Succeeded();
}
