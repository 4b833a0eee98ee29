using System.Numerics;
using Overlens.Simd;

namespace Overlens.Styles.Filters;

/// <summary>
/// Pen strokes for tone: the darker a pixel, the more layers of slightly wavering lines cross it, and the wider they
/// are. Earlier lines stay.
/// </summary>
internal readonly unsafe struct HatchFilter : IFilter
{
    /// <summary>
    /// Each layer's direction across its lines, the darkness at which it starts, and an offset along it.
    /// </summary>
    private static readonly Vector4[] Layers =
        [Layer(50, 0.22f, 0), Layer(-38, 0.48f, 0.3f), Layer(8, 0.66f, 0.7f), Layer(96, 0.8f, 0.1f)];

    /// <summary>Spacings: how far a line wavers, and over what length.</summary>
    private const float Waver = 0.22f, WaverLength = 11;

    /// <summary>A layer reaches its full width, as a share of the spacing, over this much darkness.</summary>
    private const float FullWidth = 0.26f, Onset = 0.25f;

    private readonly Pen _pen;
    private readonly float _spacing;

    public HatchFilter(FilterOptions options)
    {
        (_pen, _spacing) = (new(options), options.Pixels("spacing", 5, 3, 100));
        Parameters =
            [_pen.InkAndGround, new(_spacing, Waver, WaverLength, 0), new(FullWidth, Onset, 0, 0), .. Layers];
    }

    public Vector4[] Parameters { get; }

    public string Name => "hatch";

    public bool DrawsLines => true;

    public SidePicture? Side => _pen.Side;

    public bool ReadsLines => true;

    [MethodImpl(Kernel)]
    public void Apply<TWidth>(in Rows rows)
        where TWidth : unmanaged
    {
        float y = rows.Y / _spacing;
        for (int x = 0; x < rows.Width; x += Wide<float, TWidth>.Count)
        {
            Wide<float, TWidth> darkness = 1 - rows.Color<TWidth>(rows[0] + x).Dot(Rows.Luma / 255);
            Wide<float, TWidth> clear = 1 - Rows.Load<TWidth>(rows[0] + Rows.Mask * rows.Pitch + x) * (1 / 255f);
            Wide<float, TWidth> column = (Wide<float, TWidth>.Indices + x) * (1 / _spacing);
            foreach (Vector4 layer in Layers)
            {
                Wide<float, TWidth> across = column.MulAdd(layer.X, y * layer.Y + layer.W);
                Wide<float, TWidth> along = column.MulAdd(-layer.Y, y * layer.X);
                across = along.MulAdd(1 / WaverLength, across * 0.37f).Zigzag().Ease().MulAdd(Waver, across);
                Wide<float, TWidth> width = ((darkness - layer.Z) * (1 / Onset)).Clamp(0, 1) * (FullWidth * _spacing);
                clear *= 1 - ((width + 1) * 0.5f - across.Zigzag() * (_spacing / 2)).Clamp(0, width.Min(1));
            }

            (1 - clear).Store(rows.Scratch(0) + x);
        }

        _pen.Draw<TWidth>(rows);
    }

    private static Vector4 Layer(float degrees, float start, float offset) =>
        new(float.CosPi(degrees / 180), float.SinPi(degrees / 180), start, offset);
}
