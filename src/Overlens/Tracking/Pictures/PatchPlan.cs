using System.Runtime.InteropServices;
using Overlens.Geometry;
using Overlens.Lenses;
using Overlens.Tracking.Features;

namespace Overlens.Tracking.Pictures;

/// <summary>
/// Chooses the places of a picture at which to lay patches: spread over what is in the frame, and on detail.
/// </summary>
internal sealed class PatchPlan
{
    /// <summary>Points along each side of the picture, and of the frame, that are tried to see what shows.</summary>
    private const int Probes = 5;

    /// <summary>Pixels between patches at least. Closer ones would share most of their pixels.</summary>
    private const double LeastGap = 5;

    private readonly List<Vec2> _points = new(512);
    private PreparedPicture _picture = null!;
    private Vec2 _low, _high;

    /// <summary>Pixels to a unit of the picture where it shows, as the root of an area.</summary>
    public double Scale { get; private set; }

    /// <summary>The side in pixels of a square with about the area that shows.</summary>
    public double Pixels => Scale * Math.Sqrt((_high.X - _low.X) * (_high.Y - _low.Y));

    /// <summary>Works out what shows of a picture. False if nothing does.</summary>
    [MethodImpl(Kernel)]
    public bool Look(PreparedPicture picture, in PlaneView view, Lens lens)
    {
        (_picture, _low, _high) = (picture, picture.Half, picture.Half * -1);
        (Vec2 sum, int count) = (default, 0);
        for (int i = 0; i < Probes * Probes; i++)
        {
            var point = new Vec2((2 * Share(i).X - 1) * picture.Half.X, (2 * Share(i).Y - 1) * picture.Half.Y);
            if (IsInFrame(lens, lens.Project(view.Ray(point))))
                Take(point);
        }

        if (count < Probes * Probes)
        {
            Mat3 inverse = view.Matrix.Inverse();
            for (int i = 0; i < Probes * Probes; i++)
            {
                Vec2 point = PlaneView.Meet(
                    inverse, lens.Unproject(new(Share(i).X * (lens.Width - 1), Share(i).Y * (lens.Height - 1))));
                if (picture.Contains(point))
                    Take(point);
            }

            Vec2 slack = (_high - _low) * (1.0 / (Probes - 1));
            _low = new(Math.Max(_low.X - slack.X, -picture.Half.X), Math.Max(_low.Y - slack.Y, -picture.Half.Y));
            _high = new(Math.Min(_high.X + slack.X, picture.Half.X), Math.Min(_high.Y + slack.Y, picture.Half.Y));
        }

        Scale = Math.Sqrt(view.Through(lens, sum * (1.0 / count)).Axes.Determinant);
        return Pixels is > PatchMatcher.Side and < 1e5;

        static Vec2 Share(int i) => new Vec2(i % Probes, i / Probes) * (1.0 / (Probes - 1));

        void Take(Vec2 point)
        {
            _low = new(Math.Min(_low.X, point.X), Math.Min(_low.Y, point.Y));
            _high = new(Math.Max(_high.X, point.X), Math.Max(_high.Y, point.Y));
            (sum, count) = (sum + point, count + 1);
        }
    }

    /// <summary>About so many places, for patches at a level of the frame. They last until the next call.</summary>
    public ReadOnlySpan<Vec2> Choose(int frameLevel, int wanted)
    {
        double texels = _picture.TexelsFromUnits.X.X / Scale * (1 << frameLevel);
        int level = Math.Clamp(Math.ILogB(texels * Math.Sqrt(2)), 0, _picture.Details.Length - 1);
        DetailMap map = _picture.Details[level];
        Vec2 Place(Vec2 point) => Octaves.ToLevel(_picture.ToTexel(point), level) * (1.0 / DetailMap.Cell);
        (Vec2 low, Vec2 high) = (Place(_low), Place(_high));
        (int left, int top) = (Math.Max((int)low.X - 1, 0), Math.Max((int)low.Y - 1, 0));
        (int right, int bottom) = (Math.Min((int)high.X, map.Columns), Math.Min((int)high.Y, map.Rows));

        // Blocks keep to the picture's own grid, so the same places serve from frame to frame.
        int finest = Math.Max((int)(LeastGap * texels / (1 << level) / DetailMap.Cell + 0.5), 1);
        int block =
            Math.Max((int)(Math.Sqrt(Math.Max((right - left) * (bottom - top), 0) / (double)wanted) + 0.7), finest);
        Pick(map, level, block, (left, top, right, bottom));
        if (3 * _points.Count < 2 * wanted && block > finest)
        {
            // Detail that lies along lines grows with the first power of the blocks' count along a side.
            block = Math.Max((int)(block * Math.Pow((_points.Count + 1.0) / wanted, 0.7) + 0.5), finest);
            Pick(map, level, block, (left, top, right, bottom));
        }

        return CollectionsMarshal.AsSpan(_points);
    }

    private static bool IsInFrame(Lens lens, Vec2 pixel) =>
        pixel.X >= 0 && pixel.Y >= 0 && pixel.X < lens.Width && pixel.Y < lens.Height;

    [MethodImpl(Kernel)]
    private void Pick(DetailMap map, int level, int block, (int Left, int Top, int Right, int Bottom) box)
    {
        _points.Clear();
        for (int top = box.Top / block * block; top < box.Bottom; top += block)
        {
            for (int left = box.Left / block * block; left < box.Right
                && _points.Count < _points.Capacity; left += block)
            {
                int best = 0, width = Math.Min(block, map.Columns - left);
                for (int y = top; y < Math.Min(top + block, map.Rows); y++)
                {
                    ReadOnlySpan<byte> row = map.Row(y).Slice(left, width);
                    for (int x = 0, place = y - top << 10; x < row.Length; x++)
                        best = Math.Max(best, row[x] << 20 | place | x);
                }

                if (best >> 20 >= map.Least)
                    _points.Add(_picture.FromTexel(
                        Octaves.FromLevel(DetailMap.PixelOf(left + (best & 1023), top + (best >> 10 & 1023)), level)));
            }
        }
    }
}
