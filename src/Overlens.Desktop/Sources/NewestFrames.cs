using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.ExceptionServices;
using Overlens.Imaging;
using Overlens.Pipeline;

namespace Overlens.Desktop;

/// <summary>
/// Makes a file or a stream behave as a camera does. It is read on a thread of its own, a frame that nobody took is
/// dropped, and frames are timed by when they are taken.
/// </summary>
internal sealed class NewestFrames : FrameSource
{
    /// <summary>A stream that sends nothing for so long is dead.</summary>
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(10);

    /// <summary>A read from a stalled pipe can't be broken off, so closing waits for it only this long.</summary>
    private static readonly TimeSpan LongestClosing = TimeSpan.FromSeconds(1);

    private readonly object _gate = new();
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly string _name;
    private readonly Thread _thread;
    private Frame? _newest;
    private bool _isFresh, _ended;
    private long _arrival;
    private ExceptionDispatchInfo? _failure;

    /// <param name="name">What to call it in a message.</param>
    /// <param name="source">The frames. It is disposed with this.</param>
    /// <param name="paced">Whether to hold each frame back until its time, as a file needs.</param>
    public NewestFrames(string name, FrameSource source, bool paced)
    {
        _name = name;
        _thread = new(() => Fetch(source, paced)) { IsBackground = true, Name = "Overlens live input" };
        _thread.Start();
    }

    /// <summary>Whether a read has found that no more frames will come.</summary>
    public bool IsOver { get; private set; }

    /// <summary>The stopwatch's timestamp of when the frame that was read last came from the source.</summary>
    public long Arrival { get; private set; }

    public override bool Read([NotNullWhen(true)] ref Frame? frame) => TryRead(ref frame, LongestSilence)
        || (IsOver
            ? false
            : throw new IOException($"No pictures come from {_name}. Check the program that sends them."));

    /// <summary>Reads a frame if one comes in time.</summary>
    public bool TryRead([NotNullWhen(true)] ref Frame? frame, TimeSpan patience)
    {
        lock (_gate)
        {
            while (!_isFresh && !_ended)
            {
                if (!Monitor.Wait(_gate, patience))
                    return false;
            }

            _failure?.Throw();
            (IsOver, Arrival) = (!_isFresh, _arrival);
            if (IsOver)
                return false;
            (frame, _newest, _isFresh) = (_newest!, frame, false);
            frame.Time = _clock.Elapsed.TotalSeconds;
            return true;
        }
    }

    protected override void Dispose(bool disposing)
    {
        lock (_gate)
        {
            _newest?.Dispose();
            (_newest, _isFresh, _ended) = (null, false, true);
            Monitor.PulseAll(_gate);
        }

        _thread.Join(LongestClosing);
        base.Dispose(disposing);
    }

    private void Fetch(FrameSource source, bool paced)
    {
        Frame? next = null;
        ExceptionDispatchInfo? failure = null;
        try
        {
            using (source)
            {
                while (source.Read(ref next) && Offer(ref next, paced ? next.Time : 0))
                {
                }
            }
        }
        catch (Exception error)
        {
            failure = ExceptionDispatchInfo.Capture(error);
        }

        next?.Dispose();
        lock (_gate)
        {
            (_ended, _failure) = (true, failure);
            Monitor.PulseAll(_gate);
        }
    }

    private bool Offer(ref Frame? frame, double time)
    {
        lock (_gate)
        {
            while (!_ended && time - _clock.Elapsed.TotalSeconds is > 0 and var early)
                Monitor.Wait(_gate, (int)Math.Ceiling(Math.Min(early, 1) * 1000));
            if (_ended)
                return false;
            (frame, _newest, _isFresh, _arrival) = (_newest, frame, true, Stopwatch.GetTimestamp());
            Monitor.PulseAll(_gate);
            return true;
        }
    }
}
