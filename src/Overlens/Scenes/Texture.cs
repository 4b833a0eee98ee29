using Overlens.Imaging;
using Overlens.Simd;

namespace Overlens.Scenes;

/// <summary>A picture for a surface, with its reductions (mip maps).</summary>
public sealed class Texture
{
    /// <summary>Copies a picture of any format.</summary>
    public Texture(Frame picture)
        : this(picture.Width, picture.Height)
    {
        TextureLevel top = Levels[0];
        using (Frame? converted = picture.Format == PixelFormat.Rgba ? null : picture.ConvertTo(PixelFormat.Rgba))
        {
            for (int y = 0; y < top.Height; y++)
            {
                System.Runtime.InteropServices.MemoryMarshal.Cast<byte, uint>((converted ?? picture).Row(y))
                    .CopyTo(top.Row(y));
                HasAlpha |= top.Row(y).ContainsAnyInRange(0u, 0xFEFFFFFF);
            }
        }

        Changed();
    }

    /// <summary>A clear texture, to be filled through its first level.</summary>
    internal Texture(int width, int height, bool reduced = true)
    {
        int count = reduced ? 1 + int.Log2(Math.Max(width, height)) : 1;
        Levels = [.. Enumerable.Range(0, count)
            .Select(level => new TextureLevel(Math.Max(width >> level, 1), Math.Max(height >> level, 1)))];
    }

    /// <summary>The picture and its halvings, sized as OpenGL sizes them.</summary>
    internal TextureLevel[] Levels { get; }

    /// <summary>Whether any texel is less than opaque.</summary>
    internal bool HasAlpha { get; }

    /// <summary>Rises whenever the texels change, so that a copy on a GPU can follow.</summary>
    internal int Version { get; private set; }

    /// <summary>To be called after the first level was changed.</summary>
    internal void Changed()
    {
        for (int i = 0; i < Levels.Length; i++)
        {
            if (i > 0)
                Levels[i].Reduce(Levels[i - 1]);
            Levels[i].Wrap();
        }

        Touch();
    }

    /// <summary>To be called after all levels that are in use were changed, of a texture that doesn't repeat.</summary>
    internal void Touch() => Version++;
}

/// <summary>
/// Texels as bytes R, G, B, A, not premultiplied. One more column and row repeat the first, so that the four texels
/// around any point lie together.
/// </summary>
internal sealed class TextureLevel(int width, int height)
{
    public int Width => width;

    public int Height => height;

    public int Stride => width + 1;

    public uint[] Texels { get; } = GC.AllocateArray<uint>((width + 1) * (height + 1), pinned: true);

    public Span<uint> Row(int y) => Texels.AsSpan(y * Stride, width);

    /// <summary>The same memory as a frame, to draw on.</summary>
    public Frame AsFrame() => Frame.Wrap(
        width, height, PixelFormat.Rgba,
        Plane.FromPointer(
            System.Runtime.InteropServices.Marshal.UnsafeAddrOfPinnedArrayElement(Texels, 0),
            4 * Texels.Length, 4 * Stride));

    /// <summary>
    /// Multiplies the colours by their opacity, so that filtering mixes in nothing from clear texels.
    /// </summary>
    [MethodImpl(Kernel)]
    public void Premultiply()
    {
        foreach (ref uint texel in Texels.AsSpan())
        {
            if (texel >> 24 is > 0 and < 255 and var alpha)
                texel = alpha << 24 | ((texel & 0xFF00FF) * (alpha + 1) >> 8 & 0xFF00FF)
                    | ((texel & 0xFF00) * (alpha + 1) >> 8 & 0xFF00);
        }
    }

    public void Wrap()
    {
        for (int y = 0; y < height; y++)
            Texels[y * Stride + width] = Texels[y * Stride];
        Texels.AsSpan(0, Stride).CopyTo(Texels.AsSpan(height * Stride));
    }

    /// <summary>
    /// Fills this level with the means of 2×2 texels of the one before, taken evenly where its size is odd.
    /// </summary>
    [MethodImpl(Kernel)]
    public void Reduce(TextureLevel larger)
    {
        for (int y = 0; y < height; y++)
        {
            ReadOnlySpan<uint> above = larger.Texels.AsSpan(First(y, height, larger.Height) * larger.Stride);
            ReadOnlySpan<uint> below = above[larger.Stride..];
            Span<uint> row = Row(y);
            var halving = new Halving(above, below, larger.Width == 2 * width ? row[..(width & -16)] : default);
            Dispatch.Run(halving);
            for (int x = larger.Width == 2 * width ? width & -16 : 0; x < row.Length; x++)
            {
                int left = First(x, width, larger.Width);
                ulong mean = (Spread(above[left]) + Spread(above[left + 1]) + Spread(below[left])
                    + Spread(below[left + 1]) + 0x0002000200020002) >> 2;
                row[x] = (uint)(mean & 0x00FF00FF | mean >> 24 & 0xFF00FF00);
            }
        }

        static int First(int i, int count, int largerCount) =>
            largerCount == 2 * count ? 2 * i : 2 * i + (2 * i >= count ? 1 : 0);

        // Sixteen bits to each channel, so that four can be added at once.
        static ulong Spread(uint texel) => texel & 0x00FF00FF | (ulong)(texel & 0xFF00FF00) << 24;
    }

    private readonly unsafe ref struct Halving(
        ReadOnlySpan<uint> above, ReadOnlySpan<uint> below, Span<uint> row) : IKernel
    {
        private const uint EvenBytes = 0x00FF00FF;

        private readonly ReadOnlySpan<uint> _above = above, _below = below;
        private readonly Span<uint> _row = row;

        [MethodImpl(Kernel)]
        public void Run<TWidth>()
            where TWidth : unmanaged
        {
            int count = Wide<uint, TWidth>.Count;
            fixed (uint* above = _above, below = _below, row = _row)
            {
                for (int x = 0; x < _row.Length; x += count)
                {
                    Wide<uint, TWidth> even = 0x00020002, odd = even;
                    for (uint* pairs = above + 2 * x; pairs <= below + 2 * x; pairs += below - above)
                    {
                        Moves<TWidth>.Unzip(
                            Wide<uint, TWidth>.Load(pairs).Bits, Wide<uint, TWidth>.Load(pairs + count).Bits,
                            out TWidth a, out TWidth b);
                        Wide<uint, TWidth> left = new(a), right = new(b);
                        even += (left & EvenBytes) + (right & EvenBytes);
                        odd += ((left >> 8) & EvenBytes) + ((right >> 8) & EvenBytes);
                    }

                    (((even >> 2) & EvenBytes) | (odd << 6).AndNot(EvenBytes)).Store(row + x);
                }
            }
        }
    }
}
