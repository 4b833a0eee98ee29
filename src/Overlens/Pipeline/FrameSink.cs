using Overlens.Imaging;

namespace Overlens.Pipeline;

/// <summary>
/// Takes frames. What it makes appears whole on <see cref="Complete"/>; disposing it before leaves nothing.
/// </summary>
public abstract class FrameSink : IDisposable
{
    /// <summary>Adds a frame of any format. The caller may use the frame again afterwards.</summary>
    public abstract void Write(Frame frame);

    /// <summary>Finishes the output and puts it in place.</summary>
    public abstract void Complete();

    /// <inheritdoc/>
    public void Dispose()
    {
        Dispose(true);
        GC.SuppressFinalize(this);
    }

    /// <summary>Lets go of the output, and removes it unless it was completed.</summary>
    protected virtual void Dispose(bool disposing)
    {
    }
}
