using Overlens.Imaging;
using Overlens.Simd;

namespace Overlens.Tracking.Search;

/// <summary>Where between the darkest and the brightest pixel nearby a pixel starts to count as dark.</summary>
internal enum Cut
{
    /// <summary>Halfway, where an edge really is.</summary>
    Middle,

    /// <summary>
    /// A quarter of the way, or a seventh where black is very dark, and only where the contrast is high. It keeps a
    /// white margin white when it is thin or in shadow, which at halfway joins the marker to its surroundings.
    /// </summary>
    Low,
}

/// <summary>
/// Marks the dark pixels of a picture, judged by the extremes of the 3×3 tiles of 4×4 pixels around each. Where those
/// differ little nothing is dark, so plain and finely textured ground costs the later stages nothing.
/// </summary>
internal sealed unsafe class Threshold
{
    public const int Tile = 4;

    /// <summary>Narrower pictures are padded: a row is read a register at a time.</summary>
    public const int MinWidth = Dispatch.MaxBytes;

    /// <summary>Grey levels: less than this is sensor noise in any picture.</summary>
    private const int NoiseContrast = 12;

    /// <summary>
    /// An edge has to stand out from the texture of its row of tiles by this factor, or else be strong.
    /// </summary>
    private const int OverTexture = 4;

    private readonly PinnedBuffer<byte> _scratch = new(), _widened = new();

    /// <summary>
    /// Fills the mask's rows from <paramref name="top"/>, a multiple of the tile, to before <paramref name="bottom"/>.
    /// </summary>
    public void Apply(LumaView picture, Cut cut, BitMask mask, int top, int bottom)
    {
        LumaView wide = picture.Width < MinWidth ? Widen(picture) : picture;
        int pitch = wide.Width / Tile + 2 * Dispatch.MaxBytes;
        Dispatch.Run(new Band(wide, cut, mask, top, bottom, _scratch.Reserve((8 + 2 * Tile) * pitch), pitch));
        for (int y = top; y < bottom && picture.Width < MinWidth; y++)
            *mask.Row(y) &= (1UL << picture.Width) - 1;
    }

    private LumaView Widen(LumaView picture)
    {
        var wide = new LumaView(_widened.Reserve(MinWidth * picture.Height), MinWidth, picture.Height, MinWidth);
        for (int y = 0; y < picture.Height; y++)
        {
            new Span<byte>(wide.Row(y), MinWidth).Fill(picture.Row(y)[picture.Width - 1]);
            Unsafe.CopyBlockUnaligned(wide.Row(y), picture.Row(y), (uint)picture.Width);
        }

        return wide;
    }

