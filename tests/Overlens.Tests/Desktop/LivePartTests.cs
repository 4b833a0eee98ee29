using System.Diagnostics.CodeAnalysis;
using System.Net;
using System.Net.Sockets;
using Overlens.Desktop;
using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Media;
using Overlens.Media.Video;
using Overlens.Pipeline;
using Overlens.Scenes;

namespace Overlens.Tests.Desktop;

public sealed class LivePartTests : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30), Moment = TimeSpan.FromMilliseconds(20);

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void AnUnpluggedCameraIsSaidToBeAndResumes()
    {
        using var closing = new CancellationTokenSource();
        FakeCamera first = new(1), second = new(2);
        FakeCamera? plugged = null;
        int attempts = 0;
        var source = new ResumingSource(first, Reopen, TimeSpan.FromMilliseconds(5), closing.Token);
        using var frames = new NewestFrames("the camera", source, paced: false);
        Frame? frame = null;
        Assert.True(frames.TryRead(ref frame, Patience));
        Assert.Equal((1, null), (frame.Row(0)[0], source.Outage));

        first.IsUnplugged = true;
        Assert.True(SpinWait.SpinUntil(() => Volatile.Read(ref attempts) > 2, Patience));
        frames.TryRead(ref frame, Moment);
        Assert.False(frames.TryRead(ref frame, Moment) || frames.IsOver);
        Assert.Equal(("The cable is out. Waiting for it to come back.", true), (source.Outage, first.IsClosed));

        Volatile.Write(ref plugged, second);
        Assert.True(frames.TryRead(ref frame, Patience));
        Assert.Equal((2, null), (frame.Row(0)[0], source.Outage));

        Volatile.Write(ref plugged, null);
        second.IsUnplugged = true;
        Assert.True(SpinWait.SpinUntil(() => source.Outage is not null, Patience));
        closing.Cancel();
        Assert.True(SpinWait.SpinUntil(() => !frames.TryRead(ref frame, Moment) && frames.IsOver, Patience));

        FrameSource Reopen()
        {
            Interlocked.Increment(ref attempts);
            return Volatile.Read(ref plugged) ?? throw new InputException("There is no such camera.");
        }
    }

    [Theory]
    [InlineData("clip.y4m", 3)]
    [InlineData("still.png", 1)]
    public void AFilePlaysAgainWithRisingTimes(string name, int count)
    {
        using (FrameSink sink = MediaWriter.Create(_folder[name], 10))
        using (var frame = new Frame(4, 4, PixelFormat.Gray8))
        {
            for (byte i = 0; i < count; i++)
            {
                frame.Packed.Span.Fill(i);
                sink.Write(frame);
            }

            sink.Complete();
        }

        using var looped =
            new LoopedFile(MediaReader.Open(_folder[name], 10), () => MediaReader.Open(_folder[name], 10));
        Assert.Equal(
            Enumerable.Range(0, 7).Select(i => (i % count, i)),
            looped.Take(7).Select(frame => ((int)frame.Row(0)[0], (int)Math.Round(10 * frame.Time))).ToArray());
    }

    [Fact]
    public void ARecordingHasAnEvenRateWhateverTheFramesTimes()
    {
        using (var frame = new Frame(4, 4, PixelFormat.Gray8))
        using (var recorder = new Recorder(MediaWriter.Create(_folder["out.y4m"], Recorder.FrameRate), frame))
        {
            foreach ((int index, double time) in ((double[])[5, 5.01, 5.033, 5.134]).Index())
            {
                frame.Packed.Span.Fill((byte)index);
                recorder.Add(frame, time);
            }

            recorder.Complete();
        }

        using MediaReader recording = MediaReader.Open(_folder["out.y4m"]);
        Assert.Equal([0, 2, 3, 3, 3], recording.Select(frame => (int)frame.Row(0)[0]).ToArray());
    }

    [Fact]
    public void ASceneIsLoadedAgainOnceItsFileHasSettledAndMistakesKeepTheOldOne()
    {
        string path = _folder.Write("scene.json", """{ "nodes": [] }""");
        Scene scene = SceneFile.Load(path);
        var reload = new SceneReload(scene, () => SceneFile.Load(path), next => scene = next);
        double time = 0;
        bool Look() => reload.Check(time += 2 * SceneReload.Interval);
        Assert.False(Look() || Look());

        File.WriteAllText(path, """{ "nodes": [{ "ty""");
        Assert.False(Look());
        File.WriteAllText(path, """{ "nodes": [{ "type": "box" }] }""");
        Assert.Equal((false, null, true, false), (Look(), reload.Mistake, Look(), Look()));

        File.WriteAllText(path, """{ "nodes": [{ "type": "spere" }] }""");
        Assert.False(Look() || Look());
        Assert.Contains("spere", reload.Mistake);
        File.Delete(path);
        Assert.False(Look() || Look());
        Assert.DoesNotContain("spere", reload.Mistake);
        Assert.IsType<Box>(Assert.Single(scene.Nodes));

        File.Move(_folder.Write("draft", """{ "nodes": [{ "type": "sphere" }] }"""), path);
        Assert.Equal((false, true, null), (Look(), Look(), reload.Mistake));
        Assert.IsType<Sphere>(Assert.Single(scene.Nodes));
    }

    [Fact]
    public void AStreamsErrorLeavesOutItsPassword()
    {
        // Bound but not listening, so the port is ours and refuses.
        using var closed = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        closed.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        string message = Refusal($"http://me:hush@{closed.LocalEndPoint}/video?key=hush");
        Assert.Contains($"No video comes from http://{closed.LocalEndPoint}/video (", message);
        Assert.DoesNotContain("hush", message);
        Assert.Contains("no known kind of stream", Refusal($"file://{_folder["clip.mp4"]}"));

        static string Refusal(string url) =>
            Assert.Throws<InputException>(() => NetworkReader.Open(url, TestContext.Current.CancellationToken)).Message;
    }

    private sealed class FakeCamera(byte level) : FrameSource
    {
        public volatile bool IsUnplugged, IsClosed;

        public override bool Read([NotNullWhen(true)] ref Frame? frame)
        {
            Thread.Sleep(2);
            frame = IsUnplugged ? throw new IOException("The cable is out.")
                : Frame.Reuse(ref frame, 4, 4, PixelFormat.Gray8);
            frame.Packed.Span.Fill(level);
            return true;
        }

        protected override void Dispose(bool disposing)
        {
            IsClosed = true;
            base.Dispose(disposing);
        }
    }
}
