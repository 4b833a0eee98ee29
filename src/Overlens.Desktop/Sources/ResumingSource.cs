using System.Diagnostics.CodeAnalysis;
using Overlens.Imaging;
using Overlens.Pipeline;

namespace Overlens.Desktop;

/// <summary>A camera or a stream that is opened again whenever it fails. A read waits until it is back.</summary>
/// <param name="first">The source as it is open now. It is disposed with this.</param>
/// <param name="reopen">Opens it again, or throws while it is away.</param>
/// <param name="pause">The time between attempts.</param>
/// <param name="closing">Ends the frames.</param>
internal sealed class ResumingSource(
    FrameSource first, Func<FrameSource> reopen, TimeSpan pause, CancellationToken closing) : FrameSource
{
    private FrameSource? _source = first;
    private volatile string? _outage;

    /// <summary>Why no frames come, or null while they do. Any thread may ask.</summary>
    public string? Outage => _outage;

    public override bool Read([NotNullWhen(true)] ref Frame? frame)
    {
        while (!closing.IsCancellationRequested)
        {
            string cause = "The pictures have stopped.";
            try
            {
                if ((_source ??= reopen()).Read(ref frame))
                {
                    _outage = null;
                    return true;
                }
            }
            catch (Exception error) when (error is IOException or InputException)
            {
                cause = error.Message;
            }

            // The first cause stays, since later ones only say that it is still away.
            if (!closing.IsCancellationRequested)
                _outage ??= $"{cause} Waiting for it to come back.";
            _source?.Dispose();
            _source = null;
            Task.Delay(pause, closing).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        }

        return false;
    }

    protected override void Dispose(bool disposing)
    {
        _source?.Dispose();
        base.Dispose(disposing);
    }
}
