using System.Numerics;
using Overlens.Imaging;
using Overlens.Rendering.Reflections;
using Overlens.Scenes;
using Overlens.Simd;
using Overlens.Styles;
using Overlens.Styles.Filters;
using Overlens.Threading;

namespace Overlens.Rendering.Software.Filtering;

/// <summary>
/// Brings a dim frame's brightest parts up to a usual level and takes some of their tint out, after taking out the
/// noise that this would bring up. A well lit frame keeps every bit.
/// </summary>
internal sealed class Brightening(Workers workers) : IDisposable
{
    /// <summary>The share of a frame that counts as its brightest, and the level that is enough for that.</summary>
    private const float Brightest = 0.04f, Enough = 185;

    /// <summary>The level that a really dim frame gets, and the most by which it is multiplied.</summary>
    private const float Aim = 225, MostGain = 8;

    /// <summary>Gains from which noise is taken out, and below which that ends again.</summary>
    private const float Noisy = 1.6f, Clean = 1.4f;

    private const double SettlingSeconds = 0.3;

    private readonly VideoTexture _thumbnail = new();
    private readonly Vector4[] _gain = [Vector4.One];
    private readonly FilterChain?[] _chains = new FilterChain?[2];
    private (int Width, int Height) _size;
    private bool _noisy, _ran;

    /// <summary>Changes a frame, given the seconds since the last one if it follows that.</summary>
    public void Apply(Frame frame, double? seconds)
    {
        if (_size != (frame.Width, frame.Height))
        {
            Dispose();
            _size = (frame.Width, frame.Height);
        }

        float share = seconds is { } elapsed ? (float)(1 - Math.Exp(-elapsed / SettlingSeconds)) : 1;
        Vector4 gain = _gain[0] = Vector4.Lerp(_gain[0], Wanted(frame), share);
        bool noisy = gain.W > (_noisy && seconds is not null ? Clean : Noisy), follows = _ran && noisy == _noisy;
        (_noisy, _ran) = (noisy, gain.W > 1.004f);
        if (_ran)
            (_chains[noisy ? 1 : 0] ??= Chain(noisy)).Apply(frame, follows && seconds is not null);
    }

    public void Dispose()
    {
        foreach (FilterChain? chain in _chains)
            chain?.Dispose();
        Array.Clear(_chains);
        _ran = false;
    }

    private FilterChain Chain(bool noisy) => new(
        [.. FilterCatalog.Passes(noisy ? FilterStep.ParseList("bilateral:range=0.04,steady:threshold=3") : [], 1),
            Filter.Of(new Gain(_gain))],
        _size.Width, _size.Height, () => throw new InvalidOperationException(), workers);

    /// <summary>The gain of each colour, and that of the brightness.</summary>
    [MethodImpl(Kernel)]
    private Vector4 Wanted(Frame frame)
    {
        _thumbnail.TakeThumbnail(frame);
        TextureLevel small = _thumbnail.Map.Texture.Levels[0];
        Span<Vector4> byLevel = stackalloc Vector4[256];
        for (int y = 0; y < small.Height; y++)
        {
            foreach (uint texel in small.Row(y))
            {
                (uint red, uint green, uint blue) = (texel & 0xFF, texel >> 8 & 0xFF, texel >> 16 & 0xFF);
                byLevel[(int)Math.Max(red, Math.Max(green, blue))] += new Vector4(red, green, blue, 1);
            }
        }

        (Vector4 sum, float wanted) = (default, Brightest * small.Width * small.Height);
        for (int level = 255; level >= 0 && sum.W < wanted; level--)
            sum += byLevel[level] * Math.Min((wanted - sum.W) / (byLevel[level].W + 1e-3f), 1);
        Vector3 bright = sum.AsVector3() / sum.W + Vector3.One;
        float top =
            Math.Max(bright.X, Math.Max(bright.Y, bright.Z)), dimness = Math.Clamp(3 * (1 - top / Enough), 0, 1);
        float gain = Math.Clamp(float.Lerp(Enough, Aim, dimness) / top, 1, MostGain);
        Vector3 tint = Vector3.SquareRoot(Vector3.Min(new Vector3(top) / bright, new(2.2f)));
        return new(Vector3.Lerp(Vector3.One, tint, dimness) * gain, gain);
    }

    private readonly unsafe struct Gain(Vector4[] gain) : IFilter
    {
        public string Name => "gain";

        [MethodImpl(Kernel)]
        public void Apply<TWidth>(in Rows rows)
            where TWidth : unmanaged
        {
            Vector3Wide<TWidth> factors = gain[0].AsVector3();
            for (int x = 0; x < rows.Width; x += Wide<float, TWidth>.Count)
                rows.Put(x, (rows.Color<TWidth>(rows[0] + x) * factors).Min(new Vector3(255)));
        }
    }
}
