namespace Overlens.Imaging;

/// <summary>How a frame's pixels lie in memory. Subsampled planes round their size up, so odd sizes work.</summary>
public enum PixelFormat
{
    /// <summary>One byte a pixel, 0 for black and 255 for white.</summary>
    Gray8,

    /// <summary>Planes Y, U and V; U and V at half the width and height.</summary>
    I420,

    /// <summary>A Y plane, then one of U, V pairs at half the width and height.</summary>
    Nv12,

    /// <summary>A Y plane, then one of V, U pairs at half the width and height.</summary>
    Nv21,

    /// <summary>Bytes Y, U, Y, V for each two pixels.</summary>
    Yuyv,

    /// <summary>Bytes R, G, B.</summary>
    Rgb24,

    /// <summary>Bytes R, G, B, A; the colour is not premultiplied.</summary>
    Rgba,

    /// <summary>Bytes B, G, R, A; the colour is not premultiplied.</summary>
    Bgra,

    /// <summary>A little-endian word: five bits of red at the top, six of green, five of blue.</summary>
    Rgb565,

    /// <summary>Planes Y, U and V; U and V at half the width.</summary>
    I422,

    /// <summary>Planes Y, U and V, all at full size.</summary>
    I444,
}
