using System.Numerics;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Rendering.Matching;
using Overlens.Simd;
using Overlens.Threading;

namespace Overlens.Rendering.Software;

/// <summary>
/// Holds what is drawn on a frame as premultiplied bytes, to give it a <see cref="Look"/> before it is blended. Only
/// the tiles that have something on them or near them are worked on; all others are clear.
/// </summary>
internal sealed unsafe class SoftLayer
{
    private const int Across = RayMap.TileWidth, Down = RayMap.TileHeight, TilesPerPiece = 16;

    /// <summary>The pictures: all that is drawn, the part of it that must stay exact, and two for the passes.</summary>
    public const int All = 0, Exact = 1;
    private const int Spare = 2;

    private readonly uint[]?[] _pictures = new uint[4][];
    private readonly Workers _workers;
    private readonly Overlay[] _overlays;
    private readonly Action<int, int> _work;
    private readonly List<int> _tiles = [];
    private bool[] _near = [];
    private RayMap _rays = null!;
    private Look _look = null!;
    private PinnedFrame _frame;
    private ColorTransform _fromRgb;
    private (Step Step, int Pass, int From, int To) _task;
    private int _stride;
    private bool _mixed;

    public SoftLayer(Workers workers)
    {
        (_workers, _overlays) = (workers, [.. Enumerable.Range(0, workers.Count).Select(_ => new Overlay())]);
        _work = (piece, worker) => Dispatch.Run(new Working(this, piece, _overlays[worker]));
    }

    private enum Step
    {
        Blur,
        Blend,
        Clear,
    }

    /// <summary>Starts a frame, which has exact things too if it is mixed.</summary>
    public void Begin(RayMap rays, Look look, bool mixed)
    {
        // A stride of a power of two would put a tile's rows into the same lines of the cache.
        (_rays, _look, _mixed, _stride) = (rays, look, mixed, (rays.TilesAcross | 1) * Across);
        int count = _stride * rays.TilesDown * Down + Dispatch.MaxBytes, tiles = rays.TilesAcross * rays.TilesDown;
        for (int i = 0; i < _pictures.Length; i++)
        {
            if (!(_pictures[i]?.Length >= count) && (mixed || i is All or Spare))
                _pictures[i] = GC.AllocateArray<uint>(count, pinned: true);
        }

        if (_near.Length != tiles)
            (_near, _tiles.Capacity) = (new bool[tiles], Math.Max(tiles, _tiles.Capacity));
    }

    /// <summary>Keeps a tile of one picture, given the blocks that were drawn on. Threads may do so at once.</summary>
    [MethodImpl(Kernel)]
    public void Keep<TWidth>(int picture, int tile, Overlay overlay, uint blocks)
        where TWidth : unmanaged
    {
        (int row, int column) = Math.DivRem(tile, _rays.TilesAcross);
        overlay.Pack<TWidth>(At(picture, column * Across, row * Down), _stride);
        uint columns = (blocks | blocks >> 8 | blocks >> 16 | blocks >> 24) & 0xFF;
        int left = column * Across + RayMap.Block * BitOperations.TrailingZeroCount(columns) - _look.Reach.X;
        int right = column * Across + RayMap.Block * (BitOperations.Log2(columns) + 1) - 1 + _look.Reach.X;
        int top = row * Down + RayMap.Block * (BitOperations.TrailingZeroCount(blocks) / 8) - _look.Reach.Y;
        int bottom = row * Down + RayMap.Block * (BitOperations.Log2(blocks) / 8 + 1) - 1 + _look.Reach.Y;
        for (int y = Math.Max(top, 0) / Down; y <= Math.Min(bottom / Down, _rays.TilesDown - 1); y++)
        {
            for (int x = Math.Max(left, 0) / Across; x <= Math.Min(right / Across, _rays.TilesAcross - 1); x++)
                _near[y * _rays.TilesAcross + x] = true;
        }
    }

