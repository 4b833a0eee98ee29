using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Overlens.Imaging;
using Overlens.Media.Clips;
using Overlens.Threading;

namespace Overlens.Media.Video;

/// <summary>
/// Brings 10-bit 4:2:0 video in HLG, PQ or BT.2020 to 8-bit BT.709, in which objects are drawn. It goes by the light
/// of a display (BT.2100), where paper white is 203 cd/m² (BT.2408). FFmpeg's own tone mapping needs the zscale
/// filter, which many builds lack.
/// </summary>
internal sealed unsafe class ToneMap : IDisposable
{
    private const string Hlg = "arib-std-b67", Pq = "smpte2084";

    /// <summary>In cd/m²: paper, the display that HLG is defined for, and the top of PQ.</summary>
    private const double White = 203, HlgPeak = 1000, PqPeak = 10_000;

    /// <summary>The exponents of an ordinary video display (BT.1886), and of HLG's from scene to screen.</summary>
    private const double DisplayGamma = 2.4, HlgGamma = 1.2;

    /// <summary>Light up to this share of paper white is kept. Paper gets 238 of 255, and lamps the rest.</summary>
    private const float Knee = 0.7f;

    /// <summary>Of each table: four to a step of the 10 bits.</summary>
    private const int Steps = 4096;

    private const int RowPairsPerPiece = 8;

    private static readonly Vector3 Luma709 = new(0.2126f, 0.7152f, 0.0722f), Luma2020 = new(0.2627f, 0.678f, 0.0593f);

    private readonly float[] _light, _hlgGain, _code;
    private readonly Vector3 _byY, _byU, _byV, _offset, _red, _green, _blue;
    private readonly bool _isHlg, _isHdr;
    private readonly int _width, _height;
    private readonly byte[] _deep;
    private readonly Workers _workers = new(Math.Min(Environment.ProcessorCount, 4));
    private readonly Action<int, int> _convert;
    private Frame? _target;

    public ToneMap(ColorTags colors, int width, int height)
    {
        (_width, _height, _isHlg, _isHdr) = (width, height, colors.Transfer == Hlg, IsHdr(colors));
        _deep = new byte[2 * (width * height + 2 * ((width + 1) / 2) * ((height + 1) / 2))];
        _light = Table(_isHlg ? HlgScene : _isHdr ? x => PqLight(x) / White : x => Math.Pow(x, DisplayGamma));

        // These two are steep near black, so they are looked up by the square root.
        _hlgGain = Table(root => HlgPeak / White * Math.Pow(root, 2 * (HlgGamma - 1)));
        _code = Table(root => Math.Pow(root, 2 / DisplayGamma));

        Vector3 k = colors.Matrix switch
        {
            ColorTags.Bt709 => Luma709,
            ColorTags.Bt601 or "bt470bg" => new(0.299f, 0.587f, 0.114f),
            _ => Luma2020,
        };
        (float black, float lumas, float chromas) = colors.FullRange == true ? (0, 1023, 1023) : (64, 876, 896);
        _byY = new(Steps / lumas);
        _byU = new Vector3(0, -k.Z / k.Y, 1) * (2 * (1 - k.Z) * Steps / chromas);
        _byV = new Vector3(1, -k.X / k.Y, 0) * (2 * (1 - k.X) * Steps / chromas);
        _offset = new Vector3(0.5f) - black * _byY - 512 * (_byU + _byV);

        // Each primary in BT.709's. Those of Display P3 are the only other ones that HDR comes in.
        (_red, _green, _blue) = colors.Primaries switch
        {
            "bt2020" or null => (new(1.6605f, -0.1246f, -0.0182f), new(-0.5876f, 1.1329f, -0.1006f),
                new(-0.0728f, -0.0083f, 1.1187f)),
            "smpte432" => (new(1.2249f, -0.0421f, -0.0196f), new(-0.2249f, 1.0421f, -0.0786f), new(0, 0, 1.0983f)),
            _ => (Vector3.UnitX, Vector3.UnitY, Vector3.UnitZ),
        };
        _convert = (piece, _) => Convert(piece * 2 * RowPairsPerPiece);
    }

    public static ColorTags Result { get; } = new(ColorTags.Bt709, false, ColorTags.Bt709, ColorTags.Bt709);

