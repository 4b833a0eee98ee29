using OpenCvSharp;
using Overlens.Markers;
using Overlens.Peers;

namespace Overlens.Tests.Support;

/// <summary>Pictures for pattern markers, and prints of ARToolKit's kinds of marker.</summary>
internal static class Motifs
{
    private const int Side = 320, Margin = 40;

    /// <summary>A bold black letter on a white square.</summary>
    public static Mat Letter(string letter)
    {
        var motif = new Mat(160, 160, MatType.CV_8U, Scalar.White);
        Cv2.PutText(motif, letter, new(22, 132), HersheyFonts.HersheySimplex, 5, Scalar.Black, 18, LineTypes.AntiAlias);
        return motif;
    }

    public static MarkerFamily Family(string name, Mat motif, int side = 16)
    {
        using Mat small = motif.Resize(new(side, side), 0, 0, InterpolationFlags.Area);
        return MarkerFamily.FromPattern(name, side, small.AsSpan<byte>());
    }

    /// <summary>The motif in a black frame that takes a share of the side at each end, with a white margin.</summary>
    public static Print Framed(Mat motif, double border = 0.25)
    {
        int frame = (int)Math.Round(border * Side);
        using Mat inner = motif.Resize(new(Side - 2 * frame, Side - 2 * frame), 0, 0, InterpolationFlags.Nearest);
        using Mat marker = inner.CopyMakeBorder(frame, frame, frame, frame, BorderTypes.Constant, Scalar.Black);
        using Mat padded = marker.CopyMakeBorder(Margin, Margin, Margin, Margin, BorderTypes.Constant, Scalar.White);
        return new(OpenCv.ToFrame(padded), (double)Side / padded.Width);
    }

    /// <summary>A matrix code, in which the set bits of <paramref name="flipped"/> are printed wrongly.</summary>
    public static Print Matrix(MarkerFamily family, int id, int flipped = 0)
    {
        int side = family.Layout.Span - 2, white = (int)((CodeFamily)family).Codes[id] ^ flipped;
        using var cells = new Mat(side, side, MatType.CV_8U);
        for (int i = 0; i < side * side; i++)
            cells.AsSpan<byte>()[^(i + 1)] = (byte)((white >> i & 1) * 255);
        return Framed(cells, family.Layout.Border);
    }
}
