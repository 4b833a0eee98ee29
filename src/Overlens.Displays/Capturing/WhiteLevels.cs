namespace Overlens.Displays;

/// <summary>What a camera's pictures of white and of black say about it.</summary>
/// <param name="Lit">The pixels that white makes brighter.</param>
/// <param name="Darkened">Those that it makes darker.</param>
/// <param name="Clipped">Those of the lit ones that reach the top of the scale.</param>
internal readonly record struct WhiteLevels(int Lit, int Darkened, int Clipped)
{
    /// <summary>Grey levels by which white and black must differ for stripes to be read.</summary>
    private const int LeastContrast = 16;

    /// <summary>Cameras clip a little below 255 once their colours are mixed to grey.</summary>
    private const int ClippedLevel = 253;

    /// <summary>The share of the lit pixels that may be clipped, as glints are.</summary>
    private const double MostClipped = 0.1;

    public bool IsOverexposed => Clipped > MostClipped * Lit;

    public static WhiteLevels Measure(ReadOnlySpan<byte> white, ReadOnlySpan<byte> black)
    {
        (int lit, int darkened, int clipped) = (0, 0, 0);
        for (int i = 0; i < white.Length; i++)
        {
            if (white[i] - black[i] >= LeastContrast)
                (lit, clipped) = (lit + 1, clipped + (white[i] >= ClippedLevel ? 1 : 0));
            else if (black[i] - white[i] >= LeastContrast)
                darkened++;
        }

        return new(lit, darkened, clipped);
    }
}