    /// <summary>Blurs what was kept, blends it onto the frame with its grain, and clears it.</summary>
    public void Finish(in PinnedFrame frame, in ColorTransform fromRgb)
    {
        (_frame, _fromRgb) = (frame, fromRgb);
        _tiles.Clear();
        for (int tile = 0; tile < _near.Length; tile++)
        {
            if (_near[tile])
                _tiles.Add(tile);
        }

        Array.Clear(_near);
        int soft = Blur(All, Spare, _mixed ? Spare + 1 : All);
        Run((Step.Blend, 0, soft, _mixed ? Blur(Exact, soft == Spare ? Spare + 1 : Spare, Exact) : -1));
        Run((Step.Clear, 0, 0, 0));
    }

    /// <summary>Runs the passes to and fro between two pictures, and tells which has the result.</summary>
    private int Blur(int from, int first, int second)
    {
        for (int pass = 0; pass < _look.Passes; from = pass++ % 2 == 0 ? first : second)
            Run((Step.Blur, pass, from, pass % 2 == 0 ? first : second));
        return from;
    }

    private void Run((Step, int, int, int) task)
    {
        _task = task;
        _workers.Run((_tiles.Count + TilesPerPiece - 1) / TilesPerPiece, _work);
    }

    [MethodImpl(Inline)]
    private uint* At(int picture, int x, int y) =>
        (uint*)(((nint)Unsafe.AsPointer(ref _pictures[picture]![0]) + Dispatch.MaxBytes - 1) & -Dispatch.MaxBytes)
        + y * _stride + x;

    /// <summary>Beyond the frame's rim, the pixels on it repeat.</summary>
    [MethodImpl(Kernel)]
    [SkipLocalsInit]
    private void BlurTile<TWidth>(int left, int top)
        where TWidth : unmanaged
    {
        const uint EvenBytes = 0x00FF00FF;
        ReadOnlySpan<Tap> taps = _look.Pass(_task.Pass);
        nint* offsets = stackalloc nint[Look.MostTaps];
        uint* weights = stackalloc uint[Look.MostTaps], copies = stackalloc uint[Look.MostTaps * Across];
        uint* source = At(_task.From, left, top), target = At(_task.To, left, top);
        (int width, int height, int stride, int count) = (_rays.Width, _rays.Height, _stride, taps.Length);
        (int across, int down) = (Math.Abs(taps[0].X), Math.Abs(taps[0].Y));
        bool clamps = left < across || left + Across + across > width;
        bool nearEnd = top < down || top + Down + down > height;
        for (int y = top; y < Math.Min(top + Down, height); y++, source += stride, target += stride)
        {
            for (int i = 0; (y == top || clamps || nearEnd) && i < count; i++)
            {
                int rows = (Math.Clamp(y + taps[i].Y, 0, height - 1) - y) * stride;
                (offsets[i], weights[i]) = (clamps ? i * Across : rows + taps[i].X, (uint)taps[i].Weight);
                for (int x = 0; clamps && x < Across; x++)
                    copies[i * Across + x] = source[rows + Math.Clamp(x + taps[i].X, -left, width - 1 - left)];
            }

            for (int x = 0; x < Across; x += Wide<uint, TWidth>.Count)
            {
                Wide<uint, TWidth> even = 0x00800080, odd = even;
                uint* first = (clamps ? copies : source) + x;
                for (int i = 0; i < count; i++)
                {
                    Wide<uint, TWidth> pixels = Wide<uint, TWidth>.Load(first + offsets[i]), weight = weights[i];
                    (even, odd) = (even + (pixels & EvenBytes) * weight, odd + ((pixels >> 8) & EvenBytes) * weight);
                }

                (((even >> 8) & EvenBytes) | odd.AndNot(EvenBytes)).Store(target + x);
            }
        }
    }

