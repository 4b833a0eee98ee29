namespace Overlens.OpenGL.Objects;

/// <summary>The GPU's copies of things, each made when it is first asked for and freed when it no longer is.</summary>
internal sealed class Cache<TKey, TCopy>(Func<TKey, TCopy> create) : IDisposable
    where TKey : class
    where TCopy : IDisposable
{
    /// <summary>Two seconds of video, so that a marker that is lost for a moment does not cost an upload.</summary>
    public const int IdleFrames = 60;

    private readonly Dictionary<TKey, (TCopy Copy, long LastUse)> _entries = new(ReferenceEqualityComparer.Instance);
    private long _frame;

    public TCopy this[TKey key] =>
        (_entries[key] = (_entries.TryGetValue(key, out var entry) ? entry.Copy : create(key), _frame)).Copy;

    /// <summary>To be called once a frame.</summary>
    public void Age() => Free(++_frame - IdleFrames);

    public void Dispose() => Free(long.MaxValue);

    private void Free(long usedBefore)
    {
        foreach ((TKey key, (TCopy copy, long lastUse)) in _entries)
        {
            if (lastUse < usedBefore && _entries.Remove(key))
                copy.Dispose();
        }
    }
}
