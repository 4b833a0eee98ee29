using OpenCvSharp;
using Overlens.Imaging;
using Overlens.Peers;

namespace Overlens.Tests.Support;

/// <summary>Square pictures to track, made of shapes.</summary>
internal static class Artwork
{
    public const int Side = 320;

    public static Print Abstract(int seed)
    {
        using Mat picture = Shapes(seed, Side);
        return new(OpenCv.ToFrame(picture), 1);
    }

    /// <summary>One of a deck, whose cards share all but a window in the middle.</summary>
    public static Print Card(int number)
    {
        using Mat picture = Shapes(1000, Side), middle = Shapes(number, 130);
        middle.CopyTo(picture[new Rect(95, 95, 130, 130)]);
        return new(OpenCv.ToFrame(picture), 1);
    }

    /// <summary>Four like blades, and a bar beside one of them.</summary>
    public static Print Pinwheel()
    {
        using var picture = new Mat(Side, Side, MatType.CV_8U, Scalar.White);
        for (int turn = 0; turn < 4; turn++)
        {
            Cv2.FillPoly(
                picture, [[new(165, 150), new(175, 30), new(250, 60), new(205, 95), new(240, 125)]], Scalar.Black);
            Cv2.Rotate(picture, picture, RotateFlags.Rotate90Clockwise);
        }

        picture.Rectangle(new Rect(20, 20, 50, 25), Scalar.Black, -1);
        return new(OpenCv.ToFrame(picture), 1);
    }

    /// <summary>A print whose pixels outside a disc are transparent, and hold another picture.</summary>
    public static Frame Round(Print print)
    {
        Frame round = print.Painted(0, (x, y) => IsOutside(x, y) && (int)(12 * x) % 2 == (int)(9 * y) % 2)
            .Picture.ConvertTo(PixelFormat.Rgba);
        for (int i = 0; i < Side * Side; i++)
            round.Row(i / Side)[4 * (i % Side) + 3] =
                (byte)(IsOutside((i % Side + 0.5) / Side, (i / Side + 0.5) / Side) ? 0 : 255);
        return round;
    }

    public static bool IsOutside(double x, double y) => double.Hypot(x - 0.5, y - 0.5) > 0.4;

    private static Mat Shapes(int seed, int side)
    {
        (var picture, var random) = (new Mat(side, side, MatType.CV_8U, new Scalar(128)), new Random(seed));
        for (int i = 0; i < side * side / 300; i++)
        {
            Point at = new(random.Next(side), random.Next(side));
            Point Near() => at + new Point(random.Next(-35, 35), random.Next(-35, 35));
            Cv2.FillPoly(picture, [[at, Near(), Near()]], new Scalar(random.Next(256)), LineTypes.AntiAlias);
        }

        return picture;
    }
}
