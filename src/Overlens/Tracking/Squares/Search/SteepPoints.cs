using Overlens.Geometry;
using Overlens.Imaging;

namespace Overlens.Tracking.Squares.Search;

/// <summary>
/// Every fourth point of a traced line, and which of them lie on an edge of the picture. Most of a line in gravel or
/// foliage doesn't: it runs where the threshold's level changes from one tile to the next.
/// </summary>
internal sealed unsafe class SteepPoints
{
    public const int Stride = 4;

    private (int X, int Y)[] _points = new (int, int)[256];
    private bool[] _steep = new bool[256];

    public int Count { get; private set; }

    /// <summary>The share of the points that lie on an edge.</summary>
    public double SteepShare { get; private set; }

    /// <summary>The corners of pixels that the line goes through, from its topmost one round to that again.</summary>
    public ReadOnlySpan<(int X, int Y)> Points => _points.AsSpan(0, Count + 1);

    public ReadOnlySpan<bool> IsSteep => _steep.AsSpan(0, Count + 1);

    /// <summary>Where a corner is among the pixels' centres.</summary>
    public static Vec2 Place((int X, int Y) corner) => new(corner.X - 0.5, corner.Y - 0.5);

    [MethodImpl(Kernel)]
    public void Take(ContourTracer line, BitMask mask, LumaView picture)
    {
        int count = Count = line.Length / Stride, steep = 0;
        if (_points.Length <= count)
            (_points, _steep) = (new (int, int)[2 * count], new bool[2 * count]);

        // The topmost point is likely a corner, and is the same wherever the line was picked up.
        ReadOnlySpan<int> places = line.Places;
        Span<(int X, int Y)> points = _points;
        Span<bool> flags = _steep;
        (int right, int bottom, nint down) = (picture.Width - 2, picture.Height - 2, 3 * picture.Stride);
        for (int i = 0, index = line.Topmost(); i < count; i++, index += Stride)
        {
            index -= index >= places.Length ? places.Length : 0;
            (int x, int y) = points[i] = (mask.X(places[index]), mask.Y(places[index]));
            (x, y) = (Math.Min(Math.Max(x, 2), right), Math.Min(Math.Max(y, 2), bottom));
            byte* pixel = picture.Row(y - 2) + x - 2;
            int falling = pixel[0] - pixel[down + 3], rising = pixel[3] - pixel[down];
            int fall = mask.Falls(y >> 2)[x >> 2];

            // An edge makes both differences where it is upright and one where it is slanted.
            steep += (flags[i] = falling * falling + rising * rising > 3 * fall * fall) ? 1 : 0;
        }

        (points[count], flags[count], SteepShare) = (points[0], flags[0], (double)steep / count);
    }
}
