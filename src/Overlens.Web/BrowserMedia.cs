using System.Runtime.InteropServices;
using System.Runtime.InteropServices.JavaScript;
using Overlens.Imaging;
using Overlens.Scenes;

namespace Overlens.Web;

/// <summary>
/// Has the browser decode pictures and draw text, in media.js, so that no graphics library is downloaded.
/// </summary>
internal sealed partial class BrowserMedia : IDeferringMedia
{
    private const string Module = "media";

    /// <summary>
    /// A browser decodes only in the background. A picture that it hasn't seen yet is one pixel for now, and the worker
    /// loads the scene again when all are ready.
    /// </summary>
    public Frame Decode(ReadOnlyMemory<byte> bytes, string name)
    {
        var hash = new HashCode();
        hash.AddBytes(bytes.Span);
        using JSObject? image = Decoded(
            FormattableString.Invariant($"{bytes.Length} {hash.ToHashCode()}"), MemoryMarshal.AsMemory(bytes).Span);
        return ToFrame(
            image ?? throw new InputException($"This browser can't read the picture {name}. Save it as PNG or JPEG."));
    }

    public Frame DrawText(string text, double size, int maxWidth, int maxHeight)
    {
        using JSObject image = Lettered(text.ReplaceLineEndings("\n"), size, maxWidth, maxHeight);
        using Frame colored = ToFrame(image);
        return colored.ConvertTo(PixelFormat.Gray8);
    }

    private static Frame ToFrame(JSObject image)
    {
        var frame = new Frame(image.GetPropertyAsInt32("width"), image.GetPropertyAsInt32("height"), PixelFormat.Rgba);
        CopyPixels(image, frame.Packed.Span);
        return frame;
    }

    [JSImport("decoded", Module)]
    private static partial JSObject? Decoded(string key, [JSMarshalAs<JSType.MemoryView>] Span<byte> file);

    [JSImport("lettered", Module)]
    private static partial JSObject Lettered(string text, double size, int maxWidth, int maxHeight);

    [JSImport("copyPixels", Module)]
    private static partial void CopyPixels(JSObject image, [JSMarshalAs<JSType.MemoryView>] Span<byte> target);
}
