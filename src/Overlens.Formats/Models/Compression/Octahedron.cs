using System.Numerics;

namespace Overlens.Formats.Models;

/// <summary>
/// Directions as points of a square: the faces of an octahedron, laid flat. Draco counts them in whole steps, from
/// minus to plus the half, with the octahedron's tip on x.
/// </summary>
internal readonly struct Octahedron(int half)
{
    /// <summary>The direction of a point from -1 to 1, with the tip on z.</summary>
    public static Vector3 Unfold(float x, float y)
    {
        float z = 1 - Math.Abs(x) - Math.Abs(y), over = Math.Max(-z, 0);
        return Vector3.Normalize(new(x < 0 ? x + over : x - over, y < 0 ? y + over : y - over, z));
    }

    /// <summary>The point of a vector of any length. Of the twins on the square's rim, it is the agreed one.</summary>
    public (int S, int T) Fold(long x, long y, long z, bool reversed)
    {
        long sum = Math.Abs(x) + Math.Abs(y) + Math.Abs(z);
        (x, y) = sum == 0 ? (half, 0) : (x * half / sum, y * half / sum);
        z = (half - Math.Abs(x) - Math.Abs(y)) * (z < 0 ? -1 : 1);
        (x, y, z) = reversed ? (-x, -y, -z) : (x, y, z);
        (int s, int t) = x >= 0 ? ((int)y, (int)z)
            : ((int)(half - Math.Abs(z)) * (y < 0 ? -1 : 1), (int)(half - Math.Abs(y)) * (z < 0 ? -1 : 1));
        return Math.Abs(s) == half && Math.Abs(t) == half ? (half, half)
            : (s == -half && t > 0) || (s == half && t < 0) ? (s, -t)
            : (t == half && s < 0) || (t == -half && s > 0) ? (-s, t)
            : (s, t);
    }

    /// <summary>Adds a correction, which was measured with the guess turned into the inner bottom left face.</summary>
    public (int S, int T) Correct((int S, int T) guess, int byS, int byT)
    {
        bool outer = Math.Abs(guess.S) + Math.Abs(guess.T) > half;
        (int s, int t) = outer ? Invert(guess.S, guess.T) : guess;
        int turns = (s, t) switch { (0, 0) or ( < 0, <= 0) => 0, ( >= 0, < 0) => 1, ( > 0, _) => 2, _ => 3 };
        for (int i = 0; i < turns; i++)
            (s, t) = (t, -s);
        (s, t) = (Wrap(s + byS), Wrap(t + byT));
        for (int i = 0; i < turns; i++)
            (s, t) = (-t, s);
        return outer ? Invert(s, t) : (s, t);
    }

    private int Wrap(int value) => value > half ? value - 2 * half - 1 : value < -half ? value + 2 * half + 1 : value;

    /// <summary>Mirrors a point at the side between its quadrant's inner and outer face.</summary>
    private (int, int) Invert(int s, int t)
    {
        (int across, int up) = s >= 0 && t >= 0 ? (1, 1) : s <= 0 && t <= 0 ? (-1, -1) : (Math.Sign(s), Math.Sign(t));
        return (across * (half - up * t), up * (half - across * s));
    }
}
