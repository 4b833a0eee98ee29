using System.Text;
using Overlens.Imaging;
using Overlens.Media.Files;

namespace Overlens.Media.Pictures;

/// <summary>
/// PGM (P2, P5) and PPM (P3, P6): width, height and the value of white as text, with # comments, then the samples as
/// text (P2, P3) or bytes. Above a white of 255 a binary sample is two bytes, high first.
/// </summary>
internal ref struct NetpbmDecoder(ReadOnlySpan<byte> rest, string name, WhiteRule whiteRule)
{
    private const int ByteWhite = 255;

    private ReadOnlySpan<byte> _rest = rest;

    public static Frame Decode(ReadOnlySpan<byte> file, string name, WhiteRule white)
    {
        file = file switch
        {
            [0xEF, 0xBB, 0xBF, .. var text] => text,
            [0xFF, 0xFE, .. var text] => Encoding.ASCII.GetBytes(Encoding.Unicode.GetString(text)),
            [0xFE, 0xFF, .. var text] => Encoding.ASCII.GetBytes(Encoding.BigEndianUnicode.GetString(text)),
            _ => file,
        };
        char kind = (char)file[1];
        return new NetpbmDecoder(file[2..], name, white)
            .Read(isText: kind is '2' or '3', isColor: kind is '3' or '6');
    }

    /// <summary>The values of a binary 16-bit PGM, in a picture made for its size; null for any other kind.</summary>
    public static DepthFrame? DecodeDepth(ReadOnlySpan<byte> file, string name, Func<long, long, DepthFrame> make)
    {
        if (file is not [(byte)'P', (byte)'5', ..])
            return null;
        var decoder = new NetpbmDecoder(file[2..], name, null!);
        (int width, int height) = (decoder.Number(), decoder.Number());
        if (decoder.Number() is <= ByteWhite or > ushort.MaxValue)
            return null;
        decoder.SkipToBytes(2L * width * height);
        DepthFrame depth =
            decoder._rest.Length < 2L * width * height ? throw InputFile.CutOff(name) : make(width, height);
        for (int i = 0; i < depth.Metres.Length; i++)
            depth.Metres[i] = decoder._rest[2 * i] << 8 | decoder._rest[2 * i + 1];
        return depth;
    }

    private Frame Read(bool isText, bool isColor)
    {
        int width = Number(), height = Number(), white = Number();
        InputFile.CheckSize(name, width, height);
        if (white is < 1 or > ushort.MaxValue)
            throw InputFile.Damaged(name, "its largest value is not between 1 and 65535");

        // A sample in text takes at least a digit and a space.
        long least = (long)width * height * (isColor ? 3 : 1) * (isText || white > ByteWhite ? 2 : 1);
        if (!isText)
            SkipToBytes(least);
        if (_rest.Length < least)
            throw InputFile.CutOff(name);

        var frame = new Frame(width, height, isColor ? PixelFormat.Rgb24 : PixelFormat.Gray8);
        try
        {
            ReadSamples(frame.Packed.Span, isText, white);
            return frame;
        }
        catch
        {
            frame.Dispose();
            throw;
        }
    }

    private void ReadSamples(Span<byte> samples, bool isText, int white)
    {
        if (!isText && white == ByteWhite)
        {
            _rest[..samples.Length].CopyTo(samples);
            return;
        }

        ReadOnlySpan<byte> start = _rest;
        int brightest = Scale(samples, isText, white, white);
        if (white == WhiteLevel.Full && whiteRule(brightest) is < WhiteLevel.Full and var level)
        {
            _rest = start;
            Scale(samples, isText, white, level);
        }
    }

    /// <returns>The brightest value.</returns>
    private int Scale(Span<byte> samples, bool isText, int largest, int white)
    {
        int brightest = 0;
        for (int i = 0; i < samples.Length; i++)
        {
            int value = isText ? Number() : largest > ByteWhite ? _rest[2 * i] << 8 | _rest[2 * i + 1] : _rest[i];
            if (value > largest)
                throw InputFile.Damaged(name, $"it holds the value {value}, above its stated largest of {largest}");
            samples[i] = byte.CreateSaturating((value * ByteWhite + white / 2) / white);
            brightest = Math.Max(brightest, value);
        }

        return brightest;
    }

    /// <summary>One white-space byte ends the header. Where the length shows that it was CR LF, both go.</summary>
    private void SkipToBytes(long sampleBytes)
    {
        if (_rest is [(byte)'#', ..])
            SkipComment();
        bool both = _rest.StartsWith("\r\n"u8) && _rest.Length >= sampleBytes + 2;
        _rest = _rest[Math.Min(_rest.Length, both ? 2 : 1)..];
    }

    private void SkipComment() => _rest = _rest.IndexOfAny("\r\n"u8) is >= 0 and var end ? _rest[end..] : [];

    private int Number()
    {
        while (_rest is [<= (byte)' ' or (byte)'#', ..])
        {
            if (_rest[0] == '#')
                SkipComment();
            else
                _rest = _rest[1..];
        }

        if (_rest.IsEmpty)
            throw InputFile.CutOff(name);

        long value = 0;
        for (; _rest is [> (byte)' ' and not (byte)'#' and var digit, ..]; _rest = _rest[1..])
        {
            if (!char.IsAsciiDigit((char)digit))
                throw InputFile.Damaged(name, "it has something else where a whole number belongs");
            value = Math.Min(value * 10 + (digit - '0'), int.MaxValue);
        }

        return (int)value;
    }
}
