namespace Overlens.Markers;

/// <summary>The picture inside a pattern marker's frame, in colour, as ARToolKit keeps it.</summary>
/// <param name="Side">Pixels along a side.</param>
/// <param name="Planes">All of blue, then green, then red, each row by row.</param>
internal sealed record ColorPattern(int Side, byte[] Planes)
{
    public const int Channels = 3, MinSide = 4, MaxSide = 64;

    /// <summary>The brightness that a camera reports for each pixel, which is all that the tracker sees.</summary>
    public byte[] Gray()
    {
        int count = Side * Side;
        return [.. Enumerable.Range(0, count)
            .Select(i => (byte)(0.114 * Planes[i] + 0.587 * Planes[count + i] + 0.299 * Planes[2 * count + i] + 0.5))];
    }

    /// <summary>The picture after a quarter turn anticlockwise.</summary>
    public ColorPattern Turned() => new(Side,
    [
        .. from plane in Enumerable.Range(0, Channels)
           from y in Enumerable.Range(0, Side)
           from x in Enumerable.Range(0, Side)
           select Planes[(plane * Side + x) * Side + Side - 1 - y],
    ]);
}
