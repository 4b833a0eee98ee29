using System.Globalization;

namespace Overlens.Desktop;

/// <summary>A size and a rate that a camera offers.</summary>
public readonly struct CameraMode
{
    internal CameraMode(int width, int height, double rate, bool isCompressed = false) =>
        (Width, Height, Rate, IsCompressed) = (width, height, rate, isCompressed);

    /// <summary>The pictures' width.</summary>
    public int Width { get; }

    /// <summary>The pictures' height.</summary>
    public int Height { get; }

    /// <summary>Frames a second.</summary>
    public double Rate { get; }

    /// <summary>Whether the camera sends JPEG. It may offer the same size and rate both ways.</summary>
    public bool IsCompressed { get; }

    /// <summary>Words for a message, such as <c>1920x1080 at 30 a second</c>.</summary>
    public override string ToString() =>
        string.Create(CultureInfo.InvariantCulture, $"{Width}x{Height} at {Rate:0.##} a second");
}
