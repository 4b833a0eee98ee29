using System.Runtime.InteropServices;
using BitMiracle.LibTiff.Classic;
using Overlens.Imaging;

namespace Overlens.Media.Pictures;

/// <summary>
/// Turns rows of grey, palette, RGB or CMYK samples of 1 to 16 bits into a frame's pixels. Each sample goes to its own
/// byte first, since a file may keep the channels in separate planes.
/// </summary>
internal sealed class TiffPixels
{
    private const int Alpha = 3;

    private readonly Photometric _kind;
    private readonly int _bits, _colors, _channels, _samplesInRow;
    private readonly bool _premultiplied;
    private readonly uint[] _palette;

    private TiffPixels(Tiff tiff, Photometric kind, int colors, int samples)
    {
        (_kind, _colors, _bits) = (kind, colors, TiffDecoder.Field(tiff, TiffTag.BITSPERSAMPLE));
        ExtraSample extra = samples > colors && colors <= Alpha && kind != Photometric.PALETTE
            && tiff.GetField(TiffTag.EXTRASAMPLES)?[1].ToShortArray() is [var first, ..]
                ? (ExtraSample)first
                : ExtraSample.UNSPECIFIED;
        (_channels, _premultiplied) =
            (colors + (extra == ExtraSample.UNSPECIFIED ? 0 : 1), extra == ExtraSample.ASSOCALPHA);
        bool separate = (PlanarConfig)TiffDecoder.Field(tiff, TiffTag.PLANARCONFIG) == PlanarConfig.SEPARATE;
        (Planes, _samplesInRow) = separate ? (_channels, 1) : (1, samples);
        Format = _channels == 1 && kind != Photometric.PALETTE ? PixelFormat.Gray8 : PixelFormat.Rgba;
        _palette = kind == Photometric.PALETTE ? Palette(tiff.GetField(TiffTag.COLORMAP)) : [];
    }

    public PixelFormat Format { get; }

    public int Planes { get; }

    public bool MayUseLowBits => _bits == 16 && _kind is Photometric.MINISBLACK or Photometric.RGB;

    /// <summary>The value of white in 16-bit colours.</summary>
    public int White { get; set; } = WhiteLevel.Full;

    /// <summary>The brightest 16-bit colour so far.</summary>
    public int Brightest { get; private set; }

    /// <summary>Null for colours of another kind.</summary>
    public static TiffPixels? For(Tiff tiff, Photometric kind)
    {
        int samples = TiffDecoder.Field(tiff, TiffTag.SAMPLESPERPIXEL), colors = kind switch
        {
            Photometric.MINISBLACK or Photometric.MINISWHITE or Photometric.PALETTE => 1,
            Photometric.RGB => 3,
            Photometric.SEPARATED => 4,
            _ => int.MaxValue,
        };
        return colors <= samples ? new(tiff, kind, colors, samples) : null;
    }

    public void Convert(ReadOnlySpan<byte> row, int plane, Span<byte> target)
    {
        if (_kind == Photometric.PALETTE)
        {
            Span<uint> pixels = MemoryMarshal.Cast<byte, uint>(target);
            for (int x = 0; x < pixels.Length; x++)
                pixels[x] = _palette[Sample(row, x * _samplesInRow)];
            return;
        }

        int step = Format == PixelFormat.Gray8 ? 1 : 4, largest = (1 << _bits) - 1;
        for (int sample = 0; sample < _channels / Planes; sample++)
        {
            bool isAlpha = plane + sample == _colors;
            int shift = WhiteLevel.Shift(isAlpha ? WhiteLevel.Full : White), brightest = 0;
            for (int to = isAlpha ? Alpha : plane + sample,
                i = sample; to < target.Length; to += step, i += _samplesInRow)
            {
                int value = _bits == 8 ? row[i] : Sample(row, i);
                brightest |= value;
                target[to] = _bits == 8 ? (byte)value
                    : byte.CreateSaturating(
                        _bits == 16 ? value >> shift : (value * byte.MaxValue + largest / 2) / largest);
            }

            Brightest = Math.Max(Brightest, isAlpha ? 0 : brightest);
        }
    }

    /// <summary>Makes colours of the samples, once all planes are in the frame.</summary>
    public void Finish(Frame frame)
    {
        Span<byte> bytes = frame.Packed.Span;
        int step = Format == PixelFormat.Gray8 ? 1 : 4;
        for (int i = 0; _kind == Photometric.MINISWHITE && i < bytes.Length; i += step)
            bytes[i] = (byte)~bytes[i];
        if (Format == PixelFormat.Gray8 || _kind == Photometric.PALETTE)
            return;

        for (int i = 0; i < bytes.Length; i += step)
        {
            Span<byte> pixel = bytes.Slice(i, step);
            if (_colors == 1)
                pixel[1] = pixel[2] = pixel[0];
            for (int c = 0; _kind == Photometric.SEPARATED && c < Alpha; c++)
                pixel[c] = (byte)((byte)~pixel[c] * (byte)~pixel[Alpha] / byte.MaxValue);
            if (_channels == _colors)
                pixel[Alpha] = byte.MaxValue;
            for (int c = 0; _premultiplied && pixel[Alpha] > 0 && c < Alpha; c++)
                pixel[c] = byte.CreateSaturating((pixel[c] * byte.MaxValue + pixel[Alpha] / 2) / pixel[Alpha]);
        }
    }

    /// <summary>The entries should have 16 bits, but some old writers give 8.</summary>
    private static uint[] Palette(FieldValue[] map)
    {
        ushort[][] rgb = [.. map.Take(3).Select(channel => channel.ToUShortArray())];
        int shift = rgb.Any(channel => channel.Max() > byte.MaxValue) ? 8 : 0;
        return [.. rgb[0].Select((red, i) =>
            (uint)(red >> shift | rgb[1][i] >> shift << 8 | rgb[2][i] >> shift << 16 | byte.MaxValue << 24))];
    }

    /// <summary>LibTiff puts 16-bit samples in the machine's order. Others are packed, high bit first.</summary>
    private int Sample(ReadOnlySpan<byte> row, int index)
    {
        if (_bits == 16)
            return MemoryMarshal.Cast<byte, ushort>(row)[index];
        int end = (index + 1) * _bits, packed = 0;
        for (int at = index * _bits / 8; at * 8 < end; at++)
            packed = packed << 8 | row[at];
        return packed >> (-end & 7) & (1 << _bits) - 1;
    }
}