    private readonly struct Band(
        LumaView picture, Cut cut, BitMask mask, int top, int bottom, byte* scratch, int pitch) : IKernel
    {
        private int Columns => picture.Width / Tile;

        /// <summary>What counts as dark: a row by tile, then the same by pixel.</summary>
        private byte* Levels => scratch + 6 * pitch;

        /// <summary>What counts as a steep fall in brightness, likewise.</summary>
        private byte* Falls => Levels + (1 + Tile) * pitch;

        [MethodImpl(Kernel)]
        public void Run<TWidth>()
            where TWidth : unmanaged
        {
            int first = top / Tile;
            FindExtremes<TWidth>(first - 1);
            FindExtremes<TWidth>(first);
            for (int row = first; row * Tile < bottom; row++)
            {
                FindExtremes<TWidth>(row + 1);
                ChooseLevels<TWidth>(row);
                for (int y = row * Tile; y < Math.Min(bottom, (row + 1) * Tile); y++)
                    Compare<TWidth>(y);
                if ((row + 1) * Tile <= bottom)
                    MarkFalls<TWidth>(row);
            }
        }

        /// <summary>The minima of a row of tiles, in a ring of three. The maxima follow a pitch later.</summary>
        private byte* Minima(int row) => scratch + (row + 3) % 3 * 2 * pitch + 1;

        [MethodImpl(Kernel)]
        private void FindExtremes<TWidth>(int row)
            where TWidth : unmanaged
        {
            byte* minima = Minima(row), maxima = minima + pitch;
            byte* pixels = picture.Row(Math.Clamp(row * Tile, 0, picture.Height - Tile));
            int step = Wide<byte, TWidth>.Count, columns = Columns, last = columns * Tile - step;
            int stride = picture.Stride;
            for (int next = 0; next < last + step; next += step)
            {
                int x = Math.Min(next, last);
                Wide<byte, TWidth> a = Wide<byte, TWidth>.Load(pixels + x);
                Wide<byte, TWidth> b = Wide<byte, TWidth>.Load(pixels + x + stride);
                Wide<byte, TWidth> c = Wide<byte, TWidth>.Load(pixels + x + 2 * stride);
                Wide<byte, TWidth> d = Wide<byte, TWidth>.Load(pixels + x + 3 * stride);
                Wide<byte, TWidth> low = a.Min(b).Min(c.Min(d)), high = a.Max(b).Max(c.Max(d));
                (low, high) = (low.Min(Down(low, 16)), high.Max(Down(high, 16)));
                Moves<TWidth>.StoreBytes(low.Min(Down(low, 8)).Bits, minima + (x >> 2));
                Moves<TWidth>.StoreBytes(high.Max(Down(high, 8)).Bits, maxima + (x >> 2));
            }

            // Tiles beyond the ends must win no comparison.
            minima[-1] = byte.MaxValue;
            maxima[-1] = 0;
            ((Wide<byte, TWidth>)byte.MaxValue).Store(minima + columns);
            default(Wide<byte, TWidth>).Store(maxima + columns);
        }

        [MethodImpl(Kernel)]
        private void ChooseLevels<TWidth>(int row)
            where TWidth : unmanaged
        {
            int columns = Columns, step = Wide<byte, TWidth>.Count;
            Wide<byte, TWidth> aboveTexture = (byte)Math.Min(OverTexture * MeanContrast<TWidth>(row), byte.MaxValue);
            for (int x = 0; x < columns; x += step)
            {
                Wide<byte, TWidth> low = byte.MaxValue, high = default;
                for (byte* tiles = scratch + 1 + x; tiles < scratch + 6 * pitch; tiles += 2 * pitch)
                {
                    for (int beside = -1; beside <= 1; beside++)
                    {
                        low = low.Min(Wide<byte, TWidth>.Load(tiles + beside));
                        high = high.Max(Wide<byte, TWidth>.Load(tiles + pitch + beside));
                    }
                }

                // Strong means that black is at most half of white, as on any print in fair light.
                Wide<byte, TWidth> contrast = high - low, strong = high >> 1, twice = low.AddSaturate(low);
                Wide<byte, TWidth> lowCut =
                    low + twice.AddSaturate(twice).Clamp((contrast >> 3) + (contrast >> 6), contrast >> 2);
                Wide<byte, TWidth> level = cut == Cut.Middle
                    ? (low + (contrast >> 1)) & (contrast >= strong.Min(aboveTexture).Max(NoiseContrast))
                    : lowCut & (contrast >= (strong + (high >> 3)).Max(2 * NoiseContrast));
                level.Store(Levels + x);
                (contrast >> 2).Store(Falls + x);
            }

            SpreadToPixels<TWidth>(Levels);
            SpreadToPixels<TWidth>(Falls);
        }

        [MethodImpl(Inline)]
        private void SpreadToPixels<TWidth>(byte* tiles)
            where TWidth : unmanaged
        {
            tiles[Columns] = tiles[Columns - 1];
            for (int x = 0, columns = Columns; x <= columns; x += Wide<int, TWidth>.Count)
                (new Wide<int, TWidth>(Moves<TWidth>.LoadBytes(tiles + x)) * 0x01010101)
                    .Store((int*)(tiles + pitch) + x);
        }

        [MethodImpl(Inline)]
        private int MeanContrast<TWidth>(int row)
            where TWidth : unmanaged
        {
            Wide<int, TWidth> sum = default;
            byte* minima = Minima(row);
            for (int x = 0; x < Columns; x += Wide<byte, TWidth>.Count)
            {
                var four = Wide<byte, TWidth>.Load(minima + pitch + x)
                    .SubtractSaturate(Wide<byte, TWidth>.Load(minima + x)).As<int>();
                sum += four.Byte(0) + four.Byte(1) + four.Byte(2) + four.Byte(3);
            }

            return sum.Sum() / Columns;
        }

        [MethodImpl(Inline)]
        private void Compare<TWidth>(int y)
            where TWidth : unmanaged
        {
            byte* pixels = picture.Row(y), levels = Levels + pitch, bits = (byte*)mask.Row(y);
            int step = Wide<byte, TWidth>.Count, last = picture.Width - step;
            for (int next = 0; next < last + step; next += step)
            {
                int x = Math.Min(next, last);
                StoreBits(
                    Wide<byte, TWidth>.Load(pixels + x) < Wide<byte, TWidth>.Load(levels + x), bits, next, next - x);
            }
        }

        /// <summary>
        /// Marks where the last row of a tile falls steeply from the left, as it does at a marker and not at a blotch.
        /// </summary>
        [MethodImpl(Inline)]
        private void MarkFalls<TWidth>(int row)
            where TWidth : unmanaged
        {
            byte* pixels = picture.Row((row + 1) * Tile - 1), falls = Falls + pitch, bits = (byte*)mask.Seeds(row);
            int step = Wide<byte, TWidth>.Count, last = picture.Width - step;
            for (int next = 0; next < last + step; next += step)
            {
                int x = Math.Min(next, last);
                Wide<byte, TWidth> left =
                    Wide<byte, TWidth>.Load(pixels + x - 2).Max(Wide<byte, TWidth>.Load(pixels + x - 3));
                Wide<byte, TWidth> fall = left.SubtractSaturate(Wide<byte, TWidth>.Load(pixels + x));
                StoreBits(fall > Wide<byte, TWidth>.Load(falls + x), bits, next, next - x);
            }
        }

        [MethodImpl(Inline)]
        private static void StoreBits<TWidth>(Wide<byte, TWidth> mask, byte* row, int x, int skipped)
            where TWidth : unmanaged
        {
            ulong bits = mask.MaskBits() >> skipped;
            if (sizeof(TWidth) == 64)
                *(ulong*)(row + (x >> 3)) = bits;
            else if (sizeof(TWidth) == 32)
                *(uint*)(row + (x >> 3)) = (uint)bits;
            else
                *(ushort*)(row + (x >> 3)) = (ushort)bits;
        }

        /// <summary>Brings the upper bytes of each tile down beside its first.</summary>
        [MethodImpl(Inline)]
        private static Wide<byte, TWidth> Down<TWidth>(Wide<byte, TWidth> pixels, int bits)
            where TWidth : unmanaged => (pixels.As<uint>() >> bits).As<byte>();
    }
}
