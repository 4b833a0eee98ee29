using Overlens.Geometry;
using Overlens.Imaging;

namespace Overlens.Tracking.Search;

/// <summary>Part of a frame, perhaps reduced.</summary>
/// <param name="Picture">Its pixels.</param>
/// <param name="Origin">The frame's pixel at its top left.</param>
/// <param name="Scale">The frame's pixels to each of its own.</param>
internal readonly record struct SearchArea(LumaView Picture, Vec2 Origin, int Scale)
{
    [MethodImpl(Inline)]
    public Vec2 ToFrame(Vec2 p) => new((p.X + 0.5) * Scale - 0.5 + Origin.X, (p.Y + 0.5) * Scale - 0.5 + Origin.Y);
}
