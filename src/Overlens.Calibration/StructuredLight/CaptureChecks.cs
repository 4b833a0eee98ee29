using System.Globalization;

namespace Overlens.Calibration;

/// <summary>
/// Notices a capture that went wrong. A pattern and its inverse must add up to white plus black; and where a Gray
/// code's bit changes, the next finer one is set and the one after that clear.
/// </summary>
internal sealed class CaptureChecks
{
    /// <summary>Every so many pixels are looked at; a prime, so as not to fall in with the rows.</summary>
    private const int Spacing = 7;

    /// <summary>
    /// Shares of the lit pixels that may disagree: in a pair that is none, and at the rim if the camera moved.
    /// </summary>
    private const double BrokenShare = 0.12, MovedShare = 0.25;

    /// <summary>A verdict needs so many pixels, and this share of them against.</summary>
    private const int FewestWitnesses = 30;
    private const double WrongShare = 0.7;

    private readonly Capture _capture;
    private readonly CodeMap _map;
    private readonly byte[] _black;

    // Pixels just inside and just outside where the white picture's light ends or changes sharply.
    private readonly List<(int Bright, int Dim)> _rim = [];
    private readonly List<int>[] _changes = [[], []];
    private readonly List<int> _moved = [];

    public CaptureChecks(Capture capture, CodeMap map, ReadOnlySpan<byte> white, ReadOnlySpan<byte> black)
    {
        const int Across = 3;
        (_capture, _map, _black) = (capture, map, black.ToArray());
        for (int i = Across * map.Width; i < white.Length - Across * map.Width; i += 2)
        {
            foreach (int other in
                (ReadOnlySpan<int>)[i - Across, i + Across, i - Across * map.Width, i + Across * map.Width])
            {
                if (map.Contrast[i] > 40 && map.Contrast[i] > 5 * (white[other] - black[other]))
                    _rim.Add((i, other));
            }
        }
    }

    /// <summary>If numbered pictures skip a number, a sentence that says which.</summary>
    public static string DescribeGap(IReadOnlyList<string> pictures)
    {
        int?[] numbers = [.. pictures.Select(name =>
            string.Concat(Path.GetFileNameWithoutExtension(name).Where(char.IsAsciiDigit)))
            .Select(digits =>
                int.TryParse(digits, CultureInfo.InvariantCulture, out int number) ? number : (int?)null)];
        int gap =
            Enumerable.Range(1, Math.Max(numbers.Length - 1, 0)).FirstOrDefault(i => numbers[i] > numbers[i - 1] + 1);
        return gap > 0 ? $"One is missing between {pictures[gap - 1]} and {pictures[gap]}. " : "";
    }

    /// <summary>Checks one pair: its place among all, and among those of its axis.</summary>
    [MethodImpl(Kernel)]
    public void Add(int pair, int bit, ReadOnlySpan<byte> pattern, ReadOnlySpan<byte> inverse)
    {
        (int lit, int broken, int certain) = (0, 0, 0);
        for (int i = 0; i < pattern.Length; i += Spacing)
        {
            if (_map.Contrast[i] is > 24 and var contrast)
            {
                // Gamma makes two halves add up to more than one, so only both dark or both nearly white is wrong.
                lit++;
                broken += Math.Max(pattern[i], inverse[i]) - _black[i] < contrast / 5
                    || Math.Min(pattern[i], inverse[i]) - _black[i] > contrast * 0.9 ? 1 : 0;
                certain += Math.Abs(pattern[i] - inverse[i]) > contrast / 3 ? 1 : 0;
            }
        }

        bool readable = certain > lit / 3;
        if (broken > BrokenShare * lit && (readable || bit < 4))
            throw Disorder(pair, "are not a pattern and its inverse");
        if (bit == 0)
            Array.ForEach(_changes, changes => changes.Clear());
        if (readable
            && (Contradicts(_changes[0], set: true, pattern, inverse)
                || Contradicts(_changes[1], set: false, pattern, inverse)))
            throw Disorder(pair, "don't follow from the stripes before them");
        NoteChanges(pattern, inverse);

        int shifted = 0;
        foreach ((int bright, int dim) in _rim)
            shifted += Math.Max(pattern[bright], inverse[bright])
                - _black[bright] < 2 * (Math.Max(pattern[dim], inverse[dim]) - _black[dim]) ? 1 : 0;
        if (readable && _rim.Count > FewestWitnesses && shifted > MovedShare * _rim.Count)
            _moved.Add(pair);
    }

    public void Finish()
    {
        if (_moved.Count > 0)
        {
            throw new InputException(
                $"The camera or the projector moved during {_capture.Name}: in {_capture.Pictures[2 * _moved[^1]]} the "
                + "light falls elsewhere than in "
                + $"{_capture.Pictures[^2]}. Fix both, and capture again.");
        }
    }

    private InputException Disorder(int pair, string what) => new(
        $"In {_capture.Name}, {_capture.Pictures[2 * pair]} and {_capture.Pictures[2 * pair + 1]} {what}. "
        + "A picture is out of order, was taken "
        + "before its pattern showed, or the camera moved or is far overexposed. Capture again.");

    private bool Contradicts(List<int> pixels, bool set, ReadOnlySpan<byte> pattern, ReadOnlySpan<byte> inverse)
    {
        (int witnesses, int against) = (0, 0);
        foreach (int i in pixels)
        {
            if (Math.Abs(pattern[i] - inverse[i]) > _map.Contrast[i] / 3)
                (witnesses, against) = (witnesses + 1, against + (pattern[i] > inverse[i] != set ? 1 : 0));
        }

        return witnesses > FewestWitnesses && against > WrongShare * witnesses;
    }

    /// <summary>Lists the pixels that are nearest to where this bit changes.</summary>
    [MethodImpl(Kernel)]
    private void NoteChanges(ReadOnlySpan<byte> pattern, ReadOnlySpan<byte> inverse)
    {
        (_changes[0], _changes[1]) = (_changes[1], _changes[0]);
        _changes[0].Clear();
        for (int i = _map.Width; i < pattern.Length - _map.Width; i += Spacing)
        {
            int contrast = _map.Contrast[i];
            if (contrast <= 24 || Math.Abs(pattern[i] - inverse[i]) > contrast / 3)
                continue;
            foreach (int step in (ReadOnlySpan<int>)[1, _map.Width])
            {
                if ((pattern[i - step] - inverse[i - step]) * (pattern[i + step] - inverse[i + step])
                    < -contrast * contrast / 25)
                    _changes[0].Add(i);
            }
        }
    }
}
