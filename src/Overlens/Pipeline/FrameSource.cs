using System.Collections;
using System.Diagnostics.CodeAnalysis;
using Overlens.Imaging;

namespace Overlens.Pipeline;

/// <summary>
/// Frames from a file or a device, read once. In a <c>foreach</c>, one frame's memory is used again for the next:
/// copy what you keep.
/// </summary>
public abstract class FrameSource : IEnumerable<Frame>, IDisposable
{
    /// <summary>Reads the next frame and sets its time.</summary>
    /// <param name="frame">
    /// Null, or a frame from an earlier call, to be filled again. If it has another shape than the new picture it is
    /// disposed and replaced. The caller disposes the last one.
    /// </param>
    /// <returns>False at the end.</returns>
    public abstract bool Read([NotNullWhen(true)] ref Frame? frame);

    /// <summary>
    /// The same frames, with grey ones as RGB so that what is drawn on them keeps its colours. This source stays the
    /// caller's to dispose.
    /// </summary>
    public FrameSource InColor() => new ColorFrames(this);

    /// <inheritdoc/>
    public IEnumerator<Frame> GetEnumerator()
    {
        Frame? frame = null;
        try
        {
            while (Read(ref frame))
                yield return frame;
        }
        finally
        {
            frame?.Dispose();
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <inheritdoc/>
    public void Dispose()
    {
        Dispose(true);
        GC.SuppressFinalize(this);
    }

    /// <summary>Closes the file or device.</summary>
    protected virtual void Dispose(bool disposing)
    {
    }
}
