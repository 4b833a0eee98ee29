using Overlens.Desktop;
using Overlens.Imaging;
using Overlens.Tests.Media;

namespace Overlens.Tests.Desktop;

/// <summary>The library on SDL's Video4Linux driver, with stand-in devices and no window.</summary>
[Trait("Speed", "Slow")]
public sealed class CameraDeviceTests : IDisposable
{
    private const string Raw = "YUYV 64 48 30 128", Compressed = "MJPG 64 48 30 0";

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);
    private static readonly byte[] Green = WebcamFrames.Yuyv(64, 48, (30, 200, 60));

    private readonly StandInCameras _cameras = new();

    private static CancellationToken Stop => TestContext.Current.CancellationToken;

    public void Dispose() => _cameras.Dispose();

    [Fact]
    public void ANumberOpensTheCameraThatTheListShows() => _cameras.Run(() =>
    {
        for (byte i = 0; i < 5; i++)
            _cameras.Plug(i, $"Webcam {i}", Raw, WebcamFrames.Yuyv(64, 48, ((byte)(50 * i), 100, 100)));
        string[] names = [.. LiveSource.ListCameras().Select(camera => camera.Name)];
        Assert.Equal(5, names.Length);
        for (int i = 0; i < 2 * names.Length; i++)
        {
            using LiveSource camera = Open($"{i % 5}");
            Assert.Equal($"camera {i % 5} ({names[i % 5]})", camera.Name);
            AssertShows(camera, 1, 50 * (names[i % 5][^1] - '0'), 100, 100);
        }
    });

    [Fact]
    public void PicturesKeepTheirColoursAndDamagedOnesArePassedOver() => _cameras.Run(() =>
    {
        byte[] jpeg = WebcamFrames.WithoutTables(WebcamFrames.Jpeg("color=0x1EC83C:64x48"));
        byte[] other = WebcamFrames.Jpeg("testsrc2=64x48");
        _cameras.Plug(0, "Padded", "YUYV 64 48 30 160", WebcamFrames.Yuyv(64, 48, (30, 200, 60), padding: 32));
        _cameras.Plug(1, "Bare", Compressed, jpeg);
        _cameras.Plug(2, "Flaky", Compressed, other[..^200], jpeg, [], WebcamFrames.Jpeg("testsrc2=128x96"), jpeg);
        foreach (string name in (string[])["Padded", "Bare", "Flaky"])
        {
            using LiveSource camera = Open(name);
            AssertShows(camera, 8, 30, 200, 60);
        }
    });

    [Fact]
    public void AnUnpluggedCameraIsNoticedAndABlackPictureIsNotTakenForThat() => _cameras.Run(() =>
    {
        byte[] black = [.. Enumerable.Range(0, Green.Length).Select(i => (byte)(i % 2 * 128))];
        foreach ((string modes, byte[] picture, int red, int green, int blue) in new[]
        {
            (Raw, Green, 30, 200, 60), (Raw, black, 0, 0, 0),
            (Compressed, WebcamFrames.Jpeg("color=0x1EC83C:64x48"), 30, 200, 60),
        })
        {
            _cameras.Plug(0, "Webcam", modes, picture);
            using LiveSource camera = Open("0");
            AssertShows(camera, 10, red, green, blue);
            _cameras.Unplug(0);
            Assert.Contains(
                "connection to camera 0 (Webcam) was lost",
                Assert.Throws<IOException>(() => AssertShows(camera, 100, red, green, blue)).Message);
        }
    });

    [Fact]
    public void ACameraThatResumesWaitsForItselfAndTakesNoOther() => _cameras.Run(() =>
    {
        _cameras.Plug(0, "Webcam", Raw, Green);
        _cameras.Plug(1, "Webcam Pro", Raw, WebcamFrames.Yuyv(64, 48, (255, 0, 0)));
        using LiveSource camera = LiveSource.OpenCamera("Webcam", new() { Resumes = true }, Stop);
        AssertShows(camera, 1, 30, 200, 60);
        _cameras.Unplug(0);
        Assert.True(SpinWait.SpinUntil(() => camera.Outage is not null, Patience));
        Assert.False(SpinWait.SpinUntil(() => camera.Outage is null, TimeSpan.FromSeconds(1.5)));
        _cameras.Plug(2, "Webcam", Raw, Green);
        Assert.True(SpinWait.SpinUntil(() => camera.Outage is null, Patience));
        AssertShows(camera, 3, 30, 200, 60);
    });

    [Fact]
    public void EachRefusalNamesItsWayOut() => _cameras.Run(() =>
    {
        string Refusal(string name) => Assert.Throws<InputException>(() => Open(name)).Message;
        Assert.Contains("the group 'video'", Refusal("0"));
        _cameras.Plug(0, "Busy", Raw, Green);
        _cameras.Plug(1, "Crowded", Raw, Green);
        _cameras.Plug(2, "Silent", Raw);
        _cameras.Plug(3, "Narrow", "YUYV 64 48 30 64", Green);
        _cameras.Make(0, "busy");
        _cameras.Make(1, "crowded");
        Assert.Contains("Close other programs", Refusal("Busy"));
        Assert.Contains("one USB port", Refusal("Crowded"));

        using LiveSource silent = Open("Silent"), narrow = Open("Narrow");
        string[] listed = [.. LiveSource.ListCameras().Select(camera => $"{camera}")];
        Assert.Contains("Close other programs", Refusal("Busy"));
        Assert.Contains("Close this program's other cameras", Refusal("Busy"));
        Assert.Equal(listed, LiveSource.ListCameras().Select(camera => $"{camera}"));
        Assert.Contains("No pictures come", Assert.Throws<IOException>(() => silent.Any()).Message);
        Assert.Contains("Only damaged pictures", Assert.Throws<IOException>(() => narrow.Any()).Message);
    });

    [Fact]
    public void ASilentCameraIsFreeAsSoonAsItIsClosed() => _cameras.Run(() =>
    {
        _cameras.Plug(0, "Silent", Raw);
        Open("0").Dispose();
        using LiveSource again = Open("0");
        Assert.Equal("64x48 at 30 a second", $"{again.CameraMode}");
    });

    private static LiveSource Open(string choice) => LiveSource.OpenCamera(choice, null, Stop);

    private static void AssertShows(LiveSource camera, int count, int red, int green, int blue)
    {
        foreach (Frame frame in camera.Take(count))
        {
            TestClips.AssertColor(frame, red, green, blue, 4);
            count--;
        }

        Assert.Equal(0, count);
    }
}
