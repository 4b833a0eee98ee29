using Overlens.Simd;

namespace Overlens.Imaging;

/// <summary>
/// Moves a row between a format's planes and whole pixels of 32 bits: R, G, B, A or Y, U, V, 255 from the lowest
/// byte up. Chroma is repeated on the way in and averaged on the way out, so there and back changes no bit.
/// Counts are whole multiples of <see cref="PixelRows.Step"/>.
/// </summary>
internal static unsafe class RowPacking<TWidth>
    where TWidth : unmanaged
{
    private const int Opaque = unchecked((int)0xFF000000);
    private const int EvenBytes = 0x00FF00FF;

    private static int Lanes => Wide<int, TWidth>.Count;

    [MethodImpl(Kernel)]
    public static void Unpack(PixelFormat format, byte* p0, byte* p1, byte* p2, int* pixels, int count)
    {
        switch (format)
        {
            case PixelFormat.Gray8:
                for (int x = 0; x < count; x += Lanes)
                    ((Bytes(p0 + x) * 0x010101) | Opaque).Store(pixels + x);
                break;
            case PixelFormat.I444:
                for (int x = 0; x < count; x += Lanes)
                    (Bytes(p0 + x) | (Bytes(p1 + x) << 8) | (Bytes(p2 + x) << 16) | Opaque).Store(pixels + x);
                break;
            case PixelFormat.Rgb24:
                for (int x = 0; x < count; x += Lanes)
                    (new Wide<int, TWidth>(Moves<TWidth>.LoadTriples(p0 + 3 * x)) | Opaque).Store(pixels + x);
                break;
            case PixelFormat.Rgba:
                Buffer.MemoryCopy(p0, pixels, 4L * count, 4L * count);
                break;
            case PixelFormat.Bgra:
                SwapRedAndBlue((int*)p0, pixels, count);
                break;
            case PixelFormat.Rgb565:
                Unpack565(p0, pixels, count);
                break;
            default:
                UnpackPairs(format, p0, p1, p2, pixels, count);
                break;
        }
    }

    /// <summary>
    /// Chroma is the mean of <paramref name="pixels"/> and <paramref name="partner"/>, the row that shares it.
    /// </summary>
    [MethodImpl(Kernel)]
    public static void Pack(PixelFormat format, byte* p0, byte* p1, byte* p2, int* pixels, int* partner, int count)
    {
        switch (format)
        {
            case PixelFormat.Gray8:
                PackChannel(pixels, 0, p0, count);
                break;
            case PixelFormat.I444:
                PackChannel(pixels, 0, p0, count);
                PackChannel(pixels, 1, p1, count);
                PackChannel(pixels, 2, p2, count);
                break;
            case PixelFormat.Rgb24:
                for (int x = 0; x < count; x += Lanes)
                    Moves<TWidth>.StoreTriples(Wide<int, TWidth>.Load(pixels + x).Bits, p0 + 3 * x);
                break;
            case PixelFormat.Rgba:
                Buffer.MemoryCopy(pixels, p0, 4L * count, 4L * count);
                break;
            case PixelFormat.Bgra:
                SwapRedAndBlue(pixels, (int*)p0, count);
                break;
            case PixelFormat.Rgb565:
                Pack565(pixels, p0, count);
                break;
            default:
                PackPairs(format, p0, p1, p2, pixels, partner, count);
                break;
        }
    }

    [MethodImpl(Inline)]
    private static Wide<int, TWidth> Bytes(byte* source) => new(Moves<TWidth>.LoadBytes(source));

    [MethodImpl(Inline)]
    private static Wide<int, TWidth> Words(byte* source) => new(Moves<TWidth>.LoadWords(source));

    [MethodImpl(Inline)]
    private static void PackChannel(int* pixels, int channel, byte* plane, int count)
    {
        for (int x = 0; x < count; x += Lanes)
            Moves<TWidth>.StoreBytes((Wide<int, TWidth>.Load(pixels + x) >> (8 * channel)).Bits, plane + x);
    }

    [MethodImpl(Kernel)]
    private static void SwapRedAndBlue(int* source, int* target, int count)
    {
        for (int x = 0; x < count; x += Lanes)
        {
            var pixel = Wide<int, TWidth>.Load(source + x);
            (pixel.AndNot(EvenBytes) | pixel.Byte(2) | (pixel.Byte(0) << 16)).Store(target + x);
        }
    }

    [MethodImpl(Kernel)]
    private static void Unpack565(byte* words, int* pixels, int count)
    {
        for (int x = 0; x < count; x += Lanes)
        {
            // Repeating the top bits below takes the largest value to 255.
            Wide<int, TWidth> word = Words(words + 2 * x);
            Wide<int, TWidth> r = ((word >> 11) * 33) >> 2, g = (((word >> 5) & 63) * 65) >> 4;
            Wide<int, TWidth> b = ((word & 31) * 33) >> 2;
            (r | (g << 8) | (b << 16) | Opaque).Store(pixels + x);
        }
    }

    [MethodImpl(Kernel)]
    private static void Pack565(int* pixels, byte* words, int count)
    {
        for (int x = 0; x < count; x += Lanes)
        {
            var pixel = Wide<int, TWidth>.Load(pixels + x);
            Wide<int, TWidth> word = (Requantize(pixel.Byte(0), 31) << 11) | (Requantize(pixel.Byte(1), 63) << 5)
                | Requantize(pixel.Byte(2), 31);
            Moves<TWidth>.StoreWords(word.Bits, words + 2 * x);
        }
    }

    /// <summary>value·top / 255, rounded; 257 / 65536 stands for the division.</summary>
    [MethodImpl(Inline)]
    private static Wide<int, TWidth> Requantize(Wide<int, TWidth> value, int top) =>
        (value * (top * 257) + 32896) >> 16;

    /// <summary>A lane holds the two pixels that share a chroma sample.</summary>
    [MethodImpl(Kernel)]
    private static void UnpackPairs(PixelFormat format, byte* p0, byte* p1, byte* p2, int* pixels, int count)
    {
        for (int x = 0; x < count; x += 2 * Lanes)
        {
            Wide<int, TWidth> left, right, u, v;
            if (format == PixelFormat.Yuyv)
            {
                var pair = Wide<int, TWidth>.Load((int*)(p0 + 2 * x));
                (left, u, right, v) = (pair.Byte(0), pair.Byte(1), pair.Byte(2), pair.Byte(3));
            }
            else
            {
                Wide<int, TWidth> lumas = Words(p0 + x);
                (left, right) = (lumas & 0xFF, lumas >> 8);
                if (format is PixelFormat.I420 or PixelFormat.I422)
                {
                    (u, v) = (Bytes(p1 + x / 2), Bytes(p2 + x / 2));
                }
                else
                {
                    Wide<int, TWidth> both = Words(p1 + x);
                    (u, v) = format == PixelFormat.Nv12 ? (both & 0xFF, both >> 8) : (both >> 8, both & 0xFF);
                }
            }

            Wide<int, TWidth> shared = (u << 8) | (v << 16) | Opaque;
            Moves<TWidth>.Zip((left | shared).Bits, (right | shared).Bits, out TWidth first, out TWidth second);
            new Wide<int, TWidth>(first).Store(pixels + x);
            new Wide<int, TWidth>(second).Store(pixels + x + Lanes);
        }
    }

    [MethodImpl(Kernel)]
    private static void PackPairs(
        PixelFormat format, byte* p0, byte* p1, byte* p2, int* pixels, int* partner, int count)
    {
        for (int x = 0; x < count; x += 2 * Lanes)
        {
            LoadPairs(pixels + x, out Wide<int, TWidth> left, out Wide<int, TWidth> right);
            LoadPairs(partner + x, out Wide<int, TWidth> left2, out Wide<int, TWidth> right2);
            Wide<int, TWidth> u = (left.Byte(1) + right.Byte(1) + left2.Byte(1) + right2.Byte(1) + 2) >> 2;
            Wide<int, TWidth> v = (left.Byte(2) + right.Byte(2) + left2.Byte(2) + right2.Byte(2) + 2) >> 2;
            if (format == PixelFormat.Yuyv)
            {
                (left.Byte(0) | (u << 8) | (right.Byte(0) << 16) | (v << 24)).Store((int*)(p0 + 2 * x));
                continue;
            }

            Moves<TWidth>.StoreWords((left.Byte(0) | (right << 8)).Bits, p0 + x);
            if (format is PixelFormat.I420 or PixelFormat.I422)
            {
                Moves<TWidth>.StoreBytes(u.Bits, p1 + x / 2);
                Moves<TWidth>.StoreBytes(v.Bits, p2 + x / 2);
            }
            else
            {
                Moves<TWidth>.StoreWords((format == PixelFormat.Nv12 ? u | (v << 8) : v | (u << 8)).Bits, p1 + x);
            }
        }
    }

    [MethodImpl(Inline)]
    private static void LoadPairs(int* pixels, out Wide<int, TWidth> left, out Wide<int, TWidth> right)
    {
        Moves<TWidth>.Unzip(
            Wide<int, TWidth>.Load(pixels).Bits, Wide<int, TWidth>.Load(pixels + Lanes).Bits, out TWidth even,
            out TWidth odd);
        (left, right) = (new(even), new(odd));
    }
}
