namespace Overlens.Imaging;

/// <summary>Repeatable randomness from 0 to 1.</summary>
internal static class Noise
{
    public static float At(int x, int y)
    {
        uint bits = (uint)x * 0x9E3779B1 ^ (uint)y * 0x85EBCA77;
        bits = (bits ^ bits >> 15) * 0x2C1B3C6D;
        return ((bits ^ bits >> 13) * 0x297A2D39 >> 8) / (float)(1 << 24);
    }

    /// <summary>Changes smoothly over distances of about 1.</summary>
    public static float Smooth(float x, float y)
    {
        (int column, int row) = ((int)MathF.Floor(x), (int)MathF.Floor(y));
        (float across, float down) = (Ease(x - column), Ease(y - row));
        return float.Lerp(
            float.Lerp(At(column, row), At(column + 1, row), across),
            float.Lerp(At(column, row + 1), At(column + 1, row + 1), across), down);
    }

    /// <summary>0 up to 0, 1 from 1 on, and smooth between.</summary>
    public static float Ease(float t)
    {
        t = Math.Clamp(t, 0, 1);
        return t * t * (3 - 2 * t);
    }
}
