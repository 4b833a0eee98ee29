using Overlens.Imaging;

namespace Overlens.Scenes;

/// <summary>A picture for a surface, with its reductions (mip maps).</summary>
public sealed class Texture
{
    /// <summary>Copies a picture of any format.</summary>
    public Texture(Frame picture)
        : this(picture.Width, picture.Height)
    {
        TextureLevel top = Levels[0];
        using (Frame rgba = picture.ConvertTo(PixelFormat.Rgba))
        {
            for (int y = 0; y < top.Height; y++)
            {
                System.Runtime.InteropServices.MemoryMarshal.Cast<byte, uint>(rgba.Row(y)).CopyTo(top.Row(y));
                HasAlpha |= top.Row(y).ContainsAnyInRange(0u, 0xFEFFFFFF);
            }
        }

        Changed();
    }

    /// <summary>A clear texture, to be filled through its first level.</summary>
    internal Texture(int width, int height, bool reduced = true)
    {
        int count = reduced ? 1 + int.Log2(Math.Max(width, height)) : 1;
        Levels = [.. Enumerable.Range(0, count).Select(level => new TextureLevel(Math.Max(width >> level, 1), Math.Max(height >> level, 1)))];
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

        Version++;
    }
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

    public uint[] Texels { get; } = new uint[(width + 1) * (height + 1)];

    public Span<uint> Row(int y) => Texels.AsSpan(y * Stride, width);

    public void Wrap()
    {
        for (int y = 0; y < height; y++)
            Texels[y * Stride + width] = Texels[y * Stride];
        Texels.AsSpan(0, Stride).CopyTo(Texels.AsSpan(height * Stride));
    }

    /// <summary>Fills this level with the means of 2×2 texels of the one before, taken evenly where its size is odd.</summary>
    [MethodImpl(Kernel)]
    public void Reduce(TextureLevel larger)
    {
        for (int y = 0; y < height; y++)
        {
            ReadOnlySpan<uint> above = larger.Texels.AsSpan(First(y, height, larger.Height) * larger.Stride), below = above[larger.Stride..];
            Span<uint> row = Row(y);
            for (int x = 0; x < row.Length; x++)
            {
                int left = First(x, width, larger.Width);
                ulong mean = (Spread(above[left]) + Spread(above[left + 1]) + Spread(below[left]) + Spread(below[left + 1]) + 0x0002000200020002) >> 2;
                row[x] = (uint)(mean & 0x00FF00FF | mean >> 24 & 0xFF00FF00);
            }
        }

        static int First(int i, int count, int largerCount) => largerCount == 2 * count ? 2 * i : 2 * i + (2 * i >= count ? 1 : 0);

        // Sixteen bits to each channel, so that four can be added at once.
        static ulong Spread(uint texel) => texel & 0x00FF00FF | (ulong)(texel & 0xFF00FF00) << 24;
    }
}
