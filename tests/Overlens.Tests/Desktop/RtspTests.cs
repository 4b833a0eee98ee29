using Overlens.Desktop;
using Overlens.Imaging;
using Overlens.Tests.Media;

namespace Overlens.Tests.Desktop;

public class RtspTests
{
    private const string Green = "-f lavfi -i color=0x1EC83C:64x48,format=rgb24 -pix_fmt";

    [Theory]
    [InlineData("yuv420p")]
    [InlineData("yuvj420p")]
    public void PicturesComeWhereUdpIsBlocked(string format)
    {
        using var camera = new RtspCamera($"{Green} {format}") { DropsUdp = true };
        AssertGreen(camera);
    }

    [Theory]
    [InlineData("461 Unsupported Transport")]
    [InlineData("400 Bad Request")]
    public void PicturesComeFromACameraThatHasOnlyUdp(string refusal)
    {
        using var camera = new RtspCamera($"{Green} yuv420p") { TcpRefusal = refusal };
        AssertGreen(camera);
    }

    [Fact]
    public void AWrongPasswordIsTriedOnceAndNotShown()
    {
        using var camera = new RtspCamera($"{Green} yuv420p") { IsLocked = true };
        string message = Assert.Throws<InputException>(() => LiveSource.Open(
            camera.Url.Replace("//", "//me:hush@"), null, TestContext.Current.CancellationToken)).Message;
        Assert.Contains("401 Unauthorized", message);
        Assert.DoesNotContain("hush", message);
        Assert.Equal(1, camera.Visits);
    }

    private static void AssertGreen(RtspCamera camera)
    {
        using LiveSource stream = LiveSource.Open(camera.Url, null, TestContext.Current.CancellationToken);
        Frame? frame = null;
        Assert.True(stream.Read(ref frame));
        using (frame)
            TestClips.AssertColor(frame, 30, 200, 60, 4);
    }
}
