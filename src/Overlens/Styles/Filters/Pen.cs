using System.Numerics;
using Overlens.Simd;

namespace Overlens.Styles.Filters;

/// <summary>What lines are drawn on.</summary>
internal enum Ground
{
    Video,
    White,
    Paper,
}

/// <summary>
/// Draws a filter's lines in one colour. The filter's shader gets that colour and the ground as <c>p[0]</c>.
/// </summary>
internal readonly unsafe struct Pen(FilterOptions options)
{
    private readonly Ground _ground = (Ground)options.Choice("ground", "video", "white", "paper");
    private readonly Vector3 _ink = options.Color("color", default).ToVector();

    public SidePicture? Side => _ground == Ground.Paper ? new SidePicture.Paper() : null;

    public Vector4 InkAndGround => new(_ink, (int)_ground);

    /// <summary>Makes the row from the lines' coverage, which is in the first spare run.</summary>
    [MethodImpl(Kernel)]
    public void Draw<TWidth>(in Rows rows)
        where TWidth : unmanaged
    {
        ushort* ground = _ground == Ground.Paper ? rows.Side.Row(rows.Y) : rows[0];
        for (int x = 0; x < rows.Width; x += Wide<float, TWidth>.Count)
        {
            Vector3Wide<TWidth> under = _ground == Ground.White ? new Vector3(255) : rows.Color<TWidth>(ground + x);
            rows.PutLine(x, under, _ink, Wide<float, TWidth>.Load(rows.Scratch(0) + x));
        }
    }
}
