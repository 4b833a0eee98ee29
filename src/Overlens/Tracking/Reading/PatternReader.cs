using Overlens.Geometry;
using Overlens.Markers;

namespace Overlens.Tracking.Reading;

/// <summary>Correlates the inside of a candidate with a pattern, in all four turns.</summary>
internal sealed class PatternReader
{
    /// <summary>The least correlation. Prints of a pattern score above 0.85, and other letters in the same type up to 0.7.</summary>
    private const double MinCorrelation = 0.75;

    /// <summary>Pixels across the picture inside the frame: in fewer, any blot resembles any pattern.</summary>
    private const double MinPixels = 6;

    /// <summary>The thinnest and the widest frame that is looked for, as a share of the side, and the steps between.</summary>
    private const double ThinnestBorder = 0.03, WidestBorder = 0.4, BorderStep = 0.01;

    // What the last candidate showed, which several patterns of one size and frame can share.
    private readonly List<(int Side, double Border, float[] Pixels)> _pictures = [];
    private int _pictureCount;
    private double? _border;

    /// <summary>Forgets the last candidate.</summary>
    public void Reset() => (_pictureCount, _border) = (0, null);

    /// <summary>Tries the frame's width as the user gave it and as it looks, so any print works without being described.</summary>
    public Identity? Read(in Candidate candidate, PatternFamily family)
    {
        _border ??= MeasureBorder(candidate);
        if (double.IsNaN(_border.Value))
            return null;

        (double Correlation, int Turns) best = default;
        foreach (double border in (ReadOnlySpan<double>)[family.Layout.Border, _border.Value])
        {
            if (Math.Min(candidate.PixelsAcross, candidate.PixelsDown) * (1 - 2 * border) < MinPixels)
                continue;
            ReadOnlySpan<float> picture = Picture(candidate, family.Side, border);
            for (int turns = 0; turns < 4; turns++)
            {
                double correlation = 0;
                for (int i = 0; i < picture.Length; i++)
                    correlation += picture[i] * family.Templates[turns][i];
                if (correlation > best.Correlation)
                    best = (correlation, turns);
            }
        }

        // Not a true chance, but on a scale that lets a good match beat a short code and lose to a long one.
        return best.Correlation < MinCorrelation ? null : new(family, 0, best.Turns, Math.Pow(1 - Math.Min(best.Correlation, 0.99), 4));
    }

    /// <summary>How far in from the outline the black ends; NaN if there is no frame with something in it.</summary>
    [MethodImpl(Kernel)]
    private static double MeasureBorder(in Candidate candidate)
    {
        const int PerSide = 5;
        double shortest = Math.Min(candidate.PixelsAcross, candidate.PixelsDown), start = Math.Max(ThinnestBorder, 2 / shortest);
        if (BorderLevels.Measure(candidate, PerSide, 2 * start) is not { } levels)
            return double.NaN;

        double before = 0;
        for (double inset = start; inset < WidestBorder; inset += BorderStep)
        {
            // The mean of the lightest two samples on a ring, in contrasts above the middle grey.
            (double first, double second) = (-1, -1);
            for (int i = 0; i < 4 * PerSide; i++)
            {
                Vec2 corner = SquareView.CornerOfSquare(i / PerSide);
                Vec2 p = corner + (SquareView.CornerOfSquare(i / PerSide + 1) - corner) * ((i % PerSide + 0.5) / PerSide);
                p = p * (1 - 2 * inset) + new Vec2(inset, inset);
                double light = (candidate.Sample(p.X, p.Y) - levels.Middle(p.X, p.Y)) / levels.Contrast * (candidate.LightInside ? -1 : 1);
                (first, second) = light > first ? (light, first) : (first, double.MaxNumber(second, light));
            }

            double now = (first + second) / 2;
            if (now > 0)
                return inset == start ? double.NaN : inset - BorderStep * now / (now - before);
            before = now;
        }

        // A dark pattern may never reach the middle grey.
        return WidestBorder;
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
        float[] room = _pictures[_pictureCount].Pixels.Length < side * side ? new float[side * side] : _pictures[_pictureCount].Pixels;
        _pictures[_pictureCount++] = (side, border, room);

        // Several samples to a pattern's pixel where that is large, or thin strokes would fall between them.
        double pitch = (1 - 2 * border) / side, sum = 0, squares = 0;
        int fine = Math.Clamp((int)(Math.Max(candidate.PixelsAcross, candidate.PixelsDown) * pitch / 2 + 1), 1, 3);
        Span<float> picture = room.AsSpan(0, side * side);
        for (int i = 0; i < picture.Length; i++)
        {
            float value = 0;
            for (int k = 0; k < fine * fine; k++)
                value += candidate.Sample(border + (i % side + (k % fine + 0.5) / fine) * pitch, border + (i / side + (k / fine + 0.5) / fine) * pitch);
            (picture[i], sum, squares) = (value, sum + value, squares + (double)value * value);
        }

        double mean = sum / picture.Length, scale = (candidate.LightInside ? -1 : 1) / Math.Sqrt(squares - mean * sum);
        foreach (ref float value in picture)
            value = (float)((value - mean) * scale);
        return picture;
    }
}
