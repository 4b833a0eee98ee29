using System.Numerics;

namespace Overlens.Displays;

/// <summary>The part of a picture that pixels show. Of a video's frames nothing else need be read.</summary>
/// <param name="Low">The least of their places, in texels.</param>
/// <param name="High">The greatest.</param>
/// <param name="LowestRow">
/// The last row of <see cref="ContentLevels"/> in which a footprint starts, which tells the last level.
/// </param>
internal readonly record struct ContentPart(Vector2 Low, Vector2 High, int LowestRow)
{
    public static ContentPart None => new(new(ContentPlaces.Nowhere), new(-ContentPlaces.Nowhere), 0);

    public static ContentPart Whole => new(None.High, None.Low, int.MaxValue);

    public ContentPart Union(in ContentPart other) =>
        new(Vector2.MinNative(Low, other.Low), Vector2.MaxNative(High, other.High),
            Math.Max(LowestRow, other.LowestRow));
}
