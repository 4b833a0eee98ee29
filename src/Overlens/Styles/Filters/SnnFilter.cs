using Overlens.Simd;

namespace Overlens.Styles.Filters;

/// <summary>
/// Symmetric nearest neighbour: of each of the four opposite pairs around a pixel, the one nearer to it by summed
/// absolute difference, or the pixel itself on a tie; then their mean. It flattens areas and keeps edges sharp.
/// </summary>
internal readonly unsafe struct SnnFilter : IFilter
{
    public string Name => "snn";

    public int Radius => 1;

    public bool Spreads => true;

    [MethodImpl(Kernel)]
    public void Apply<TWidth>(in Rows rows)
        where TWidth : unmanaged
    {
        short* above = (short*)rows[-1], own = (short*)rows[0], below = (short*)rows[1], output = (short*)rows.Output;
        nint pitch = rows.Pitch;
        for (nint x = 0; x < rows.Width; x += Wide<short, TWidth>.Count)
        {
            var center = new Pixel<TWidth>(own + x, pitch);
            Wide<short, TWidth> red = 2, green = 2, blue = 2;
            for (nint pair = -1; pair <= 2; pair++)
            {
                var a = new Pixel<TWidth>(pair == 2 ? own + x - 1 : above + x + pair, pitch);
                var b = new Pixel<TWidth>(pair == 2 ? own + x + 1 : below + x - pair, pitch);
                Wide<short, TWidth> toA = center.DistanceTo(a), toB = center.DistanceTo(b);
                red += (toA < toB).Select(a.Red, (toB < toA).Select(b.Red, center.Red));
                green += (toA < toB).Select(a.Green, (toB < toA).Select(b.Green, center.Green));
                blue += (toA < toB).Select(a.Blue, (toB < toA).Select(b.Blue, center.Blue));
            }

            (red >> 2).Store(output + x);
            (green >> 2).Store(output + pitch + x);
            (blue >> 2).Store(output + 2 * pitch + x);
        }
    }

    [method: MethodImpl(Inline)]
    private readonly struct Pixel<TWidth>(short* red, nint pitch)
        where TWidth : unmanaged
    {
        public readonly Wide<short, TWidth> Red = Wide<short, TWidth>.Load(red);
        public readonly Wide<short, TWidth> Green = Wide<short, TWidth>.Load(red + pitch);
        public readonly Wide<short, TWidth> Blue = Wide<short, TWidth>.Load(red + 2 * pitch);

        [MethodImpl(Inline)]
        public Wide<short, TWidth> DistanceTo(in Pixel<TWidth> other) =>
            (Red - other.Red).Abs() + (Green - other.Green).Abs() + (Blue - other.Blue).Abs();
    }
}
