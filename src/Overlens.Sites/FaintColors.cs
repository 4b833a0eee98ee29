using System.Security.Cryptography;
using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Media;
using Overlens.Scenes;

namespace Overlens.Sites;

/// <summary>
/// A page gets a picture's pixels only through a canvas, which multiplies colours by their opacity and so loses the
/// faint ones. A material may still show them. So the site brings them in a second, opaque picture, which is black
/// elsewhere. WebGL would keep them, but is not in every browser's workers.
/// </summary>
/// <param name="keep">Takes the SHA-256 of a picture's file, and its second picture.</param>
internal sealed class FaintColors(Action<string, Frame> keep) : IDeferringMedia
{
    private readonly HashSet<string> _seen = [];

    /// <summary>Reads a scene as the page will, to meet every picture, those inside models too.</summary>
    /// <param name="text">The scene file's text.</param>
    /// <param name="folder">Where its paths start.</param>
    public void Find(string text, string folder) =>
        new SceneReader(new() { Media = this }, folder, [.. BuiltInTypes.Nodes])
            .Read(JsonSyntax.Parse(new(folder, "scene"), text, withLines: true));

    /// <summary>The scene that is read is never drawn, so it gets one pixel.</summary>
    public Frame Decode(ReadOnlyMemory<byte> bytes, string name)
    {
        string digest = Convert.ToHexStringLower(SHA256.HashData(bytes.Span));
        using Frame? colors = _seen.Add(digest) ? Of(bytes, name) : null;
        if (colors is not null)
            keep(digest, colors);
        return new(1, 1, PixelFormat.Rgba);
    }

    public Frame DrawText(string text, double size, int maxWidth, int maxHeight) => new(1, 1, PixelFormat.Gray8);

    /// <summary>Null if a canvas loses nothing.</summary>
    private static Frame? Of(ReadOnlyMemory<byte> bytes, string name)
    {
        using Frame? picture = Decoded(bytes, name);
        if (picture is not { Format: PixelFormat.Rgba })
            return null;
        Frame? colors = null;
        for (int y = 0; y < picture.Height; y++)
        {
            ReadOnlySpan<byte> row = picture.Row(y);
            for (int x = 0; x < picture.Width; x++)
            {
                ReadOnlySpan<byte> color = row.Slice(4 * x, 3);
                if (row[4 * x + 3] == byte.MaxValue || !color.ContainsAnyExcept((byte)0))
                    continue;
                colors ??= new(picture.Width, picture.Height, PixelFormat.Rgb24);
                color.CopyTo(colors.Row(y)[(3 * x)..]);
            }
        }

        return colors;
    }

    private static Frame? Decoded(ReadOnlyMemory<byte> bytes, string name)
    {
        try
        {
            return ImageFile.Decode(bytes, name);
        }
        catch (InputException)
        {
            // The scene was loaded with another decoder, or has warned already. The browser may know the format.
            return null;
        }
    }
}
