using System.Runtime.ExceptionServices;
using Overlens.Imaging;

namespace Overlens.Pipeline;

/// <summary>Runs a clip from a source to a sink, with decoding, processing and encoding overlapped.</summary>
public static class FramePipeline
{
    /// <summary>
    /// Processes every frame in order, on the caller's thread. Completing the sink is left to the caller.
    /// </summary>
    /// <param name="source">Read on a thread of its own, a few frames ahead.</param>
    /// <param name="process">Looks at a frame or changes it in place.</param>
    /// <param name="sink">Written on a thread of its own; null if the frames are not wanted.</param>
    /// <param name="cancellation">Stops the run with an <see cref="OperationCanceledException"/>.</param>
    /// <returns>The number of frames.</returns>
    public static int Run(
        FrameSource source, Action<Frame> process, FrameSink? sink, CancellationToken cancellation = default) =>
        RunInSteps(source, process, null, sink, cancellation);

    /// <summary>
    /// Processes every frame in two steps, both in order and on the caller's thread. A frame is finished after the next
    /// is begun, unless that has not been read yet.
    /// </summary>
    /// <param name="source">Read on a thread of its own, a few frames ahead.</param>
    /// <param name="begin">Starts work that goes on elsewhere, as <see cref="Augmenter.Begin"/> does.</param>
    /// <param name="finish">Waits for that work; null if there is none.</param>
    /// <param name="sink">Written on a thread of its own; null if the frames are not wanted.</param>
    /// <param name="cancellation">Stops the run with an <see cref="OperationCanceledException"/>.</param>
    /// <returns>The number of frames.</returns>
    public static int RunInSteps(
        FrameSource source, Action<Frame> begin, Action<Frame>? finish, FrameSink? sink,
        CancellationToken cancellation = default)
    {
        var ring = new Ring();
        using CancellationTokenRegistration registration =
            cancellation.Register(() => ring.Fail(new OperationCanceledException(cancellation)));
        Thread reader = Start("Overlens reader", () => ring.Serve(Ring.Reading, source.Read));
        Thread writer = Start("Overlens writer", () => ring.Serve(Ring.Writing, (ref frame) =>
        {
            sink?.Write(frame!);
            return true;
        }));
        Frame? begun = null;
        ring.Serve(Ring.Processing, (ref frame) =>
        {
            if (begun is null)
                begin(frame!);
            if (finish is not null && (begun = ring.NextToProcess()) is not null)
                begin(begun);
            finish?.Invoke(frame!);
            return true;
        });

        // After a failure either may be stuck on a pipe that only disposing its source or sink will break.
        while (!writer.Join(Ring.Patience) && !ring.HasFailed)
        {
        }

        return ring.Finish(releaseFrames: reader.Join(Ring.Patience) && !writer.IsAlive);
    }

    private static Thread Start(string name, ThreadStart work)
    {
        var thread = new Thread(work) { Name = name, IsBackground = true };
        thread.Start();
        return thread;
    }

    /// <summary>A few frames that go round from stage to stage.</summary>
    private sealed class Ring
    {
        public const int Reading = 0, Processing = 1, Writing = 2;

        public static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(500);

        // One for each stage, and one to even out their pace.
        private readonly Frame?[] _frames = new Frame?[4];
        private readonly int[] _done = new int[3];
        private int _depth = 1;
        private int _total = int.MaxValue;
        private volatile ExceptionDispatchInfo? _failure;

        public delegate bool Step(ref Frame? frame);

        public bool HasFailed => _failure is not null;

        public void Serve(int stage, Step step)
        {
            try
            {
                while (WaitForTurn(stage))
                {
                    bool more = step(ref _frames[_done[stage] % _depth]);
                    lock (_done)
                    {
                        if (more && _done[Reading] == 0)
                            _depth = DepthFor(_frames[0]!);
                        if (more)
                            _done[stage]++;
                        else
                            _total = _done[stage];
                        Monitor.PulseAll(_done);
                    }
                }
            }
            catch (Exception error)
            {
                Fail(error);
            }
        }

        /// <summary>The frame after the one that is being processed, if it has been read.</summary>
        public Frame? NextToProcess()
        {
            lock (_done)
                return _done[Processing] + 1 < _done[Reading] ? _frames[(_done[Processing] + 1) % _depth] : null;
        }

        public void Fail(Exception error)
        {
            lock (_done)
            {
                _failure ??= ExceptionDispatchInfo.Capture(error);
                Monitor.PulseAll(_done);
            }
        }

        public int Finish(bool releaseFrames)
        {
            foreach (Frame? frame in releaseFrames ? _frames : [])
                frame?.Dispose();
            _failure?.Throw();
            return _total;
        }

        /// <summary>Fewer frames go round where they would take over a quarter of the memory.</summary>
        private int DepthFor(Frame frame) => (int)Math.Clamp(
            GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4 / Math.Max(1, frame.Packed.Length), 1, _frames.Length);

        private bool WaitForTurn(int stage)
        {
            lock (_done)
            {
                while (_failure is null && _done[stage] < _total)
                {
                    if (_done[stage] < (stage == Reading ? _done[Writing] + _depth : _done[stage - 1]))
                        return true;
                    Monitor.Wait(_done);
                }

                return false;
            }
        }
    }
}
