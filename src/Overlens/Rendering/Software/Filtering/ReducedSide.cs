using Overlens.Simd;
using Overlens.Styles.Filters;
using Overlens.Threading;

namespace Overlens.Rendering.Software.Filtering;

/// <summary>Makes a reduced side picture: shrinks the input, runs its passes, and widens its rows again.</summary>
internal sealed unsafe class ReducedSide
{
    private readonly int _factor;
    private readonly PlanarPicture _small, _filtered, _sums;
    private readonly FilterRun _run;
    private readonly Action<int, int> _shrink, _widen;
    private PlanarPicture _input = null!;

    public ReducedSide(SidePicture.Reduced reduced, int width, int height, int threads)
    {
        _factor = reduced.Factor;
        _small = new((width + _factor - 1) / _factor, (height + _factor - 1) / _factor);
        _filtered = reduced.Passes.Length > 0 ? new(_small.Width, _small.Height) : _small;
        (_sums, Result) = (new(width, threads), new(width, _small.Height));
        _run = new(reduced.Passes, _small.Width, _small.Height, carriesMask: false, threads);
        (_shrink, _widen) = (Shrink, Widen);
    }

    public PlanarPicture Result { get; }

    public void Make(PlanarPicture input, Workers workers)
    {
        _input = input;
        workers.Run(_small.Height, _shrink);
        if (_filtered != _small)
            _run.Run(_small, default, _filtered, default, workers);
        workers.Run(_small.Height, _widen);
    }

    [MethodImpl(Kernel)]
    private void Shrink(int y, int worker)
    {
        (int factor, int width) = (_factor, _small.Width);
        ushort* sums = _sums.Row(worker);
        float share = 1f / (factor * factor);
        for (int channel = 0; channel < 3; channel++)
        {
            new Span<ushort>(sums, width * factor).Clear();
            for (int row = 0; row < factor; row++)
            {
                ushort* values = _input.Row(y * factor + row) + channel * _input.Pitch;
                for (nint x = 0; x < width * factor; x += Wide<ushort, Width128>.Count)
                    (Wide<ushort, Width128>.Load(sums + x) + Wide<ushort, Width128>.Load(values + x)).Store(sums + x);
            }

            ushort* target = _small.Row(y) + channel * _small.Pitch, source = sums;
            for (int x = 0; x < width; x++)
            {
                int sum = 0;
                for (ushort* end = source + factor; source < end; source++)
                    sum += *source;
                target[x] = (ushort)float.ConvertToIntegerNative<int>(sum * share + 0.501f);
            }
        }

        _small.Pad(_small.Row(y), 3, Rows.MaxRadius);
    }

    [MethodImpl(Kernel)]
    private void Widen(int y, int _)
    {
        for (int channel = 0; channel < 3; channel++)
        {
            ushort* source = _filtered.Row(y) + channel * _filtered.Pitch;
            ushort* target = Result.Row(y) + channel * Result.Pitch;
            for (int x = 0, factor = _factor; x < _small.Width; x++, target += factor)
            {
                for (int i = 0; i < factor; i += Wide<ushort, Width128>.Count)
                    ((Wide<ushort, Width128>)source[x]).Store(target + i);
            }
        }

        Result.Pad(Result.Row(y), 3, Rows.MaxRadius);
    }
}
