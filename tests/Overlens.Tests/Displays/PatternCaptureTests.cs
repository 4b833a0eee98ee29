using Overlens.Calibration;
using Overlens.Displays;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Media;

namespace Overlens.Tests.Displays;

public sealed class PatternCaptureTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly List<string> _warnings = [];
    private readonly SimulatedProjector _front = new("front", 64, 48), _side = new("side", 100, 60);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void TwoLaggingCamerasDecodeToTheTruePixelsOfEachProjector()
    {
        SimulatedProjector[] both = [_front, _side];
        using SimulatedCamera left = new(both, 0, lag: 2), right = new(both, 9, lag: 11);
        Capture(both, left, right);
        Assert.Equal(["front", "side"], _folder.Entries);
        Assert.Empty(_warnings);
        foreach (SimulatedProjector projector in both)
        {
            AssertDecodes($"{projector.Name}/left", projector, left, pixels: 0.75);
            AssertDecodes($"{projector.Name}/right", projector, right, pixels: 0.75);
            Assert.False(projector.Light.AsSpan().ContainsAnyExcept((byte)0));
        }
    }

    [Fact]
    public void StripesTooFineToTellApartAreWaitedOut()
    {
        var fine = new SimulatedProjector("fine", 1024, 768);
        using var camera = new SimulatedCamera([fine], 0, lag: 5) { Defocus = 4 };
        Capture([fine], camera);
        AssertDecodes("fine", fine, camera, pixels: 6);
        using Frame finest = ImageFile.Load(_folder["fine/18.png"]), inverse = ImageFile.Load(_folder["fine/19.png"]);
        Assert.InRange(finest.Row(60).ToArray().Zip(inverse.Row(60).ToArray(), (a, b) => Math.Abs(a - b)).Max(), 0, 12);
    }

    [Fact]
    public void ALagThatGrowsMidwayIsWaitedOut()
    {
        using var camera = new SimulatedCamera([_front], 0, lag: 2) { Stall = (140, 3) };
        Capture([_front], camera);
        Assert.True(camera.FramesRead > 200);
        AssertDecodes("front", _front, camera, pixels: 0.75);
    }

    [Fact]
    public void APatternCostsLittleMoreThanTheLag()
    {
        using var camera = new SimulatedCamera([_front], 0, lag: 3);
        Capture([_front], camera);
        Assert.InRange(camera.FramesRead, 0, 62 + 10 * (new GrayCode(64, 48).Count + 2));
    }

    [Fact]
    public void OverexposureIsWarnedOf()
    {
        using var camera = new SimulatedCamera([_front], 0, lag: 1) { Gain = 400 };
        Capture([_front], camera);
        Assert.Contains("camera 0 is overexposed", Assert.Single(_warnings));
    }

    [Theory]
    [InlineData(0, 0, 3, "camera 0 did not change within 2 s of white on front")]
    [InlineData(170, 0.5, 3, "camera 0 did not settle within 2 s of white on front")]
    [InlineData(170, 0, 70, "white on front is no brighter than black")]
    public void ACameraThatCannotFollowIsNamedAndNothingIsLeft(double gain, double flicker, int lag, string message)
    {
        using var camera = new SimulatedCamera([_front], 0, lag) { Gain = gain, Flicker = flicker };
        Assert.Contains(message, Assert.Throws<InputException>(() => Capture([_front], camera)).Message);
        Assert.Empty(_folder.Entries);
    }

    [Fact]
    public void ACaptureThatAppearsMeanwhileIsKept()
    {
        using (var pending = new PendingCapture(_folder.Root, "front", stereo: true))
        {
            Directory.CreateDirectory(_folder["front"]);
            Assert.Contains("never replaces", Assert.Throws<InputException>(pending.Commit).Message);
        }

        Assert.Equal(["front"], _folder.Entries);
    }

    private void Capture(SimulatedProjector[] projectors, params SimulatedCamera[] cameras)
    {
        using var capture = new PatternCapture(
            projectors, cameras.Select((camera, i) => ($"camera {i}", (Overlens.Pipeline.FrameSource)camera)))
        {
            TimeLimit = 2,
            Warn = _warnings.Add,
        };
        foreach (SimulatedProjector projector in projectors)
        {
            using var pending = new PendingCapture(_folder.Root, projector.Name, stereo: cameras.Length == 2);
            capture.Run(projector, (int pattern, int camera, Frame picture) =>
            {
                Assert.All(projectors.Except([projector]), other =>
                    Assert.False(other.Light.AsSpan().ContainsAnyExcept((byte)0)));
                pending.Write(pattern, camera, picture);
            });
            pending.Commit();
        }
    }

    /// <summary>
    /// Nearly all pixels well inside the projector's picture must be within so many of its pixels, each way.
    /// </summary>
    private void AssertDecodes(string folder, SimulatedProjector projector, SimulatedCamera camera, double pixels)
    {
        string[] files = [.. Directory.GetFiles(_folder[folder]).Order()];
        (int width, int height) = projector.Size;
        CodeMap map = CodeDecoder.Decode(new(folder, files, i => ImageFile.Load(files[i])), new(width, height));
        (int inside, int right) = (0, 0);
        for (int i = 0; i < map.Columns.Length; i++)
        {
            Vec2 truth = camera.Truth(projector, i % map.Width, i / map.Width);
            if (Math.Abs(truth.X / width - 0.5) < 0.47 && Math.Abs(truth.Y / height - 0.5) < 0.47)
                (inside, right) = (inside + 1,
                    right + (Math.Abs(map[i].X - truth.X) < pixels && Math.Abs(map[i].Y - truth.Y) < pixels ? 1 : 0));
        }

        Assert.True(
            inside > map.Columns.Length / 2 && right > 0.995 * inside, $"{folder}: {right} of {inside} are right.");
    }
}
