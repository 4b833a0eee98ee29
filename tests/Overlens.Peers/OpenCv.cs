using OpenCvSharp;
using OpenCvSharp.Aruco;
using Overlens.Imaging;

namespace Overlens.Peers;

/// <summary>Carries pictures and names between Overlens and OpenCV.</summary>
public static class OpenCv
{
    /// <summary>The predefined dictionaries, in the order of OpenCV's enumeration.</summary>
    public static IReadOnlyList<string> DictionaryNames { get; } =
    [
        .. from side in Enumerable.Range(4, 4) from count in (int[])[50, 100, 250,
            1000] select $"DICT_{side}X{side}_{count}",
        "DICT_ARUCO_ORIGINAL", "DICT_APRILTAG_16h5", "DICT_APRILTAG_25h9", "DICT_APRILTAG_36h10", "DICT_APRILTAG_36h11",
        "DICT_ARUCO_MIP_36h12",
    ];

    public static Dictionary Dictionary(string name) =>
        CvAruco.GetPredefinedDictionary((PredefinedDictionaryType)DictionaryNames.ToList().IndexOf(name));

    /// <summary>A marker as OpenCV draws it, with its black border and no margin.</summary>
    public static Mat Draw(Dictionary dictionary, int id, int pixelsPerCell, int borderBits = 1)
    {
        var picture = new Mat();

        // OpenCvSharp doesn't keep this alive during the call, so a temporary could be finalised while in use.
        using OutputArray target = picture;
        dictionary.GenerateImageMarker(
            id, (dictionary.MarkerSize + 2 * borderBits) * pixelsPerCell, target, borderBits);
        return picture;
    }

    /// <summary>A copy of the frame's first plane, with <paramref name="channels"/> bytes a pixel.</summary>
    public static unsafe Mat ToMat(Frame frame, int channels = 1)
    {
        var mat = new Mat(frame.Height, frame.Width, MatType.CV_8UC(channels));
        for (int y = 0; y < frame.Height; y++)
            frame.Row(y).CopyTo(new Span<byte>((void*)mat.Ptr(y), frame.Width * channels));
        return mat;
    }

    /// <summary>A copy of a picture in a format of one plane.</summary>
    public static unsafe Frame ToFrame(Mat mat, PixelFormat format = PixelFormat.Gray8)
    {
        var frame = new Frame(mat.Width, mat.Height, format);
        for (int y = 0; y < frame.Height; y++)
            new Span<byte>((void*)mat.Ptr(y), frame.Row(y).Length).CopyTo(frame.Row(y));
        return frame;
    }
}
