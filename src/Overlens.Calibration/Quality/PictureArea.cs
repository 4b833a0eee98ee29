using Overlens.Geometry;
using Overlens.Imaging;

namespace Overlens.Calibration;

/// <summary>
/// The part of the frame that holds a picture: an endoscope or a circular fisheye leaves the rest black.
/// </summary>
internal sealed class PictureArea
{
    private const int Side = 48;

    /// <summary>A grey level above a mask's noise and glow.</summary>
    private const int Lit = 40;

    /// <summary>As a share of the shorter side: this near the centre, black is a dark room and not a mask.</summary>
    private const double NeverMasked = 0.35;

    private readonly bool[] _lit = new bool[Side * Side];

    /// <summary>
    /// Notes what is lit in a grey picture. Threads may call this at once, since it only ever sets flags.
    /// </summary>
    public void Add(Frame gray)
    {
        for (int i = 0; i < _lit.Length; i++)
        {
            Vec2 at = Sample(i, gray.Width, gray.Height);
            if (gray.Row((int)at.Y)[(int)at.X] >= Lit)
                _lit[i] = true;
        }
    }

    /// <summary>Pixels spread evenly over the area; over the whole frame if no picture was added.</summary>
    public Vec2[] Samples(ViewSet set)
    {
        bool known = _lit.Contains(true);
        return [.. Enumerable.Range(0, _lit.Length).Select(i => Sample(i, set.Width, set.Height))
            .Where((at, i) =>
                !known || _lit[i] || (at - set.Center).Length < NeverMasked * Math.Min(set.Width, set.Height))];
    }

    private static Vec2 Sample(int i, int width, int height) =>
        new((i % Side + 0.5) * width / Side, (i / Side + 0.5) * height / Side);
}
