using Overlens.Imaging;
using Overlens.Markers;
using Overlens.Media.Pictures;

namespace Overlens.Media.Printing;

/// <summary>The pixels from which a tracked picture is printed.</summary>
internal static class PicturePrint
{
    /// <summary>A picture is reduced by a whole factor, so this leaves 300 to 600 an inch.</summary>
    private const double MostPixelsPerMillimetre = 24;

    /// <summary>
    /// In colour from its file. Without one, and for a shape that needs a ground, as the tracker has it.
    /// </summary>
    public static Frame Of(FlatPicture picture, double millimetres)
    {
        if (picture is not { File: { } file, IsSilhouette: false })
        {
            byte[] gray = picture.Gray.Pixels.ToArray();
            gray.AsSpan().Replace(FlatPicture.Clear, byte.MaxValue);
            return Frame.Wrap(picture.Gray.View.Width, picture.Gray.View.Height, PixelFormat.Gray8, gray);
        }

        using Frame colored = ImageFile.Load(file);
        for (int y = 0; y < colored.Height && colored.Format == PixelFormat.Rgba; y++)
        {
            Span<byte> row = colored.Row(y);
            for (int i = 0; i < row.Length; i++)
                row[i] = (byte)~((byte)~row[i] * row[i | 3] / byte.MaxValue);
        }

        return Reduction.Of(colored, (int)(MostPixelsPerMillimetre * millimetres * Math.Max(picture.Aspect, 1)));
    }
}
