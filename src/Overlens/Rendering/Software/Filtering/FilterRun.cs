using Overlens.Imaging;
using Overlens.Simd;
using Overlens.Styles.Filters;
using Overlens.Threading;

namespace Overlens.Rendering.Software.Filtering;

/// <summary>A frame, and the way between its colours and RGB.</summary>
internal readonly record struct FrameEnd(PinnedFrame Frame, PixelMapping Mapping);

/// <summary>
/// Passes that run together, row by row: each keeps only the few rows that the next one reads, so the picture goes
/// through all of them while it is in the cache. Threads take bands, and repeat the rows that these share.
/// </summary>
internal sealed unsafe class FilterRun
{
    /// <summary>Pixels times passes: less is done sooner than another thread wakes.</summary>
    private const int MinBandWork = 40_000;

    private readonly Filter[] _passes;
    private readonly int _width, _height, _channels;
    private readonly Band[] _bands;
    private readonly Action<int, int> _runBand;
    private PlanarPicture? _source, _target;
    private FrameEnd _from, _to;

    /// <param name="passes">The passes, perhaps none.</param>
    /// <param name="width">The picture's width.</param>
    /// <param name="height">Its height.</param>
    /// <param name="carriesMask">Whether the mask of lines is needed.</param>
    /// <param name="threads">The most threads.</param>
    public FilterRun(Filter[] passes, int width, int height, bool carriesMask, int threads)
    {
        (_passes, _width, _height, _channels) = (passes, width, height, carriesMask ? 4 : 3);
        Sides = new PlanarPicture?[passes.Length];

        // A band that is not much higher than the rows that it must repeat gains nothing.
        int worthwhile = (int)Math.Min(
            (long)width * height * (passes.Length + 1) / MinBandWork,
            height / (8 + 2 * passes.Sum(pass => pass.Radius)));
        _bands = [.. Enumerable.Range(0, Math.Clamp(worthwhile, 1, threads)).Select(_ => new Band(this))];
        _runBand = (band, _) => Dispatch.Run(new Streaming(_bands[band], Top(band), Top(band + 1)));
    }

    /// <summary>Each pass's side picture.</summary>
    public PlanarPicture?[] Sides { get; }

    /// <summary>Runs from a picture, or else from a frame, to a picture, or else to another frame.</summary>
    public void Run(PlanarPicture? source, in FrameEnd from, PlanarPicture? target, in FrameEnd to, Workers workers)
    {
        (_source, _from, _target, _to) = (source, from, target, to);
        workers.Run(_bands.Length, _runBand);
    }

    private int Top(int band) => band == _bands.Length ? _height : (_height * band / _bands.Length) & ~1;

    private readonly struct Streaming(Band band, int top, int bottom) : IKernel
    {
        public void Run<TWidth>()
            where TWidth : unmanaged => band.Run<TWidth>(top, bottom);
    }

    /// <summary>Stage 0 is the input, and stage n the result of n passes.</summary>
    private sealed class Band(FilterRun run)
    {
        private readonly PlanarPicture[] _rings =
        [
            .. run._passes.Select(pass => pass.Radius).Append(0).Select(r => new PlanarPicture(run._width, 2 * r + 1)),
        ];
        private readonly int[] _next = new int[run._passes.Length + 1];
        private readonly PinnedBuffer<float> _scratch = new(Rows.SpareRuns * Rows.PitchFor(run._width));
        private readonly PinnedBuffer<nint> _window = new(2 * Rows.MaxRadius + 1);
        private readonly FrameRows _frame = new(run._width);

        [MethodImpl(Kernel)]
        public void Run<TWidth>(int top, int bottom)
            where TWidth : unmanaged
        {
            int last = run._passes.Length;
            _next[last] = top;
            for (int stage = last - 1; stage >= 0; stage--)
                _next[stage] = Math.Max(0, _next[stage + 1] - run._passes[stage].Radius);
            for (int y = top; y < bottom; y++)
            {
                Make<TWidth>(last, y);
                if (run._target is null)
                    _frame.Write<TWidth>(run._to.Frame, run._to.Mapping, y, Row(last, y));
            }
        }

        /// <summary>Whole pictures are read and written where they lie.</summary>
        [MethodImpl(Inline)]
        private ushort* Row(int stage, int y) =>
            stage == 0 && run._source is { } source ? source.Row(y)
            : stage == run._passes.Length && run._target is { } target ? target.Row(y)
            : _rings[stage].Row(Math.Clamp(y, 0, run._height - 1) % _rings[stage].Height);

        /// <summary>Brings a stage up to a row.</summary>
        [MethodImpl(Kernel)]
        private void Make<TWidth>(int stage, int upTo)
            where TWidth : unmanaged
        {
            if (stage == 0 && run._source is not null)
                return;
            int pitch = _rings[0].Pitch;
            for (; _next[stage] <= Math.Min(upTo, run._height - 1); _next[stage]++)
            {
                int y = _next[stage];
                ushort* row = Row(stage, y);
                if (stage == 0)
                {
                    _frame.Read<TWidth>(run._from.Frame, run._from.Mapping, y, row);
                    new Span<ushort>(row + Rows.Mask * pitch, run._channels > Rows.Mask ? run._width : 0).Clear();
                }
                else
                {
                    Filter pass = run._passes[stage - 1];
                    Make<TWidth>(stage - 1, y + pass.Radius);
                    var window = (ushort**)_window.Start + Rows.MaxRadius;
                    for (int below = -pass.Radius; below <= pass.Radius; below++)
                        window[below] = Row(stage - 1, y + below);
                    var rows = new Rows(window, row, run.Sides[stage - 1], _scratch.Start, run._width, y);
                    pass.Apply<TWidth>(rows);
                    if (run._channels > Rows.Mask && !pass.DrawsLines)
                        Unsafe.CopyBlock(
                            row + Rows.Mask * pitch, window[0] + Rows.Mask * pitch, (uint)run._width * sizeof(ushort));
                }

                _rings[0].Pad(row, run._channels, stage < run._passes.Length ? run._passes[stage].Radius
                    : run._target is null ? 0 : Rows.MaxRadius);
            }
        }
    }
}
