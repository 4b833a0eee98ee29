using System.Numerics;
using Overlens.Imaging;
using Overlens.Simd;

namespace Overlens.Styles;

/// <summary>A painter's colour ramp, from the dark side of a thing to its lit side.</summary>
public abstract record Paint
{
    /// <summary>The most vectors that <see cref="Describe"/> writes.</summary>
    internal const int MaxParameters = 3 + 2 * ToonPaint.MaxBands;

    private protected Paint()
    {
    }

    /// <summary>Writes the ramp as shaders take it, and returns the part written.</summary>
    internal abstract Span<Vector4> Describe(Span<Vector4> room);
}

/// <summary>
/// Flat bands of colour. With i = max(N·L, 0), a band holds above its threshold; below the last is <see cref="Shade"/>.
/// </summary>
public sealed record ToonPaint : Paint
{
    /// <summary>The most bands.</summary>
    internal const int MaxBands = 6;

    /// <summary>A band's border is this wide in i, so that it is not jagged.</summary>
    private const float Softness = 0.01f;

    /// <summary>
    /// The bands; the first whose threshold is passed holds. By default: light grey, the surface's own colour, and half
    /// of that.
    /// </summary>
    public IReadOnlyList<ToonBand> Bands
    {
        get;
        init => field = value.Count <= MaxBands
            ? [.. value]
            : throw new InputException($"A toon ramp has at most {MaxBands} bands.");
    } = [new(0.98f, new(0.8f, 0.8f, 0.8f)), new(0.5f, default, 1), new(0.25f, default, 0.5f)];

    /// <summary>What is below all bands; its threshold is not used. Black by default.</summary>
    public ToonBand Shade { get; init; }

    /// <summary>
    /// The count and the softness; then for each band and the shade, its colour with its own share, and its threshold.
    /// </summary>
    internal override Span<Vector4> Describe(Span<Vector4> room)
    {
        room[0] = new(Bands.Count, Softness, 0, 0);
        for (int i = 0; i <= Bands.Count; i++)
        {
            ToonBand band = i < Bands.Count ? Bands[i] : Shade;
            (room[1 + 2 * i], room[2 + 2 * i]) = (new(band.Color.ToVector(), band.Own), new(band.Above));
        }

        return room[..(3 + 2 * Bands.Count)];
    }

    [MethodImpl(Inline)]
    internal Vector3Wide<TWidth> At<TWidth>(Wide<float, TWidth> light, in Vector3Wide<TWidth> own)
        where TWidth : unmanaged
    {
        Vector3Wide<TWidth> color = own.MulAdd(Shade.Own, Shade.Color.ToVector());
        for (int i = Bands.Count - 1; i >= 0; i--)
        {
            ToonBand band = Bands[i];
            Wide<float, TWidth> inside = (light - band.Above).MulAdd(1 / Softness, 0.5f).Clamp(0, 1);
            color = (own.MulAdd(band.Own, band.Color.ToVector()) - color).MulAdd(inside, color);
        }

        return color;
    }
}

/// <summary>
/// A band of a toon ramp, whose colour is <paramref name="Color"/> + <paramref name="Own"/> · the surface's own.
/// </summary>
/// <param name="Above">Its threshold.</param>
/// <param name="Color">Its fixed colour.</param>
/// <param name="Own">How much of the surface's own colour is added.</param>
public readonly record struct ToonBand(float Above, Color Color, float Own = 0);

/// <summary>Gooch's technical shading: from a cool colour to a warm one, each with some of the surface's own.</summary>
public sealed record GoochPaint : Paint
{
    /// <summary>The colour on the side away from the light.</summary>
    public Color Cool { get; init; } = new(0, 0, 0.6f);

    /// <summary>The colour on the lit side.</summary>
    public Color Warm { get; init; } = new(0.6f, 0.6f, 0);

    /// <summary>How much of the surface's own colour is added to both.</summary>
    public float Own { get; init; } = 0.45f;

    /// <summary>The cool colour with the own share, and the warm one.</summary>
    internal override Span<Vector4> Describe(Span<Vector4> room)
    {
        (room[0], room[1]) = (new(Cool.ToVector(), Own), new(Warm.ToVector(), 0));
        return room[..2];
    }

    [MethodImpl(Inline)]
    internal Vector3Wide<TWidth> At<TWidth>(Wide<float, TWidth> warmth, in Vector3Wide<TWidth> own)
        where TWidth : unmanaged
    {
        Vector3Wide<TWidth> cool = own.MulAdd(Own, Cool.ToVector()).Min(Vector3.One);
        Vector3Wide<TWidth> warm = own.MulAdd(Own, Warm.ToVector()).Min(Vector3.One);
        return (warm - cool).MulAdd(warmth, cool);
    }
}

/// <summary>Lines along an object's silhouettes and creases.</summary>
/// <param name="Silhouette">The width in pixels of the lines where a surface turns away or ends; 0 for none.</param>
/// <param name="Crease">The width in pixels of the lines along sharp edges; 0 for none.</param>
public sealed record Outline(float Silhouette = 2, float Crease = 1)
{
    /// <summary>The lines' colour; black by default.</summary>
    public Color Color { get; init; }

    /// <summary>The degrees by which faces must turn for their edge to be a crease.</summary>
    public float CreaseAngle { get; init; } = 50;
}
