namespace Overlens.Media;

/// <summary>
/// A file needs FFmpeg, one of its codecs or a reader of HEIC, and that is not installed. The message names the file
/// and says how to install it.
/// </summary>
public sealed class FfmpegMissingException : IOException
{
    /// <summary>Creates the error from a message that is fit to show.</summary>
    public FfmpegMissingException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }
}
