using Overlens.Markers;
using Overlens.Tracking.Squares.Fitting;

namespace Overlens.Tracking.Squares.Reading;

/// <summary>Correlates the inside of a candidate with a pattern, in all four turns.</summary>
internal sealed class PatternReader
{
    /// <summary>The least correlation. Prints of a pattern score above 0.85 until they get small or blurred.</summary>
    private const double MinCorrelation = 0.75;

    /// <summary>
    /// A G correlates with a C by 0.8, but is plainly wrong in one place. So no spot may be off by more than this
    /// share of the pattern's contrast: a true print stays under about a quarter, and a missing stroke is over half.
    /// </summary>
    private const float MaxLocalMiss = 0.4f;

    /// <summary>
    /// Spots are about this many to a side. Finer detail is lost to blur and to how the pattern was trained.
    /// </summary>
    private const int SpotsPerSide = 16;

    /// <summary>Pixels across the picture inside the frame: in fewer, any blot resembles any pattern.</summary>
    private const double MinPixels = 6;

    // What the last candidate showed, which several patterns of one size and frame can share.
    private readonly List<(int Side, double Border, float[] Pixels)> _pictures = [];
    private int _pictureCount;
    private double? _border;

    /// <summary>Forgets the last candidate.</summary>
    public void Reset() => (_pictureCount, _border) = (0, null);

    /// <summary>
    /// Tries the frame's width as the user gave it and as it looks, so any print works without being described.
    /// </summary>
    /// <param name="candidate">The square.</param>
    /// <param name="family">The pattern.</param>
    /// <param name="upright">The best match so far.</param>
    /// <param name="mirrored">The best with u and v exchanged.</param>
    public void Read(in Candidate candidate, PatternFamily family, ref Identity? upright, ref Identity? mirrored)
    {
        _border ??= FrameWidth.Measure(candidate);
        if (double.IsNaN(_border.Value))
            return;
        Match(candidate, family, family.Templates, ref upright);
        Match(candidate, family, family.MirroredTemplates, ref mirrored);
    }

    private void Match(in Candidate candidate, PatternFamily family, float[][] templates, ref Identity? known)
    {
        (double Correlation, int Turns, double Border) best = default;
        foreach (double border in (ReadOnlySpan<double>)[family.Layout.Border, _border!.Value])
        {
            if (Math.Min(candidate.PixelsAcross, candidate.PixelsDown) * (1 - 2 * border) < MinPixels)
                continue;
            ReadOnlySpan<float> picture = Picture(candidate, family.Side, border);
            for (int turns = 0; turns < 4; turns++)
            {
                double correlation = 0;
                for (int i = 0; i < picture.Length; i++)
                    correlation += picture[i] * templates[turns][i];
                if (correlation > best.Correlation)
                    best = (correlation, turns, border);
            }
        }

        // Not a true chance, but on a scale that lets a good match beat a short code and lose to a long one.
        double doubt = Math.Pow(1 - Math.Min(best.Correlation, 0.99), 4);
        if (best.Correlation >= MinCorrelation && !(known?.Doubt <= doubt)
            && LocalMiss(Picture(candidate, family.Side, best.Border), templates[best.Turns], family.Side)
            <= MaxLocalMiss)
        {
            known = new(family, 0, best.Turns, doubt);
        }
    }

    /// <summary>
    /// The largest difference between the two after smoothing, as a share of the template's contrast.
    /// </summary>
    [MethodImpl(Kernel)]
    private static float LocalMiss(ReadOnlySpan<float> picture, ReadOnlySpan<float> template, int side)
    {
        float worst = 0, darkest = 0, lightest = 0;
        foreach (float value in template)
            (darkest, lightest) = (Math.Min(darkest, value), Math.Max(lightest, value));

        // Tent-shaped spots. Those at the rim are left out, since the frame bleeds into them.
        int reach = (side + SpotsPerSide / 2) / SpotsPerSide, step = Math.Max(reach, 1), width = 2 * reach + 1;
        for (int y = 2 * reach; y < side - 2 * reach; y += step)
        {
            for (int x = 2 * reach; x < side - 2 * reach; x += step)
            {
                float miss = 0;
                for (int k = 0; k < width * width; k++)
                {
                    (int across, int down) = (k % width - reach, k / width - reach);
                    int i = (y + down) * side + x + across;
                    miss += (picture[i] - template[i]) * (reach + 1 - Math.Abs(across)) * (reach + 1 - Math.Abs(down));
                }

                worst = Math.Max(worst, Math.Abs(miss));
            }
        }

        return worst / MathF.Pow(reach + 1, 4) / (lightest - darkest);
    }

    /// <summary>The inside of the frame at a pattern's resolution, with mean 0 and length 1.</summary>
    [MethodImpl(Kernel)]
    private ReadOnlySpan<float> Picture(in Candidate candidate, int side, double border)
    {
        for (int i = 0; i < _pictureCount; i++)
        {
            if (_pictures[i].Side == side && _pictures[i].Border == border)
                return _pictures[i].Pixels.AsSpan(0, side * side);
        }

        if (_pictureCount == _pictures.Count)
            _pictures.Add((0, 0, []));
        float[] room = _pictures[_pictureCount].Pixels.Length < side * side
            ? new float[side * side]
            : _pictures[_pictureCount].Pixels;
        _pictures[_pictureCount++] = (side, border, room);

        // Several samples to a pattern's pixel where that is large, or thin strokes would fall between them.
        double pitch = (1 - 2 * border) / side, sum = 0, squares = 0;
        int fine = Math.Clamp((int)(Math.Max(candidate.PixelsAcross, candidate.PixelsDown) * pitch / 2 + 1), 1, 3);
        Span<float> picture = room.AsSpan(0, side * side);
        for (int i = 0; i < picture.Length; i++)
        {
            float value = 0;
            for (int k = 0; k < fine * fine; k++)
                value += candidate.Sample(
                    border + (i % side + (k % fine + 0.5) / fine) * pitch,
                    border + (i / side + (k / fine + 0.5) / fine) * pitch);
            (picture[i], sum, squares) = (value, sum + value, squares + (double)value * value);
        }

        double mean = sum / picture.Length, scale = (candidate.LightInside ? -1 : 1) / Math.Sqrt(squares - mean * sum);
        foreach (ref float value in picture)
            value = (float)((value - mean) * scale);
        return picture;
    }
}
