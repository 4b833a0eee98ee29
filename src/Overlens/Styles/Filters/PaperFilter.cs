using System.Numerics;
using Overlens.Simd;

namespace Overlens.Styles.Filters;

/// <summary>Multiplies the picture by the paper, as if it were painted on that.</summary>
internal readonly unsafe struct PaperFilter : IFilter
{
    private readonly float _strength;

    public PaperFilter(FilterOptions options) =>
        Parameters = [new(_strength = options.Number("strength", 1, 0, 4), 0, 0, 0)];

    public Vector4[] Parameters { get; }

    public string Name => "paper";

    public SidePicture Side => new SidePicture.Paper();

    [MethodImpl(Kernel)]
    public void Apply<TWidth>(in Rows rows)
        where TWidth : unmanaged
    {
        ushort* paper = rows.Side.Row(rows.Y);
        for (int x = 0; x < rows.Width; x += Wide<float, TWidth>.Count)
            rows.Put(
                x, rows.Color<TWidth>(rows[0] + x) * rows.Color<TWidth>(paper + x)
                    .MulAdd(_strength / 255, new Vector3(1 - _strength)));
    }
}
