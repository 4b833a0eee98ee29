using Overlens.Geometry;
using Overlens.Lenses;
using Overlens.Simd;
using Overlens.Tracking.Features;

namespace Overlens.Tracking.Pictures;

/// <summary>
/// Tells look-alikes apart by laying patches of both on the same places. What they share, such as the frame of a deck's
/// cards, then counts for neither.
/// </summary>
internal sealed class Contest : IKernel
{
    private const int Patches = 300;

    /// <summary>The correlation from which a patch shows, and the lead in that by which it beats another.</summary>
    private const float Shows = 0.8f, Lead = 0.25f;

    private readonly PatchMatcher _matcher = new();
    private readonly PatchPlan _plan = new();
    private PreparedPicture _own = null!, _other = null!;
    private Octaves _frame = null!;
    private Lens _lens = null!;
    private Alignment _found;

    /// <summary>Places where only one's own patch shows, only the other's, and neither.</summary>
    private int _won, _lost, _void;

    public void Use(Octaves frame, Lens lens) => (_frame, _lens) = (frame, lens);

    /// <summary>The one of two pictures that shows where the first was found; null if that can't be told.</summary>
    public PreparedPicture? Winner(PreparedPicture first, PreparedPicture second, in Alignment found)
    {
        (_found, _matcher.Blur, _won, _lost, _void) = (found, found.Blur, 0, 0, 0);
        Count(second, first);
        (_won, _lost) = (_lost, _won);
        Count(first, second);
        return Beats(_won, _lost) ? first : Beats(_lost, _won) ? second : null;
    }

    [MethodImpl(Kernel)]
    public void Run<TWidth>()
        where TWidth : unmanaged
    {
        foreach (Vec2 point in _plan.Choose(_found.Level, Patches))
        {
            (Vec2 pixel, Mat2 axes) = _found.View.Through(_lens, point);
            (pixel, Mat2 back) = (Octaves.ToLevel(pixel, _found.Level), axes.Inverse() * (1 << _found.Level));
            if (!(axes.Determinant > 0) || Likeness<TWidth>(_own, point, pixel, back) is not (>= 0 and var own))
                continue;
            float other = Likeness<TWidth>(_other, point, pixel, back);
            _won += own > Shows && own > other + Lead ? 1 : 0;
            _lost += other > Shows && other > own + Lead ? 1 : 0;
            _void += Math.Max(own, other) < Shows - Lead ? 1 : 0;
        }
    }

    /// <summary>A third card of the deck has a little of each by chance, and much that neither has.</summary>
    private bool Beats(int won, int lost) => won >= 3 + 4 * lost && won > 0.3 * _void;

    private void Count(PreparedPicture own, PreparedPicture other)
    {
        (_own, _other) = (own, other);
        if (_plan.Look(own, _found.View, _lens))
            Dispatch.Run(this);
    }

    /// <summary>0 if it shows only off its place, and negative if the picture has nothing there.</summary>
    [MethodImpl(Inline)]
    private float Likeness<TWidth>(PreparedPicture picture, Vec2 point, Vec2 pixel, in Mat2 unitsFromPixels)
        where TWidth : unmanaged => !_matcher.Match<TWidth>(
            picture.Levels, picture.ToTexel(point), picture.TexelsFromUnits * unitsFromPixels, _frame[_found.Level],
            pixel, out PatchMatch match) ? -1 : Math.Abs(match.Shift.Dot(match.Direction)) < 1 ? match.Likeness : 0;
}
