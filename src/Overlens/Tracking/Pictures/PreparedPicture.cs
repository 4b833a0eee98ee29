using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Markers;
using Overlens.Tracking.Features;

namespace Overlens.Tracking.Pictures;

/// <summary>
/// All that is needed to find and follow a picture. It never changes, so trackers share it. Its own coordinates have
/// their origin in its middle, x right and y down, and its width as their unit.
/// </summary>
internal sealed class PreparedPicture
{
    private readonly Vec2 _texelsPerUnit;

    /// <summary>Owns the finest level's pixels.</summary>
    private readonly GrayPicture _filled;

    private PreparedPicture(FlatPicture picture)
    {
        (Source, LumaView whole) = (picture, picture.Gray.View);
        (Half, _texelsPerUnit) = (new(0.5, picture.Aspect / 2), new(whole.Width, whole.Height / picture.Aspect));

        // Features are described as if the picture's mean shade showed through.
        _filled = picture.HasClearParts ? Filled(picture.Gray) : picture.Gray;
        Levels.Reset(_filled.View);
        GrayPicture? cover = picture.HasClearParts ? Cover(picture.Gray) : null;
        Octaves? covers = cover is null ? null : new();
        covers?.Reset(cover!.View);
        (Descriptors, Landmarks) = new ViewSampler(this, covers).Run();
        Turns = Symmetry.Turns(this);
        if (covers is not null)
            CutOut(covers);
        Details = [.. Enumerable.Range(0, Levels.Count).Select(level => new DetailMap(Levels[level]))];
        GC.KeepAlive(cover);
    }

    public FlatPicture Source { get; }

    /// <summary>From its middle to its bottom right corner.</summary>
    public Vec2 Half { get; }

    /// <summary>The side of a square of its area.</summary>
    public double Extent => Math.Sqrt(Source.Aspect);

    /// <summary>Transparent pixels are 0.</summary>
    public Octaves Levels { get; } = new();

    public DetailMap[] Details { get; }

    /// <summary>Of its features in views from many sides and distances.</summary>
    public Descriptor[] Descriptors { get; }

    /// <summary>Where each of those is.</summary>
    public Landmark[] Landmarks { get; }

    /// <summary>The turns of its own plane after which it looks much the same.</summary>
    public Mat3[] Turns { get; }

    /// <summary>The step in the finest level's pixels for one in its own coordinates.</summary>
    public Mat2 TexelsFromUnits => new(new(_texelsPerUnit.X, 0), new(0, _texelsPerUnit.Y));

    public static PreparedPicture Of(FlatPicture picture) =>
        (PreparedPicture)(picture.Prepared ??= new PreparedPicture(picture));

    /// <summary>Clockwise from the top left.</summary>
    public Vec2 Corner(int corner) => new(Half.X * (corner is 1 or 2 ? 1 : -1), Half.Y * (corner < 2 ? -1 : 1));

    [MethodImpl(Inline)]
    public bool Contains(Vec2 point) => Math.Abs(point.X) <= Half.X && Math.Abs(point.Y) <= Half.Y;

    [MethodImpl(Inline)]
    public Vec2 ToTexel(Vec2 point) =>
        new((point.X + Half.X) * _texelsPerUnit.X - 0.5, (point.Y + Half.Y) * _texelsPerUnit.Y - 0.5);

    [MethodImpl(Inline)]
    public Vec2 FromTexel(Vec2 texel) =>
        new Vec2((texel.X + 0.5) / _texelsPerUnit.X, (texel.Y + 0.5) / _texelsPerUnit.Y) - Half;

    private static GrayPicture Filled(GrayPicture picture)
    {
        (var filled, long sum) = (new GrayPicture(), 0);
        filled.Resize(picture.View.Width, picture.View.Height);
        foreach (byte level in picture.Pixels)
            sum += level;
        byte mean = (byte)(sum / (picture.Pixels.Length - picture.Pixels.Count(FlatPicture.Clear)));
        ((ReadOnlySpan<byte>)picture.Pixels).Replace(filled.Pixels, FlatPicture.Clear, mean);
        return filled;
    }

    private static GrayPicture Cover(GrayPicture picture)
    {
        var cover = new GrayPicture();
        cover.Resize(picture.View.Width, picture.View.Height);
        Span<byte> from = picture.Pixels, to = cover.Pixels;
        for (int i = 0; i < to.Length; i++)
            to[i] = from[i] == FlatPicture.Clear ? byte.MinValue : byte.MaxValue;
        return cover;
    }

    private unsafe void CutOut(Octaves covers)
    {
        const byte MostlyOpaque = 224;
        for (int level = Levels.Count - 1; level >= 0; level--)
        {
            (LumaView picture, LumaView cover) = (Levels[level], covers[level]);
            for (int i = 0; i < picture.Width * picture.Height; i++)
                picture.Start[i] = cover.Start[i] < MostlyOpaque ? FlatPicture.Clear : picture.Start[i];
        }
    }
}
