using System.Numerics;
using Overlens.Scenes;

namespace Overlens.Rendering.Matching;

/// <summary>A pixel at an offset, and its weight in 256ths.</summary>
internal readonly record struct Tap(int X, int Y, int Weight);

/// <summary>What a renderer does to the drawn layer of one frame: up to three passes of blur, and then grain.</summary>
internal sealed class Look
{
    public const int MostTaps = 31;

    /// <summary>A larger frame gets no look, since that takes two to four copies of it.</summary>
    public const int MostPixels = 17_000_000;

    /// <summary>Pixels: the standard deviation of a blur that doesn't show, and of the widest.</summary>
    private const float LeastBlur = 0.3f, MostBlur = 6;

    /// <summary>Pixels: the same for the length of a smear.</summary>
    private const float LeastSmear = 2, MostSmear = 60;

    private readonly Tap[] _taps = new Tap[3 * MostTaps];
    private readonly int[] _counts = new int[3];

    public int Passes { get; private set; }

    /// <summary>How many pixels across and down the passes spread what is drawn.</summary>
    public (int X, int Y) Reach { get; private set; }

    /// <inheritdoc cref="Matching.Grain.Strength"/>
    public Vector4 Grain { get; private set; }

    /// <inheritdoc cref="Matching.Grain.Map"/>
    public TextureMap Noise { get; private set; } = null!;

    /// <summary>Where this frame's first pixel is in that texture. The column is a multiple of 32.</summary>
    public (int X, int Y) NoiseStart { get; private set; }

    public bool ChangesNothing => Passes == 0 && Grain == default;

    public ReadOnlySpan<Tap> Pass(int index) => _taps.AsSpan(index * MostTaps, _counts[index]);

    public void Clear() => (Passes, Reach, Grain) = (0, default, default);

    /// <summary>Sets it for the frame of a time, which alone decides the noise.</summary>
    public void Set(float blur, Vector2 smear, Grain grain, double time)
    {
        (Passes, Reach, Grain, Noise) = (0, default, grain.Strength, grain.Map);
        int moment = (int)(time % 1e6 * 1000);
        NoiseStart = ((int)(Imaging.Noise.At(moment, 1) * Matching.Grain.Side) & -32,
            (int)(Imaging.Noise.At(moment, 2) * Matching.Grain.Side));

        Span<float> weights = stackalloc float[MostTaps];
        if (blur >= LeastBlur)
        {
            // Samples of a narrow Gaussian have too little variance.
            blur = Math.Min(blur, MostBlur);
            int radius = blur < 0.7f ? 1 : (int)(2.5f * blur + 0.5f);
            for (int i = -radius; i <= radius; i++)
                weights[i + radius] =
                    blur >= 0.7f ? MathF.Exp(-i * i / (2 * blur * blur)) : i == 0 ? 2 / (blur * blur) - 2 : 1;
            AddPass(weights[..(2 * radius + 1)], Vector2.UnitX);
            AddPass(weights[..(2 * radius + 1)], Vector2.UnitY);
        }

        if (smear.Length() >= LeastSmear)
        {
            smear *= Math.Min(MostSmear / smear.Length(), 1);
            float span = Math.Max(Math.Abs(smear.X), Math.Abs(smear.Y)), steps = Math.Min(span, MostTaps);
            int radius = (int)MathF.Ceiling((steps - 1) / 2);
            for (int i = -radius; i <= radius; i++)
                weights[i + radius] = Math.Min(steps / 2 + 0.5f - Math.Abs(i), 1);
            AddPass(weights[..(2 * radius + 1)], smear / steps);
        }
    }

    private void AddPass(ReadOnlySpan<float> weights, Vector2 step)
    {
        float total = 0, sum = 0;
        foreach (float weight in weights)
            total += weight;
        Span<Tap> taps = _taps.AsSpan(Passes * MostTaps);
        for (int i = 0, given = 0; i < weights.Length; i++)
        {
            Vector2 offset = Vector2.Round(step * (i - weights.Length / 2));
            taps[i] = new((int)offset.X, (int)offset.Y, (int)(256 * (sum += weights[i]) / total + 0.5f) - given);
            given += taps[i].Weight;
        }

        _counts[Passes++] = weights.Length;
        Reach = (Reach.X + Math.Abs(taps[0].X), Reach.Y + Math.Abs(taps[0].Y));
    }
}