    /// <summary>The noise that blending takes from the video is put back, so a shadow keeps its grain too.</summary>
    [MethodImpl(Kernel)]
    private void BlendTile<TWidth>(int left, int top, Overlay overlay)
        where TWidth : unmanaged
    {
        (Vector4 grain, uint blocks) = (_look.Grain, 0);
        (float shared, float own) = (grain.Z * (255f / Grain.Deviation), grain.W * (255f / Grain.Deviation));
        for (int y = 0; y < Down; y++)
        {
            fixed (uint* noise = _look.Noise.Texture.Levels[0].Row((top + y + _look.NoiseStart.Y) % Grain.Side))
            {
                for (int x = 0; x < Across; x += Wide<uint, TWidth>.Count)
                {
                    Texel<TWidth> texel = Load<TWidth>(At(_task.From, left + x, top + y));
                    Wide<float, TWidth> matched = 1;
                    if (_mixed)
                    {
                        Texel<TWidth> sharp = Load<TWidth>(At(All, left + x, top + y));
                        matched = (1 - Load<TWidth>(At(_task.To, left + x, top + y))
                            .Opacity / texel.Opacity.Max(1e-3f)).Max(0);
                        texel.Color = (texel.Color - sharp.Color).MulAdd(matched, sharp.Color);
                        texel.Opacity = (texel.Opacity - sharp.Opacity).MulAdd(matched, sharp.Opacity);
                    }

                    blocks |= (texel.Opacity > 0).MaskBits() != 0 ? 1u << (y / RayMap.Block * RayMap.BlocksAcross) : 0;
                    Texel<TWidth> random = Load<TWidth>(noise + (left + x + _look.NoiseStart.X) % Grain.Side);
                    Wide<float, TWidth> amount =
                        (texel.Opacity * (2 - texel.Opacity)).Max(0).Sqrt()
                            .MulAdd(grain.X, texel.Color.Y * grain.Y) * matched;
                    Wide<float, TWidth> all = random.Opacity.MulAdd(shared, (shared + own) * (-128 / 255f));
                    overlay.SetRow(
                        x, y, random.Color.MulAdd(own, new(all, all, all)).MulAdd(amount, texel.Color), texel.Opacity);
                }
            }
        }

        overlay.BlendOnto<TWidth>(_frame, _fromRgb, left, top, blocks);
    }

    [MethodImpl(Inline)]
    private static Texel<TWidth> Load<TWidth>(uint* pixels)
        where TWidth : unmanaged
    {
        var bytes = Wide<int, TWidth>.Load((int*)pixels);
        Vector3Wide<TWidth> color = new(bytes.Byte(0).ToFloats(), bytes.Byte(1).ToFloats(), bytes.Byte(2).ToFloats());
        return new() { Color = color * (1 / 255f), Opacity = bytes.Byte(3).ToFloats() * (1 / 255f) };
    }

    [MethodImpl(Kernel)]
    private void ClearTile<TWidth>(int left, int top)
        where TWidth : unmanaged
    {
        for (int picture = 0; picture < _pictures.Length; picture++)
        {
            for (int y = 0; y < Down && (_mixed || picture is All or Spare); y++)
            {
                for (int x = 0; x < Across; x += Wide<uint, TWidth>.Count)
                    default(Wide<uint, TWidth>).Store(At(picture, left + x, top + y));
            }
        }
    }

    private readonly struct Working(SoftLayer layer, int piece, Overlay overlay) : IKernel
    {
        [MethodImpl(Kernel)]
        public void Run<TWidth>()
            where TWidth : unmanaged
        {
            for (int i = piece * TilesPerPiece; i < Math.Min((piece + 1) * TilesPerPiece, layer._tiles.Count); i++)
            {
                (int row, int column) = Math.DivRem(layer._tiles[i], layer._rays.TilesAcross);
                if (layer._task.Step == Step.Blur)
                    layer.BlurTile<TWidth>(column * Across, row * Down);
                else if (layer._task.Step == Step.Blend)
                    layer.BlendTile<TWidth>(column * Across, row * Down, overlay);
                else
                    layer.ClearTile<TWidth>(column * Across, row * Down);
            }
        }
    }
}
