namespace Overlens.Displays;

/// <summary>Adds light to pixels, which takes them to linear light and back.</summary>
internal sealed class BlackLift(double gamma)
{
    /// <summary>
    /// The way back is tabulated by the light's square root, in steps that are finer than a level even near black.
    /// </summary>
    private const int Steps = 4095;

    private readonly float[] _light =
        [.. Enumerable.Range(0, 256).Select(value => (float)Math.Pow(value / 255.0, gamma))];
    private readonly byte[] _values =
        [.. Enumerable.Range(0, Steps + 1)
            .Select(step => (byte)(255 * Math.Pow((double)step / Steps, 2 / gamma) + 0.5))];

    /// <summary>Raises RGBA pixels, each by its own lift.</summary>
    [MethodImpl(Kernel)]
    public void Apply(Span<byte> pixels, ReadOnlySpan<float> lifts)
    {
        for (int x = 0; x < lifts.Length; x++)
        {
            for (int i = 4 * x; i < 4 * x + 3 && lifts[x] > 0; i++)
                pixels[i] = _values[Math.Min(
                    float.ConvertToIntegerNative<int>(MathF.Sqrt(_light[pixels[i]] + lifts[x]) * Steps + 0.5f), Steps)];
        }
    }
}
