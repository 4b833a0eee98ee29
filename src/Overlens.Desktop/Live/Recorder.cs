using System.Collections.Concurrent;
using Overlens.Imaging;
using Overlens.Media.Video;
using Overlens.Pipeline;

namespace Overlens.Desktop;

/// <summary>
/// Writes frames that come at any times as a video of even rate, by repeating or leaving out some. It encodes on a
/// thread of its own and never makes the caller wait.
/// </summary>
internal sealed class Recorder : IDisposable
{
    public const int FrameRate = 30;

    /// <summary>Frames that may wait for the encoder, enough to bridge its start.</summary>
    private const int MostWaiting = 8;

    /// <summary>
    /// One frame fills at most a second, so that an encoder that is too slow can't fall behind for ever.
    /// </summary>
    private const int MostRepeats = FrameRate;

    private readonly BlockingCollection<(Frame Frame, int Repeats)> _waiting = [];
    private readonly ConcurrentQueue<Frame> _free = [];
    private readonly FrameSink _sink;
    private readonly Task _encoding;
    private double? _start;
    private long _filled;

    /// <param name="sink">An output at <see cref="FrameRate"/>. It is disposed with this.</param>
    /// <param name="like">A frame of the size and the format of all.</param>
    public Recorder(FrameSink sink, Frame like)
    {
        (_sink, Size) = (sink, (like.Width, like.Height));
        for (int i = 0; i < MostWaiting; i++)
            _free.Enqueue(new(like.Width, like.Height, like.Format));
        _encoding = Task.Factory.StartNew(Encode, default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    public (int Width, int Height) Size { get; }

    /// <summary>Whether it has ended by itself. <see cref="Complete"/> tells why.</summary>
    public bool HasEnded => _encoding.IsCompleted;

    /// <summary>Adds what is shown at a time in seconds.</summary>
    public void Add(Frame frame, double time)
    {
        long due = (long)Math.Round((time - (_start ??= time)) * FrameRate) + 1;
        if (due <= _filled || !_free.TryDequeue(out Frame? copy))
            return;
        frame.CopyTo(copy);
        _waiting.Add((copy, (int)Math.Min(due - _filled, MostRepeats)));
        _filled = due;
    }

    /// <summary>Waits for the encoder and puts the file in its place.</summary>
    public void Complete()
    {
        _waiting.CompleteAdding();
        _encoding.GetAwaiter().GetResult();
    }

    public void Dispose()
    {
        _waiting.CompleteAdding();
        Task.WaitAny(_encoding);
        foreach (Frame frame in _free.Concat(_waiting.Select(item => item.Frame)))
            frame.Dispose();
        _waiting.Dispose();
        _sink.Dispose();
    }

    private void Encode()
    {
        try
        {
            foreach ((Frame frame, int repeats) in _waiting.GetConsumingEnumerable())
            {
                for (int i = 0; i < repeats; i++)
                    _sink.Write(frame);
                _free.Enqueue(frame);
            }

            _sink.Complete();
        }
        catch (IOException) when (_sink is VideoSink video)
        {
            if (!video.KeepIfInterrupted())
                throw;
        }
    }
}
