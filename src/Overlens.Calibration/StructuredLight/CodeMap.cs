using Overlens.Geometry;

namespace Overlens.Calibration;

/// <summary>
/// For each pixel of a camera, the projector's pixel that lights it, to about one pixel; NaN where there is none.
/// </summary>
internal sealed class CodeMap(int width, int height)
{
    public int Width => width;

    public int Height => height;

    public float[] Columns { get; } = new float[width * height];

    public float[] Rows { get; } = new float[width * height];

    /// <summary>White minus black, in grey levels.</summary>
    public byte[] Contrast { get; } = new byte[width * height];

    public List<string> Warnings { get; } = [];

    public Vec2 this[int index]
    {
        [MethodImpl(Inline)]
        get => new(Columns[index], Rows[index]);
    }
}
