namespace Overlens.Desktop;

/// <summary>Whether a device's renderers may still use the GPU. The first fault ends that for all of them.</summary>
/// <param name="device">The GPU's name.</param>
/// <param name="warn">Hears of the first fault.</param>
internal sealed class GpuTrust(string device, Action<string>? warn)
{
    /// <summary>What went wrong first, as one sentence; null while nothing has.</summary>
    public string? Fault { get; private set; }

    public bool Holds => Fault is null;

    /// <summary>
    /// A driver can fail in any way, down to a missing function, so only a wrong use of the renderer is not laid to it.
    /// </summary>
    public static bool MayBeTheDrivers(Exception error) => error is not ObjectDisposedException;

    /// <summary>Makes something on the GPU; null if that fails or is no longer tried.</summary>
    public T? Try<T>(Func<T> create)
        where T : class?
    {
        try
        {
            return Holds ? create() : null;
        }
        catch (Exception error) when (MayBeTheDrivers(error))
        {
            End(error.Message);
            return null;
        }
    }

    /// <summary>Keeps a message's first sentence: the rest is a compiler's log, or advice to do just this.</summary>
    public void End(string message)
    {
        if (!Holds)
            return;
        Fault = message.Split([". ", "\n"], StringSplitOptions.TrimEntries)[0].TrimEnd('.') + ".";
        warn?.Invoke($"The cpu renderer draws in place of {device}. {Fault}");
    }
}
