using Overlens.Imaging;

namespace Overlens.Scenes;

/// <summary>What scenes need from a graphics library. <c>Overlens.Media.SceneMedia</c> supplies it.</summary>
public interface ISceneMedia
{
    /// <summary>The picture in an image file's bytes. The caller disposes of it.</summary>
    /// <param name="bytes">The whole file.</param>
    /// <param name="name">What to call it in a message.</param>
    Frame Decode(ReadOnlyMemory<byte> bytes, string name);

    /// <summary>
    /// Text with a margin, white on black in <see cref="PixelFormat.Gray8"/>. The caller disposes of it.
    /// </summary>
    /// <param name="text">Lines, separated by line feeds.</param>
    /// <param name="size">The font's size in pixels, to be reduced if the result would be too large.</param>
    /// <param name="maxWidth">The most pixels across.</param>
    /// <param name="maxHeight">The most pixels down.</param>
    Frame DrawText(string text, double size, int maxWidth, int maxHeight);
}

/// <summary>Media that may give one pixel in a picture's place, for a scene that will be read again.</summary>
internal interface IDeferringMedia : ISceneMedia;
