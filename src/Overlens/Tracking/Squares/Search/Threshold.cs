using Overlens.Imaging;
using Overlens.Simd;

namespace Overlens.Tracking.Squares.Search;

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

    /// <summary>Grey levels: more than this is no sensor noise, and less than the second always is.</summary>
    private const int NoiseContrast = 12, LeastContrast = 4;

    /// <summary>Between those, an edge has to stand out from the noise of its row of tiles by this factor.</summary>
    private const int OverNoise = 2;

    /// <summary>
    /// An edge has to stand out from the texture of its row of tiles by this factor, or else be strong.
    /// </summary>
    private const int OverTexture = 4;

    private readonly PinnedBuffer<byte> _scratch = new(), _widened = new();

    /// <summary>
    /// Whether a frame's greys span so few levels that only noise can be told from an edge by its size.
    /// </summary>
    [MethodImpl(Kernel)]
    public static bool IsFaint(LumaView frame)
    {
        const int Samples = 24, FaintRange = 40;
        (int darkest, int lightest) = (byte.MaxValue, 0);
        for (int i = 0; i < Samples * Samples && lightest - darkest < FaintRange; i++)
        {
            byte value = frame.Row(i / Samples * frame.Height / Samples)[i % Samples * frame.Width / Samples];
            (darkest, lightest) = (Math.Min(darkest, value), Math.Max(lightest, value));
        }

        return lightest - darkest < FaintRange;
    }

    /// <summary>
    /// Fills the mask's rows from <paramref name="top"/>, a multiple of the tile, to before <paramref name="bottom"/>.
    /// The low cut follows the middle one on the same mask, and uses the levels that it chose.
    /// </summary>
    public void Apply(in SearchArea area, Cut cut, BitMask mask, int top, int bottom)
    {
        LumaView picture = area.Picture;
        LumaView wide = picture.Width < MinWidth ? Widen(picture) : picture;
        int pitch = wide.Width / Tile + 2 * Dispatch.MaxBytes;

        // Weak edges are left to the reductions, where they are fewer and stand out more from the noise.
        byte usual = (byte)(area.Scale > 1 ? 0 : NoiseContrast);
        byte* scratch = _scratch.Reserve((7 + 2 * Tile) * pitch);
        Dispatch.Run(new Band(wide, usual, area.IsFaint, cut, mask, top, bottom, scratch, pitch));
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
        LumaView picture, byte usual, bool faint, Cut cut, BitMask mask, int top, int bottom, byte* scratch,
        int pitch) : IKernel
    {
        private int Columns => picture.Width / Tile;

        /// <summary>What counts as dark in a row of tiles.</summary>
        private byte* Levels => scratch + 6 * pitch;

        /// <summary>The same for each of their pixels, and what counts as a steep fall there.</summary>
        private byte* LevelsByPixel => Levels + pitch;

        private byte* FallsByPixel => LevelsByPixel + Tile * pitch;

        [MethodImpl(Kernel)]
        public void Run<TWidth>()
            where TWidth : unmanaged
        {
            int first = top / Tile;
            if (cut == Cut.Middle)
            {
                FindExtremes<TWidth>(first - 1);
                FindExtremes<TWidth>(first);
            }

            for (int row = first; row * Tile < bottom; row++)
            {
                if (cut == Cut.Middle)
                {
                    FindExtremes<TWidth>(row + 1);
                    ChooseLevels<TWidth>(row);
                }

                SpreadToPixels<TWidth>(cut == Cut.Middle ? Levels : mask.LowLevels(row), LevelsByPixel);
                SpreadToPixels<TWidth>(mask.Falls(row), FallsByPixel);
                Compare<TWidth>(row);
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
            (int texture, int noise) = SumContrasts<TWidth>(row);
            Wide<byte, TWidth> aboveTexture =
                (byte)(faint ? 0 : Math.Clamp(OverTexture * (texture / columns), usual, byte.MaxValue));
            Wide<byte, TWidth> aboveNoise =
                (byte)Math.Clamp(OverNoise * noise / columns + 1, LeastContrast, NoiseContrast);
            byte* falls = mask.Falls(row), lowLevels = mask.LowLevels(row);
            for (int x = 0; x < columns; x += step)
            {
                Wide<byte, TWidth> low = byte.MaxValue, high = default, second = default, third = default;
                for (byte* tiles = scratch + 1 + x; tiles < scratch + 6 * pitch; tiles += 2 * pitch)
                {
                    for (int beside = -1; beside <= 1; beside++)
                    {
                        low = low.Min(Wide<byte, TWidth>.Load(tiles + beside));
                        Wide<byte, TWidth> own = Wide<byte, TWidth>.Load(tiles + pitch + beside);
                        (high, second, third) = (high.Max(own), second.Max(high.Min(own)), third.Max(second.Min(own)));
                    }
                }

                // Strong means that black is at most half of white, as on any print in fair light.
                Wide<byte, TWidth> contrast = high - low, strong = high >> 1, twice = low.AddSaturate(low);
                Wide<byte, TWidth> lowCut =
                    low + twice.AddSaturate(twice).Clamp((contrast >> 3) + (contrast >> 6), contrast >> 2);
                Wide<byte, TWidth> least = strong.Min(aboveTexture).Max(aboveNoise);

                // An edge is bright in three tiles or more, and a speck of gravel is not.
                Wide<byte, TWidth> middle = low + (contrast >> 1);
                (middle & (contrast >= least) & (third > middle)).Store(Levels + x);
                (lowCut & (contrast >= (strong + (high >> 3)).Max(2 * NoiseContrast))).Store(lowLevels + x);
                (contrast >> 2).Store(falls + x);
            }
        }

        [MethodImpl(Inline)]
        private void SpreadToPixels<TWidth>(byte* tiles, byte* target)
            where TWidth : unmanaged
        {
            tiles[Columns] = tiles[Columns - 1];
            int* pixels = (int*)target;
            for (int x = 0, columns = Columns; x <= columns; x += Wide<int, TWidth>.Count)
                (new Wide<int, TWidth>(Moves<TWidth>.LoadBytes(tiles + x)) * 0x01010101).Store(pixels + x);
        }

        /// <summary>
        /// Sums the tiles' contrasts, and the same with those of edges cut down to what noise can be.
        /// </summary>
        [MethodImpl(Inline)]
        private (int Texture, int Noise) SumContrasts<TWidth>(int row)
            where TWidth : unmanaged
        {
            Wide<int, TWidth> sum = default, noise = default;
            byte* minima = Minima(row);
            for (int x = 0; x < Columns; x += Wide<byte, TWidth>.Count)
            {
                Wide<byte, TWidth> contrast =
                    Wide<byte, TWidth>.Load(minima + pitch + x).SubtractSaturate(Wide<byte, TWidth>.Load(minima + x));
                Wide<int, TWidth> four = contrast.As<int>();
                sum += four.Byte(0) + four.Byte(1) + four.Byte(2) + four.Byte(3);
                noise += contrast.Min(NoiseContrast / OverNoise).As<int>() * 0x01010101 >> 24;
            }

            return (sum.Sum(), noise.Sum());
        }

        /// <summary>
        /// Marks the dark pixels of a row of tiles, and where its last row falls steeply from the left and through
        /// the level, as it does at a marker and not at a blotch or at the rim of a tile.
        /// </summary>
        [MethodImpl(Kernel)]
        private void Compare<TWidth>(int row)
            where TWidth : unmanaged
        {
            byte* pixels = picture.Row(row * Tile), bits = (byte*)mask.Row(row * Tile), seeds = (byte*)mask.Seeds(row);
            byte* levels = LevelsByPixel, falls = FallsByPixel;
            (nint stride, nint rowBytes) = (picture.Stride, 1 << (mask.RowShift - 3));
            int step =
                Wide<byte, TWidth>.Count, last = picture.Width - step, rows = Math.Min(Tile, bottom - row * Tile);
            for (int next = 0; next < last + step; next += step)
            {
                int x = Math.Min(next, last), skipped = next - x;
                Wide<byte, TWidth> level = Wide<byte, TWidth>.Load(levels + x);
                if (rows < Tile)
                {
                    for (int y = 0; y < rows; y++)
                    {
                        Wide<byte, TWidth> dark = Wide<byte, TWidth>.Load(pixels + y * stride + x) < level;
                        StoreBits(dark, bits + y * rowBytes, next, skipped);
                    }

                    continue;
                }

                Wide<byte, TWidth> a = default, b = default, c = default, d = default, steep = default;
                if (level.Equal(0).MaskBits() != ulong.MaxValue >> (64 - step))
                {
                    byte* lowest = pixels + 3 * stride + x;
                    Wide<byte, TWidth> own = Wide<byte, TWidth>.Load(lowest), fall = Wide<byte, TWidth>.Load(falls + x);
                    Wide<byte, TWidth> left =
                        Wide<byte, TWidth>.Load(lowest - 2).Max(Wide<byte, TWidth>.Load(lowest - 3));
                    steep = (left.SubtractSaturate(own) > fall) & (left.SubtractSaturate(level) > fall >> 1);
                    a = Wide<byte, TWidth>.Load(pixels + x) < level;
                    b = Wide<byte, TWidth>.Load(pixels + stride + x) < level;
                    (c, d) = (Wide<byte, TWidth>.Load(pixels + 2 * stride + x) < level, own < level);
                }

                StoreBits(a, bits, next, skipped);
                StoreBits(b, bits + rowBytes, next, skipped);
                StoreBits(c, bits + 2 * rowBytes, next, skipped);
                StoreBits(d, bits + 3 * rowBytes, next, skipped);
                StoreBits(steep, seeds, next, skipped);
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