    /// <summary>Where the next frame goes: planes of little-endian words.</summary>
    public Span<byte> Input => _deep;

    public static bool IsHdr(ColorTags colors) => colors.Transfer is Hlg or Pq;

    public static bool IsNeeded(ColorTags colors) =>
        IsHdr(colors) || colors.Primaries == "bt2020" || colors.Matrix == "bt2020nc";

    /// <summary>Fills a pooled I420 frame from <see cref="Input"/>.</summary>
    public void Apply(Frame target)
    {
        _target = target;
        _workers.Run((_height - 1) / (2 * RowPairsPerPiece) + 1, _convert);
    }

    public void Dispose() => _workers.Dispose();

    private static float[] Table(Func<double, double> curve) =>
        [.. Enumerable.Range(0, Steps + 1).Select(i => (float)curve((double)i / Steps))];

    private static double HlgScene(double signal) =>
        signal <= 0.5 ? signal * signal / 3 : (Math.Exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12;

    private static double PqLight(double signal)
    {
        double p = Math.Pow(signal, 1 / 78.84375);
        return PqPeak * Math.Pow(Math.Max(p - 0.8359375, 0) / (18.8515625 - 18.6875 * p), 1 / 0.1593017578125);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector3 Look(float* table, Vector3 place)
    {
        Vector3 at = Vector3.MinNative(Vector3.MaxNative(place, Vector3.Zero), new(Steps));
        return new(
            table[float.ConvertToIntegerNative<int>(at.X)], table[float.ConvertToIntegerNative<int>(at.Y)],
            table[float.ConvertToIntegerNative<int>(at.Z)]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Convert(int top)
    {
        int across = (_width + 1) / 2, chromas = across * ((_height + 1) / 2), lumas = _width * _height;
        fixed (ushort* from = MemoryMarshal.Cast<byte, ushort>(_deep.AsSpan()))
        fixed (byte* to = _target!.Packed.Span)
        fixed (float* light = _light, gain = _hlgGain, code = _code)
        {
            for (int y = top; y < Math.Min(top + 2 * RowPairsPerPiece, _height); y += 2)
            {
                // At an odd size, the last row or column counts twice.
                int below = y + 1 < _height ? _width : 0;
                for (int x = 0, u = lumas + y / 2 * across; x < _width; x += 2, u++)
                {
                    Vector3 tint = _offset + from[u] * _byU + from[u + chromas] * _byV, sum = default;
                    int right = x + 1 < _width ? 1 : 0;
                    for (int corner = 0; corner < 4; corner++)
                    {
                        int i = y * _width + x + (corner & right) + (corner >> 1) * below;
                        Vector3 shown = Shown(Look(light, tint + from[i] * _byY), gain);
                        Vector3 rgb = Look(code, Vector3.SquareRoot(shown) * Steps + new Vector3(0.5f));
                        to[i] = (byte)float.ConvertToIntegerNative<int>(16.5f + 219 * Vector3.Dot(rgb, Luma709));
                        sum += rgb;
                    }

                    float luma = Vector3.Dot(sum, Luma709);
                    to[u] = (byte)(128.5f + (sum.Z - luma) * (224f / 4 / 2 / (1 - Luma709.Z)));
                    to[u + chromas] = (byte)(128.5f + (sum.X - luma) * (224f / 4 / 2 / (1 - Luma709.X)));
                }
            }
        }
    }

    /// <summary>The light on an ordinary display, whose white is 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector3 Shown(Vector3 light, float* gain)
    {
        if (_isHlg)
            light *= gain[float.ConvertToIntegerNative<int>(MathF.Sqrt(Vector3.Dot(light, Luma2020)) * Steps + 0.5f)];
        light = Vector3.MaxNative(light.X * _red + light.Y * _green + light.Z * _blue, Vector3.Zero);

        // All three are lowered alike, which keeps the hue. The curve leaves the knee smoothly and never reaches 1.
        float peak = float.MaxNative(light.X, float.MaxNative(light.Y, light.Z)), over = peak - Knee;
        return _isHdr && over > 0 ? light * ((Knee + (1 - Knee) * over / (1 - Knee + over)) / peak) : light;
    }
}
