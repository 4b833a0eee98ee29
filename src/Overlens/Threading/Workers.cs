using System.Runtime.ExceptionServices;

namespace Overlens.Threading;

/// <summary>
/// A fixed team of threads that shares out numbered pieces of work. Unlike <see cref="Parallel"/> it allocates
/// nothing per call, and with one thread it starts none. One caller at a time.
/// </summary>
internal sealed class Workers : IDisposable
{
    private readonly Thread?[] _threads;
    private readonly SemaphoreSlim _start = new(0);
    private readonly SemaphoreSlim _finished = new(0);
    private Action<int, int>? _work;
    private ExceptionDispatchInfo? _failure;
    private int _pieces;
    private int _next;
    private bool _disposed;

    /// <param name="threads">How many threads work, the caller's included; 0 for one a processor.</param>
    public Workers(int threads)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(threads);
        Count = threads == 0 ? Environment.ProcessorCount : Math.Min(threads, Environment.ProcessorCount);
        _threads = new Thread?[Count];
    }

    public int Count { get; }

    /// <summary>
    /// Calls <paramref name="work"/>(piece, worker) for each piece and returns when all are done. No two calls at
    /// once have the same worker, which is below <see cref="Count"/>, so it can index scratch memory.
    /// </summary>
    public void Run(int pieces, Action<int, int> work)
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        (_work, _pieces, _next, _failure) = (work, pieces, -1, null);
        int others = Math.Min(Count, pieces) - 1;
        if (others > 0)
        {
            StartThreads();
            _start.Release(others);
        }

        Drain(0);

        // A thread that has not woken by now has nothing left to do: take its call back rather than wait for it.
        while (others > 0 && _start.Wait(0))
            others--;
        for (; others > 0; others--)
            _finished.Wait();
        _failure?.Throw();
    }

    public void Dispose()
    {
        if (_disposed)
            return;
        _disposed = true;
        _start.Release(Count);
        foreach (Thread? thread in _threads)
            thread?.Join();
        _start.Dispose();
        _finished.Dispose();
    }

    private void StartThreads()
    {
        for (int worker = 1; worker < Count && _threads[worker] is null; worker++)
        {
            var thread = new Thread(Serve) { IsBackground = true, Name = "Overlens worker" };
            _threads[worker] = thread;
            thread.Start(worker);
        }
    }

    private void Serve(object? worker)
    {
        for (_start.Wait(); !_disposed; _start.Wait())
        {
            Drain((int)worker!);
            _finished.Release();
        }
    }

    private void Drain(int worker)
    {
        try
        {
            for (int piece; (piece = Interlocked.Increment(ref _next)) < _pieces;)
                _work!(piece, worker);
        }
        catch (Exception error)
        {
            _failure = ExceptionDispatchInfo.Capture(error);
        }
    }
}
