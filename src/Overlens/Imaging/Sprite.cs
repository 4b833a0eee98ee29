using System.Runtime.InteropServices;
using Overlens.Simd;

namespace Overlens.Imaging;

/// <summary>A picture to lay over frames.</summary>
/// <param name="rgba">Rows of bytes R, G, B, A without padding, the colour premultiplied by the opacity.</param>
/// <param name="width">Pixels in a row.</param>
internal readonly ref struct Sprite(ReadOnlySpan<byte> rgba, int width)
{
    /// <summary>Pixels of a row that are blended, or passed over as empty, in one go.</summary>
    private const int Piece = 4 * PixelRows.Step;

    private readonly ReadOnlySpan<int> _pixels = MemoryMarshal.Cast<byte, int>(rgba);

    public ReadOnlySpan<byte> Rgba => MemoryMarshal.AsBytes(_pixels);

    public int Width => width;

    /// <summary>
    /// Blends it onto a frame of any format with its top left pixel at the given one, on or off the frame. Pixels
    /// that it does not cover keep every bit, except for chroma that they share with one that it does.
    /// </summary>
    public void BlendOnto(Frame frame, int left, int top)
    {
        if (_pixels.IsEmpty)
            return;
        var place = new PixelBox(left, top, left + width, top + _pixels.Length / width);
        if (!place.Intersect(new(0, 0, frame.Width, frame.Height)).IsEmpty)
            Dispatch.Run(new Blending(_pixels, place, frame));
    }

    private readonly unsafe ref struct Blending(ReadOnlySpan<int> pixels, PixelBox place, Frame frame) : IKernel
    {
        private readonly ReadOnlySpan<int> _pixels = pixels;

        [MethodImpl(Kernel)]
        public void Run<TWidth>()
            where TWidth : unmanaged
        {
            // Pixels that share chroma are read and written together, so the box grows to even bounds.
            PixelBox box = new PixelBox(place.Left & ~1, place.Top & ~1, (place.Right + 1) & ~1, place.Bottom)
                .Intersect(new(0, 0, frame.Width, frame.Height));
            var fromRgb = ColorTransform.FromRgb(frame.Format, frame.Encoding);
            using var pinned = new PinnedFrame(frame);
            int* over = stackalloc int[2 * Piece], under = stackalloc int[2 * Piece];
            for (int y = box.Top; y < box.Bottom; y += 2)
            {
                for (int x = box.Left; x < box.Right; x += Piece)
                {
                    int count = Math.Min(Piece, box.Right - x);
                    if (!(Fetch(x, y, new(over, Piece)) | Fetch(x, y + 1, new(over + Piece, Piece))))
                        continue;
                    for (int row = 0; row < Math.Min(2, frame.Height - y); row++)
                    {
                        PixelRows.Read<TWidth>(pinned, x, y + row, count, under + row * Piece);
                        BlendRow<TWidth>(under + row * Piece, over + row * Piece, count, fromRgb);
                    }

                    PixelRows.WritePair<TWidth>(pinned, x, y, count, under, under + Piece);
                }
            }
        }

        [MethodImpl(Kernel)]
        private static void BlendRow<TWidth>(int* under, int* over, int count, in ColorTransform fromRgb)
            where TWidth : unmanaged
        {
            var blender = new Blender<TWidth>(fromRgb);
            for (int x = 0; x < count; x += Wide<int, TWidth>.Count)
                blender.Cover(Wide<int, TWidth>.Load(under + x), Wide<int, TWidth>.Load(over + x)).Store(under + x);
        }

        /// <summary>Copies what lies over a piece of the frame's row, and tells whether there is anything.</summary>
        private bool Fetch(int x, int y, Span<int> piece)
        {
            piece.Clear();
            PixelBox part = place.Intersect(new(x, y, x + Piece, y + 1));
            if (part.IsEmpty)
                return false;
            _pixels.Slice((y - place.Top) * place.Width + part.Left - place.Left, part.Width)
                .CopyTo(piece[(part.Left - x)..]);
            return piece.ContainsAnyExcept(0);
        }
    }
}
