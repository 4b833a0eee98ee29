using System.Numerics;
using Overlens.Geometry;
using Overlens.Lenses;

namespace Overlens.Tracking.Features;

/// <summary>
/// A lens's rays at every few pixels, which give any pixel's quickly and to about a tenth of a pixel.
/// </summary>
internal sealed class RayGrid
{
    private const int Step = 12;

    private Vector3[] _rays = [];
    private Lens? _lens;
    private int _across;

    public void Use(Lens lens)
    {
        if (lens == _lens)
            return;
        (_lens, _across) = (lens, lens.Width / Step + 2);
        int count = _across * (lens.Height / Step + 2);
        if (_rays.Length != count)
            _rays = new Vector3[count];
        for (int i = 0; i < count; i++)
            _rays[i] = lens.Unproject(new Vec2(i % _across, i / _across) * Step).ToSingle();
    }

    /// <summary>
    /// The ray of a pixel in the picture, and its change for one to the right and one down. NaN if it has none.
    /// </summary>
    [MethodImpl(Inline)]
    public (Vector3 Ray, Vector3 Right, Vector3 Down) At(Vec2 pixel)
    {
        (float x, float y) = ((float)pixel.X * (1f / Step), (float)pixel.Y * (1f / Step));
        (int column, int row) = (float.ConvertToIntegerNative<int>(x), float.ConvertToIntegerNative<int>(y));
        (int at, x, y) = (row * _across + column, x - column, y - row);
        (Vector3 a, Vector3 b, Vector3 c, Vector3 d) =
            (_rays[at], _rays[at + 1], _rays[at + _across], _rays[at + _across + 1]);
        (Vector3 upper, Vector3 lower) = (a + (b - a) * x, c + (d - c) * x);
        return (upper + (lower - upper) * y, (b - a + (d - c - b + a) * y) * (1f / Step),
            (lower - upper) * (1f / Step));
    }
}
