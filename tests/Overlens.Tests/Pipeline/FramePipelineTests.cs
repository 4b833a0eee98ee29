using System.Diagnostics.CodeAnalysis;
using Overlens.Imaging;
using Overlens.Pipeline;

namespace Overlens.Tests.Pipeline;

public class FramePipelineTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    [InlineData(200)]
    public void FramesPassInOrderThroughAFewBuffers(int count)
    {
        using var source = new Counter(count);
        using var sink = new Recorder();
        HashSet<Frame> buffers = [];
        int frames = FramePipeline.Run(
            source, frame => { buffers.Add(frame); frame.Time *= 2; }, sink, TestContext.Current.CancellationToken);
        Assert.Equal(count, frames);
        Assert.Equal(Enumerable.Range(0, count).Select(i => 2.0 * i), sink.Times);
        Assert.InRange(buffers.Count, 0, 4);
    }

    [Fact]
    public void AFrameIsFinishedAfterTheNextIsBegunAndBeforeItIsWritten()
    {
        var thirdRead = new TaskCompletionSource();
        using var source = new Counter(50, frame => _ = frame.Time == 2 && thirdRead.TrySetResult());
        using var sink = new Recorder();
        List<string> steps = [];
        void Begin(Frame frame)
        {
            thirdRead.Task.Wait();
            steps.Add($"begin {frame.Time}");
        }

        FramePipeline.RunInSteps(
            source, Begin, frame => steps.Add($"finish {frame.Time--}"), sink, TestContext.Current.CancellationToken);
        Assert.Equal(["begin 0", "begin 1", "finish 0"], steps[..3]);
        Assert.Equal(100, steps.Count);
        Assert.Equal(Enumerable.Range(0, 50).Select(i => i - 1.0), sink.Times);
    }

    [Theory]
    [InlineData("read")]
    [InlineData("process")]
    [InlineData("write")]
    public void AFailureInAnyStageEndsTheRun(string stage)
    {
        void Check(string here, Frame frame) => _ = here == stage && frame.Time == 9 ? throw new IOException(here) : 0;
        using var source = new Counter(int.MaxValue, frame => Check("read", frame));
        using var sink = new Recorder(frame => Check("write", frame));
        Assert.Equal(stage, Assert.Throws<IOException>(
            () => FramePipeline.Run(
                source, frame => Check("process", frame), sink, TestContext.Current.CancellationToken)).Message);
    }

    [Fact]
    public void CancellingEndsARunWhoseSourceIsStuck()
    {
        using var cancellation = new CancellationTokenSource();
        var release = new TaskCompletionSource();
        using var source = new Counter(5, _ => { cancellation.Cancel(); release.Task.Wait(); });
        Assert.Throws<OperationCanceledException>(() => FramePipeline.Run(source, _ => { }, null, cancellation.Token));
        release.SetResult();
    }

    private sealed class Counter(int count, Action<Frame>? onRead = null) : FrameSource
    {
        private int _next;

        public override bool Read([NotNullWhen(true)] ref Frame? frame)
        {
            if (_next == count)
                return false;
            (frame ??= new(2, 2, PixelFormat.Gray8)).Time = _next++;
            onRead?.Invoke(frame);
            return true;
        }
    }

    private sealed class Recorder(Action<Frame>? onWrite = null) : FrameSink
    {
        public List<double> Times { get; } = [];

        public override void Write(Frame frame)
        {
            onWrite?.Invoke(frame);
            Times.Add(frame.Time);
        }

        public override void Complete()
        {
        }
    }
}
