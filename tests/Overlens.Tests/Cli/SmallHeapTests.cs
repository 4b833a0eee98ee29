using System.Text;
using OpenCvSharp;
using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Media;
using Overlens.Media.Comics;
using Overlens.Media.Pictures;
using static Overlens.Tests.Media.TestClips;
using static Overlens.Tests.Media.TestPictures;

namespace Overlens.Tests.Cli;

/// <summary>The command with a heap of 512 MB.</summary>
[Trait("Speed", "Slow")]
public sealed class SmallHeapTests : IDisposable
{
    private const string Family = "DICT_6X6_250";

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("a.png", 30000, "limit")]
    [InlineData("a.png", 16000, "cut off")]
    [InlineData("a.jpg", 30000, "limit")]
    [InlineData("a.jpg", 16000, "cut off")]
    [InlineData("a.tif", 30000, "limit")]
    [InlineData("a.tif", 16000, "cut off")]
    [InlineData("a.y4m", 30000, "limit")]
    [InlineData("a.y4m", 16000, "cut off")]
    [InlineData("a.avi", 30000, "a.avi")]
    public void AHeaderThatClaimsAHugePictureIsRefused(string name, int side, string cause)
    {
        File.WriteAllBytes(_folder[name], Claim(name, side));
        Outcome outcome = Run("track", name, "--markers", Family);
        Assert.True(outcome.ExitCode == 2, outcome.Errors);
        Assert.Contains(cause, outcome.Errors);
    }

    [Fact]
    public void APointMapThatClaimsAHugeSizeIsRefused()
    {
        DisplayFolder.Save(Displays.Files.SmallRoom.Planned(), _folder["room"]);
        File.WriteAllText(Directory.GetFiles(_folder["room"], "*.pfm")[0], "PF\n16000 16000\n-1.0\n");
        Assert.Contains("cut off", Run("display", "export", "room", "--format", "mpcdi", "-o", "a.mpcdi").Errors);
    }

    [Theory]
    [InlineData("100000x100000", 2, "--resolution takes")]
    [InlineData("16384x16384", 1, "Memory has run out")]
    public void AHugeResolutionGetsAClearMessage(string size, int exitCode, string cause)
    {
        CameraFile.Save(Shot.Webcam, _folder["camera.yml"]);
        ImageFile.Save(Flat(64, 48, 1, 2, 3), _folder["a.png"]);
        Outcome outcome = Run("undistort", "--camera", "camera.yml", "--resolution", size, "a.png", "-o", "b.png");
        Assert.Equal(exitCode, outcome.ExitCode);
        Assert.Contains(cause, outcome.Errors);
        Assert.Equal(["a.png", "camera.yml"], _folder.Entries);
    }

    [Fact]
    public void PhotosOfFiftyMegapixelsAreAugmentedAndUndistorted()
    {
        Directory.CreateDirectory(_folder["photos"]);
        using (Mat photo = Photo(8688, 5792))
        {
            // The second is stored on its side, as a phone does, and so must be turned.
            byte[] file = photo.ImEncode(".jpg");
            File.WriteAllBytes(_folder["photos/1.jpg"], file);
            File.WriteAllBytes(_folder["photos/2.jpg"], WithExif(file, orientation: 6));
        }

        Assert.Contains(
            "2 markers in 2",
            Run("augment", "photos", "--markers", Family, "--renderer", "cpu", "-o", "out").Succeeded().Errors);
        CameraFile.Save(new BrownLens(new(8688, 5792, 7000, 7000, 4344, 2896), -0.1, 0, 0, 0), _folder["camera.yml"]);
        Run("undistort", "photos/1.jpg", "--camera", "camera.yml", "-o", "flat.jpg").Succeeded();
        Assert.Contains(
            "1 marker in 1",
            Run("comic", "flat.jpg", "--markers", Family, "--renderer", "cpu", "-o", "a.pdf").Succeeded().Errors);
    }

    [Fact]
    public void VideoIn4KIsAugmentedAndStyled()
    {
        using (Mat photo = Photo(3840, 2160))
            photo.SaveImage(_folder["a.jpg"]);
        Make(_folder["a.mp4"], "-vf loop=4:1 -preset ultrafast", _folder["a.jpg"]);
        Outcome outcome =
            Run("augment", "a.mp4", "--markers", Family, "--style", "cartoon", "--renderer", "cpu", "-o", "b.y4m");
        Assert.Contains("5 markers in 5", outcome.Succeeded().Errors);
    }

    [Theory]
    [InlineData(PixelFormat.Rgba)]
    [InlineData(PixelFormat.I420)]
    public void AWarpWithoutRoomForItsTableGivesTheSamePicture(PixelFormat format)
    {
        Lens view = PinholeLens.FromFieldOfView(301, 203, 70);
        using Remap kept = new(Shot.Webcam, view, 2, keepsTable: true),
            anew = new(Shot.Webcam, view, 2, keepsTable: false);
        using Frame source = Noise(640, 480, format), expected = new(301, 203, format), actual = new(301, 203, format);
        kept.Apply(source, expected);
        anew.Apply(source, actual);
        Assert.Equal(expected.Packed.ToArray(), actual.Packed.ToArray());
    }

    private static Mat Photo(int width, int height)
    {
        using Mat marker = Cv2.ImDecode(Panel.Of(Print.OpenCvMarker(Family, 7).Picture).Png, ImreadModes.Color);
        return marker.CopyMakeBorder(
            900, height - 900 - marker.Height, 900, width - 900 - marker.Width, BorderTypes.Constant, Scalar.Tan);
    }

    private byte[] Claim(string name, int side)
    {
        byte[] high = PngChunks.BigEndian((uint)side)[2..], low = [high[1], high[0]];
        if (name == "a.y4m")
            return Encoding.ASCII.GetBytes($"YUV4MPEG2 W{side} H{side} C444\nFRAME\nabc");
        if (name == "a.png")
            return [.. PngHead((uint)side, (uint)side, 8, 6), .. Png(6, 8)[33..]];

        using var small = new Mat(0x53, 0x53, MatType.CV_8UC3, Scalar.Tan);
        byte[] file = name == "a.avi"
            ? File.ReadAllBytes(Make(_folder["small.avi"], "-f lavfi -i testsrc=s=83x83:d=0.04 -c:v ffv1"))
            : small.ImEncode(Path.GetExtension(name));
        (byte[] from, byte[] to) = name switch
        {
            "a.jpg" => ([8, 0, 0x53, 0, 0x53], [8, .. high, .. high]),
            "a.tif" => ([1, 0, 0, 0, 0x53, 0], [1, 0, 0, 0, .. low]),
            _ => ((byte[])[0x53, 0, 0, 0, 0x53, 0], (byte[])[.. low, 0, 0, .. low]),
        };
        for (int at; (at = file.AsSpan().IndexOf(from)) >= 0;)
            to.CopyTo(file, at);
        return file;
    }

    private Outcome Run(params string[] arguments) => Tool.RunInSmallHeap(_folder, arguments);
}
