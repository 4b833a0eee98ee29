using Overlens.Imaging;
using Overlens.Media.Pictures;

namespace Overlens.Media.Comics;

/// <summary>
/// A comic's picture, compressed while it waits for its page, and its width over its height as shown.
/// </summary>
internal sealed record Panel(byte[] Png, double Aspect)
{
    public static Panel Of(Frame frame)
    {
        using var stream = new MemoryStream();
        using var encoder = new PictureEncoder(".png");
        encoder.Write(frame, stream, "a panel");
        return new(stream.ToArray(), frame.PixelAspect * frame.Width / frame.Height);
    }
}
