using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Simd;

namespace Overlens.Rendering.Software;

/// <summary>The colours drawn on one tile, premultiplied by their opacity, and their blending onto a frame.</summary>
internal sealed unsafe class Overlay
{
    private const int Width = RayMap.TileWidth, Plane = Width * RayMap.TileHeight;

    private readonly PinnedBuffer<float> _planes = new(4 * Plane);
    private readonly PinnedBuffer<int> _rows = new(2 * Width);

    public void Clear() => new Span<float>(_planes.Start, 4 * Plane).Clear();

    /// <summary>Sets the pixels of one register of a block.</summary>
    [MethodImpl(Inline)]
    public void Set<TWidth>(int block, int pixel, in Vector3Wide<TWidth> color, Wide<float, TWidth> opacity)
        where TWidth : unmanaged
    {
        (int x, int y) = TileSamples.Locate(block, pixel);
        float* first = _planes.Start + y * Width + x;
        Moves<TWidth>.StoreRowsOfFour(color.X.Bits, first, Width);
        Moves<TWidth>.StoreRowsOfFour(color.Y.Bits, first + Plane, Width);
        Moves<TWidth>.StoreRowsOfFour(color.Z.Bits, first + 2 * Plane, Width);
        Moves<TWidth>.StoreRowsOfFour(opacity.Bits, first + 3 * Plane, Width);
    }

    /// <summary>Sets the pixels of one register of a row.</summary>
    [MethodImpl(Inline)]
    public void SetRow<TWidth>(int x, int y, in Vector3Wide<TWidth> color, Wide<float, TWidth> opacity)
        where TWidth : unmanaged
    {
        color.Store(_planes.Start + y * Width + x, Plane);
        opacity.Store(_planes.Start + 3 * Plane + y * Width + x);
    }

    /// <summary>Writes it as bytes R, G, B and A.</summary>
    [MethodImpl(Kernel)]
    public void Pack<TWidth>(uint* pixels, int stride)
        where TWidth : unmanaged
    {
        for (int i = 0; i < Plane; i += Wide<float, TWidth>.Count)
        {
            Wide<int, TWidth> bytes = default;
            for (int plane = 3; plane >= 0; plane--)
                bytes = (bytes << 8) | Wide<float, TWidth>.Load(_planes.Start + plane * Plane + i).Clamp(0, 1)
                    .MulAdd(255, 0.5f).Truncate();
            bytes.Store((int*)pixels + i / Width * stride + i % Width);
        }
    }

    /// <summary>
    /// Blends the rows of those blocks that were drawn on over the tile whose top left pixel is given.
    /// </summary>
    [MethodImpl(Kernel)]
    public void BlendOnto<TWidth>(in PinnedFrame frame, in ColorTransform fromRgb, int left, int top, uint blocks)
        where TWidth : unmanaged
    {
        int count = Math.Min(Width, frame.Width - left), height = Math.Min(RayMap.TileHeight, frame.Height - top);
        for (int y = 0; y < height; y += 2)
        {
            if ((byte)(blocks >> (y / RayMap.Block * RayMap.BlocksAcross)) == 0)
                continue;
            for (int row = 0; row < Math.Min(2, height - y); row++)
            {
                PixelRows.Read<TWidth>(frame, left, top + y + row, count, _rows.Start + row * Width);
                BlendRow<TWidth>(_rows.Start + row * Width, _planes.Start + (y + row) * Width, fromRgb);
            }

            PixelRows.WritePair<TWidth>(frame, left, top + y, count, _rows.Start, _rows.Start + Width);
        }
    }

    [MethodImpl(Kernel)]
    private static void BlendRow<TWidth>(int* pixels, float* overlay, in ColorTransform fromRgb)
        where TWidth : unmanaged
    {
        var blender = new Blender<TWidth>(fromRgb);
        for (int x = 0; x < Width; x += Wide<float, TWidth>.Count)
        {
            var color = Vector3Wide<TWidth>.Load(overlay + x, Plane);
            var opacity = Wide<float, TWidth>.Load(overlay + 3 * Plane + x);
            blender.Cover(Wide<int, TWidth>.Load(pixels + x), color, opacity).Store(pixels + x);
        }
    }
}
