using Overlens.Imaging;
using Overlens.Simd;

namespace Overlens.Calibration;

/// <summary>
/// Decodes a capture, pair by pair. A bit is the sign of its pattern minus its inverse, and fades to nothing where the
/// two are alike. On a coarse stripe's edge the finer bits make up for that; a bit too fine to be seen then leaves the
/// middle of what the coarser ones allow.
/// </summary>
internal sealed unsafe class CodeDecoder
{
    /// <summary>Grey levels, and a share of the brightest: what is lit by less gets only stray light.</summary>
    private const int LeastContrast = 8, FaintShare = 16;

    /// <summary>
    /// A bit is certain when pattern and inverse differ by these levels plus this share of the contrast.
    /// </summary>
    private const float CertainLevels = 2, CertainShare = 0.1f;

    /// <summary>
    /// The finest bits may be too blurred to read. Of the others, a pixel is on the edge of two at most.
    /// </summary>
    private const int FineBits = 4, MostDoubts = 2;

    /// <summary>Share of the lit pixels that may be clipped before the capture counts as overexposed.</summary>
    private const double MostClipped = 0.2;

    private readonly Capture _capture;
    private readonly CodeMap _map;
    private readonly CaptureChecks _checks;
    private readonly float[] _turn, _doubts;

    private CodeDecoder(Capture capture, GrayCode code)
    {
        _capture = capture;
        using Frame white = Load(code.Count - 2, null), black = Load(code.Count - 1, white);
        _map = new(white.Width, white.Height);
        (_turn, _doubts) = (new float[_map.Columns.Length], new float[_map.Columns.Length]);
        MeasureContrast(white.Packed.Span, black.Packed.Span);
        _checks = new(capture, _map, white.Packed.Span, black.Packed.Span);
        DecodeAxis(0, code.ColumnBits, _map.Columns, white);
        DecodeAxis(code.ColumnBits, code.RowBits, _map.Rows, white);
        _checks.Finish();
        for (int i = 0; i < _doubts.Length; i++)
        {
            if (_map.Contrast[i] == 0 || _doubts[i] > MostDoubts || _map.Columns[i] > code.Width
                || _map.Rows[i] > code.Height)
                _map.Columns[i] = _map.Rows[i] = float.NaN;
        }
    }

    /// <exception cref="InputException">
    /// A picture is missing or out of order, the camera moved, or nothing is lit.
    /// </exception>
    public static CodeMap Decode(Capture capture, GrayCode code) => capture.Pictures.Count == code.Count
        ? new CodeDecoder(capture, code)._map
        : throw new InputException(
            $"{capture.Name} has {capture.Pictures.Count} pictures, and a projector of {code.Width}×{code.Height} has "
            + $"{code.Count} patterns. "
            + $"{CaptureChecks.DescribeGap(capture.Pictures)}Check the resolution, or capture again.");

    private Frame Load(int index, Frame? like)
    {
        using Frame picture = _capture.Load(index);
        return like is null || (picture.Width, picture.Height) == (like.Width, like.Height)
            ? picture.ConvertTo(PixelFormat.Gray8)
            : throw new InputException(
                $"{_capture.Pictures[index]} in {_capture.Name} is {picture.Width}×{picture.Height}, and the others "
                + $"are {like.Width}×{like.Height}.");
    }

    [MethodImpl(Kernel)]
    private void MeasureContrast(ReadOnlySpan<byte> white, ReadOnlySpan<byte> black)
    {
        Span<int> counts = stackalloc int[256];
        for (int i = 0; i < white.Length; i++)
            counts[_map.Contrast[i] = (byte)Math.Max(white[i] - black[i], 0)]++;

        // A thousandth of the picture is brighter, which passes over glints.
        int brightest = 255;
        for (int above = counts[255]; above < white.Length / 1000 + 1; above += counts[brightest])
            brightest--;
        (int least, int lit, int clipped) = (Math.Max(LeastContrast, brightest / FaintShare), 0, 0);
        for (int i = 0; i < white.Length; i++)
        {
            if (_map.Contrast[i] < least)
                _map.Contrast[i] = 0;
            else
                (lit, clipped) = (lit + 1, clipped + (white[i] >= 254 ? 1 : 0));
        }

        if (brightest < 2 * LeastContrast)
        {
            throw new InputException(
                $"In {_capture.Name}, the white pattern ({_capture.Pictures[^2]}) is hardly brighter than the black "
                + $"one ({_capture.Pictures[^1]}). "
                + "Check their order, that the camera sees the projector's light, and that it is neither under- "
                + "nor overexposed.");
        }

        if (clipped > MostClipped * lit)
            _map.Warnings.Add(
                $"{_capture.Name} is overexposed: {100L * clipped / lit}% of what is lit is clipped. "
                + "That blurs the stripes; shorten the exposure.");
    }

    private void DecodeAxis(int firstBit, int bits, float[] place, Frame like)
    {
        Array.Fill(place, ((1 << bits) - 1) / 2f);
        Array.Fill(_turn, 1);
        for (int bit = 0; bit < bits; bit++)
        {
            using Frame pattern = Load(2 * (firstBit + bit), like), inverse = Load(2 * (firstBit + bit) + 1, like);
            _checks.Add(firstBit + bit, bit, pattern.Packed.Span, inverse.Packed.Span);
            fixed (byte* lit = pattern.Packed.Span, dark = inverse.Packed.Span)
                Dispatch.Run(
                    new Adding(this, lit, dark, place, (1 << (bits - bit)) / 4f, bit < bits - FineBits ? 1 : 0));
        }
    }

    /// <summary>
    /// A set bit of a Gray code means the upper half of what is left, and that the finer bits count backwards.
    /// </summary>
    private readonly struct Adding(
        CodeDecoder decoder, byte* lit, byte* dark, float[] places, float step, float doubt) : IKernel
    {
        [MethodImpl(Kernel)]
        public void Run<TWidth>()
            where TWidth : unmanaged
        {
            int count = Wide<float, TWidth>.Count, whole = places.Length / count * count;
            fixed (float* place = places, turn = decoder._turn, doubts = decoder._doubts)
            fixed (byte* contrast = decoder._map.Contrast)
            {
                for (int i = 0; i < whole; i += count)
                {
                    Wide<float, TWidth> bit = ((Levels<TWidth>(lit + i) - Levels<TWidth>(dark + i))
                        / Levels<TWidth>(contrast + i).MulAdd(CertainShare, CertainLevels)).Clamp(-1, 1);
                    Wide<float, TWidth> signed = Wide<float, TWidth>.Load(turn + i) * bit;
                    signed.MulAdd(step, Wide<float, TWidth>.Load(place + i)).Store(place + i);
                    (-signed).Store(turn + i);
                    (Wide<float, TWidth>.Load(doubts + i) + ((bit.Abs() < 1) & doubt)).Store(doubts + i);
                }

                // The last few pixels of the picture are not worth a loop of their own.
                new Span<byte>(contrast + whole, places.Length - whole).Clear();
            }
        }

        [MethodImpl(Inline)]
        private static Wide<float, TWidth> Levels<TWidth>(byte* first)
            where TWidth : unmanaged => new Wide<int, TWidth>(Moves<TWidth>.LoadBytes(first)).ToFloats();
    }
}
