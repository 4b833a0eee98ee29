using System.Runtime.InteropServices;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Markers;

namespace Overlens.Tracking.Squares;

/// <summary>The markers of one frame so far, one to a place.</summary>
internal sealed class Findings
{
    /// <summary>A doubtful reading is taken if it lies beside so many markers like it, as letters don't.</summary>
    private const int Witnesses = 2;

    private readonly List<Detection> _found = new(16), _doubtful = new(16);

    public Span<Detection> All => CollectionsMarshal.AsSpan(_found);

    public void Clear()
    {
        _found.Clear();
        _doubtful.Clear();
    }

    /// <summary>Whether a quad is the place of one of them.</summary>
    public bool Covers(in Quad quad) => IndexAt(quad) >= 0;

    /// <summary>Whether a marker is among them, near the middle of a window. Another print may be at its rim.</summary>
    public bool Has((MarkerFamily Family, int Id)? sought, PixelBox window)
    {
        Vec2 middle = new Vec2(window.Left + window.Right, window.Top + window.Bottom) * 0.5;
        foreach (ref readonly Detection detection in All)
        {
            Vec2 off = detection.Corners.Center - middle;
            if ((detection.Family, detection.Id) == sought && Math.Abs(off.X) < window.Width / 4.0
                && Math.Abs(off.Y) < window.Height / 4.0)
                return true;
        }

        return false;
    }

    /// <summary>Adds a marker that was read, unless its place is taken.</summary>
    public void Add(in Detection detection)
    {
        if (!Covers(detection.Corners))
            _found.Add(detection);
    }

    /// <summary>
    /// Adds a marker that was followed, and tells whether it could. A cover can make a short code misread, so it takes
    /// the place of another id that was not seen whole.
    /// </summary>
    public bool AddFollowed(in Detection followed)
    {
        int index = IndexAt(followed.Corners);
        if (index < 0)
            _found.Add(followed);
        else if (!_found[index].IsWhole && _found[index].Id != followed.Id)
            _found[index] = followed;
        else
            return false;
        return true;
    }

    /// <summary>Empties a list of doubtful readings into this frame's.</summary>
    public void TakeDoubtful(List<Detection> doubtful)
    {
        _doubtful.AddRange(doubtful);
        doubtful.Clear();
    }

    /// <summary>Adds the doubtful readings that their neighbours bear out, which may bear out more.</summary>
    public void Vouch()
    {
        for (int before = 0; before < _found.Count && _doubtful.Count > 0;)
        {
            before = _found.Count;
            foreach (ref readonly Detection doubtful in CollectionsMarshal.AsSpan(_doubtful))
            {
                int neighbours = 0;
                for (int i = 0; i < _found.Count && neighbours < Witnesses; i++)
                    neighbours += All[i].IsBeside(doubtful) ? 1 : 0;
                if (neighbours == Witnesses)
                    Add(doubtful);
            }
        }
    }

    [MethodImpl(Kernel)]
    private int IndexAt(in Quad quad)
    {
        Span<Detection> all = All;
        (Vec2 center, double area) = (quad.Center, quad.Area);
        for (int i = 0; i < all.Length; i++)
        {
            // The quad may also be the rim of the marker's margin, or of its cells.
            if (all[i].Corners.Contains(center) && area / all[i].Corners.Area is > 1.0 / 3 and < 3)
                return i;
        }

        return -1;
    }
}
