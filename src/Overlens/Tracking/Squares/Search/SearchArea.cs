using Overlens.Geometry;
using Overlens.Imaging;

namespace Overlens.Tracking.Squares.Search;

/// <summary>Part of a frame, perhaps reduced.</summary>
/// <param name="Picture">Its pixels.</param>
/// <param name="Origin">The frame's pixel at its top left.</param>
/// <param name="Scale">The frame's pixels to each of its own.</param>
internal readonly record struct SearchArea(LumaView Picture, Vec2 Origin, int Scale)
{
    /// <summary>
    /// Whether the whole frame has so little contrast, as in fog or at dusk, that no edge in it is strong.
    /// </summary>
    public bool IsFaint { get; init; }

    [MethodImpl(Inline)]
    public Vec2 ToFrame(Vec2 p) => new((p.X + 0.5) * Scale - 0.5 + Origin.X, (p.Y + 0.5) * Scale - 0.5 + Origin.Y);

    [MethodImpl(Inline)]
    public Quad ToFrame(in Quad quad) => new(ToFrame(quad[0]), ToFrame(quad[1]), ToFrame(quad[2]), ToFrame(quad[3]));

    public Quad FromFrame(in Quad quad) =>
        new(FromFrame(quad[0]), FromFrame(quad[1]), FromFrame(quad[2]), FromFrame(quad[3]));

    private Vec2 FromFrame(Vec2 p) => (p - ToFrame(default(Vec2))) * (1.0 / Scale);
}
