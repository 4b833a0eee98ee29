using Overlens.Calibration;
using Overlens.Displays;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Media;

namespace Overlens.Tests.Displays;

/// <summary>Real captures, spoiled in the ways that happen.</summary>
public class BadCaptureTests
{
    private static readonly GrayCode _code = new(1024, 768);

    public static TheoryData<string> Folders =>
        ["real/projector-chessboard/pose-1", "synthetic/room/captures/fisheye/left"];

    [Theory]
    [MemberData(nameof(Folders))]
    public void AMissingPictureIsNamed(string folder) =>
        Assert.Matches(@"missing between 06\.\w+ and 08", Refusal(Open(folder, files => files.RemoveAt(7))));

    [Theory]
    [MemberData(nameof(Folders))]
    public void PicturesOutOfOrderAreNamed(string folder)
    {
        Assert.Matches(
            @"04\.\w+ and 06\.\w+ are not a pattern and its inverse",
            Refusal(Open(folder, files => files.Reverse(5, 2))));
        Assert.Contains("out of order", Refusal(Open(folder, files => files.Reverse(6, 2))), StringComparison.Ordinal);
        Assert.Contains("out of order", Refusal(Open(folder, files => files.Reverse(24, 4))), StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Folders))]
    public void ACameraThatMovedIsNoticed(string folder)
    {
        Capture still = Open(folder);
        Capture moved = Retouched(still, (index, row) =>
        {
            if (index < 12)
                row[6..].CopyTo(row);
        });
        Assert.Contains("moved", Refusal(moved), StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Folders))]
    public void OverexposureGetsAWarning(string folder)
    {
        Capture bright = Retouched(Open(folder), (_, row) =>
        {
            foreach (ref byte level in row)
                level = byte.CreateSaturating(level * 5 / 2);
        });
        Assert.Contains(
            "overexposed", Assert.Single(CodeDecoder.Decode(bright, _code).Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void ARigThatWasKnockedIsRefused()
    {
        StereoRig rig = ScannedRoom.Rig;
        var knocked = new StereoRig(rig.Left, rig.Right, new Pose(new Vec3(0.02, 0, 0), default) * rig.RightFromLeft);
        ProjectorCaptures captures =
            new ScannedRoom(ScannedRoom.Round(default, 3)).Capture("a", rig.Left.Resize(160, 120), Pose.Identity);
        var error = Assert.Throws<InputException>(() => DisplayCalibration.FromStereo([captures], knocked));
        Assert.Contains("a camera has moved", error.Message, StringComparison.Ordinal);
    }

    internal static Capture Open(string folder, Action<List<string>>? change = null)
    {
        List<string> files = [.. Directory.GetFiles(TestData.Path(folder)).Order(StringComparer.Ordinal)];
        change?.Invoke(files);
        return new(folder, [.. files.Select(file => Path.GetFileName(file))], i => ImageFile.Load(files[i]));
    }

    private static Capture Retouched(Capture capture, Action<int, Span<byte>> change) => capture with
    {
        Load = index =>
        {
            using Frame picture = capture.Load(index);
            Frame grey = picture.ConvertTo(PixelFormat.Gray8);
            for (int y = 0; y < grey.Height; y++)
                change(index, grey.Row(y));
            return grey;
        },
    };

    private static string Refusal(Capture capture) =>
        Assert.Throws<InputException>(() => CodeDecoder.Decode(capture, _code)).Message;
}
