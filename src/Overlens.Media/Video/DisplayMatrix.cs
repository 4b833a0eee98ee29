using System.Globalization;
using Overlens.Imaging;

namespace Overlens.Media.Video;

/// <summary>
/// A video's rotation flag, as ffprobe prints it: three rows, each an offset, a colon and three numbers. With a b at
/// the start of the first row and c d of the second, the stored point (x, y) is shown at (ax + cy, bx + dy).
/// </summary>
internal static class DisplayMatrix
{
    /// <summary>The tangent of half a degree: FFmpeg rounds the angle to whole degrees.</summary>
    private const double Tolerance = 0.0087;

    /// <summary>Null for any other angle than the quarter turns, and for text that is no matrix.</summary>
    public static PictureTurn? Turn(string text)
    {
        double[] numbers = [..
            from word in text.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries)
            where !word.EndsWith(':')
            select long.TryParse(word, CultureInfo.InvariantCulture, out long number) ? number : double.NaN];
        if (numbers is not [var a, var b, _, var c, var d, _, _, _, _])
            return null;
        return Math.Abs(b) <= Tolerance * Math.Abs(a) ? new(false, a < 0, d < 0)
            : Math.Abs(a) <= Tolerance * Math.Abs(b) ? new(true, c < 0, b < 0)
            : null;
    }
}
