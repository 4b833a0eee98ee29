namespace Overlens.Imaging;

/// <summary>
/// How far the real things of a frame are, from an RGB-D camera or a phone. It shows the same view as the frame, at
/// any size of the same shape.
/// </summary>
public sealed class DepthFrame
{
    /// <summary>The most pixels along a side.</summary>
    internal const int MaxSide = 8192;

    private readonly float[] _metres;

    /// <summary>Creates one in which nothing is known.</summary>
    public DepthFrame(int width, int height)
    {
        if (Math.Min(width, height) < 2 || Math.Max(width, height) > MaxSide)
            throw new ArgumentOutOfRangeException(nameof(width), $"The sides must be from 2 to {MaxSide}.");
        (Width, Height, _metres) = (width, height, new float[width * height]);
    }

    /// <summary>The width in pixels.</summary>
    public int Width { get; }

    /// <summary>The height in pixels.</summary>
    public int Height { get; }

    /// <summary>The distances along z, row by row. What is not above 0 is unknown.</summary>
    public Span<float> Metres => _metres;

    /// <summary>What errors call it.</summary>
    internal string? File { get; set; }
}
