using System.Numerics;
using Overlens.Simd;

namespace Overlens.Styles.Filters;

/// <summary>
/// Grows the lines by a pixel. It goes by the mask, so what is merely black in the video stays as it is.
/// </summary>
internal readonly unsafe struct ThickenFilter : IFilter
{
    private readonly Vector3 _ink;

    public ThickenFilter(FilterOptions options) =>
        Parameters = [new(_ink = options.Color("color", default).ToVector(), 0)];

    public Vector4[] Parameters { get; }

    public string Name => "thicken";

    public int Radius => 1;

    public bool Spreads => true;

    public bool ReadsLines => true;

    public bool DrawsLines => true;

    [MethodImpl(Kernel)]
    public void Apply<TWidth>(in Rows rows)
        where TWidth : unmanaged
    {
        for (int x = 0; x < rows.Width; x += Wide<float, TWidth>.Count)
        {
            int at = Rows.Mask * rows.Pitch + x;
            Wide<float, TWidth> before = Rows.Load<TWidth>(rows[0] + at), grown = before;
            for (int y = -1; y <= 1; y++)
                grown = grown.Max(Rows.Load<TWidth>(rows[y] + at - 1)).Max(Rows.Load<TWidth>(rows[y] + at))
                    .Max(Rows.Load<TWidth>(rows[y] + at + 1));

            // Only the part of the pixel that is not line yet takes new ink.
            Vector3Wide<TWidth> color = rows.Color<TWidth>(rows[0] + x);
            rows.Put(x, (_ink * 255 - color).MulAdd((grown - before) / (255 - before).Max(1), color));
            Rows.Store(rows.Output + at, grown);
        }
    }
}
