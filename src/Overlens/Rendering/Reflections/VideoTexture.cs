using Overlens.Imaging;
using Overlens.Scenes;
using Overlens.Simd;
using Overlens.Threading;

namespace Overlens.Rendering.Reflections;

/// <summary>A frame as a texture, whole or as a thumbnail. The texture is kept while frames keep their size.</summary>
internal sealed unsafe class VideoTexture
{
    /// <summary>Texels along a thumbnail's longer side, at most.</summary>
    private const int ThumbnailSide = 96;

    private const int RowsPerPiece = 64;

    private readonly PinnedBuffer<int> _row = new();
    private readonly Action<int, int> _copy;
    private PinnedFrame _frame;
    private PixelMapping? _toRgb;

    public VideoTexture() => _copy = (piece, _) => Dispatch.Run(new Copying(this, piece * RowsPerPiece));

    public TextureMap Map { get; private set; } = null!;

    /// <summary>The first level as a frame, to draw on.</summary>
    public Frame Canvas { get; private set; } = null!;

    /// <summary>Takes the frame into the first level.</summary>
    public void TakeWhole(Frame frame, Workers workers)
    {
        using PinnedFrame pinned = Begin(frame, frame.Width, frame.Height);
        workers.Run((frame.Height + RowsPerPiece - 1) / RowsPerPiece, _copy);
    }

    /// <summary>Takes means along a few rows, which is all that the light of a room needs.</summary>
    public void TakeThumbnail(Frame frame)
    {
        int step = (Math.Max(frame.Width, frame.Height) + ThumbnailSide - 1) / ThumbnailSide;
        using PinnedFrame pinned = Begin(frame, Math.Max(frame.Width / step, 1), Math.Max(frame.Height / step, 1));
        _row.Reserve(frame.Width + PixelRows.Step);
        Dispatch.Run(new Skimming(this));
    }

    /// <summary>Makes what was taken ready to be sampled, with nothing left of what is outside its lit area.</summary>
    public void Finish(in LitArea area)
    {
        area.Extend(Map.Texture.Levels[0]);
        Map.Texture.Changed();
    }

    /// <summary>Makes the first level clear.</summary>
    public void Clear(int width, int height)
    {
        Resize(width, height);
        Array.Clear(Map.Texture.Levels[0].Texels);
    }

    private void Resize(int width, int height)
    {
        if (Map?.Texture.Levels[0] is { } top && top.Width == width && top.Height == height)
            return;
        Map = new(new(width, height), Wrap.Clamp, Wrap.Clamp);
        Canvas = Map.Texture.Levels[0].AsFrame();
    }

    private PinnedFrame Begin(Frame frame, int width, int height)
    {
        Resize(width, height);
        _toRgb = frame.Format.IsYuv ? new(ColorTransform.FromRgb(frame.Format, frame.Encoding).Inverse()) : null;
        return _frame = new(frame);
    }

    private readonly struct Copying(VideoTexture owner, int top) : IKernel
    {
        [MethodImpl(Kernel)]
        [SkipLocalsInit]
        public void Run<TWidth>()
            where TWidth : unmanaged
        {
            const int Strip = 16 * PixelRows.Step;
            int* pixels = stackalloc int[Strip];
            TextureLevel level = owner.Map.Texture.Levels[0];
            for (int y = top; y < Math.Min(top + RowsPerPiece, level.Height); y++)
            {
                for (int x = 0; x < level.Width; x += Strip)
                {
                    int count = Math.Min(Strip, level.Width - x);
                    PixelRows.Read<TWidth>(owner._frame, x, y, count, pixels);
                    owner._toRgb?.Apply<TWidth>(pixels, pixels, count);
                    new Span<uint>(pixels, count).CopyTo(level.Row(y)[x..]);
                }
            }
        }
    }

    private readonly struct Skimming(VideoTexture owner) : IKernel
    {
        [MethodImpl(Kernel)]
        public void Run<TWidth>()
            where TWidth : unmanaged
        {
            TextureLevel level = owner.Map.Texture.Levels[0];
            (int width, int height) = (owner._frame.Width, owner._frame.Height);
            int* pixels = owner._row.Start;
            for (int y = 0; y < level.Height; y++)
            {
                PixelRows.Read<TWidth>(owner._frame, 0, (2 * y + 1) * height / (2 * level.Height), width, pixels);
                for (int x = 0; x < level.Width; x++)
                {
                    (int first, int end) = (x * width / level.Width, (x + 1) * width / level.Width);
                    Wide<int, Width128> sum = default;
                    for (int i = first; i < end; i++)
                        sum += new Wide<int, Width128>(Moves<Width128>.LoadBytes((byte*)(pixels + i)));
                    Moves<Width128>.StoreBytes(
                        sum.ToFloats().MulAdd(1f / (end - first), 0.5f).Truncate().Bits, (byte*)(pixels + x));
                }

                owner._toRgb?.Apply<TWidth>(pixels, pixels, level.Width);
                new Span<uint>(pixels, level.Width).CopyTo(level.Row(y));
            }
        }
    }
}
