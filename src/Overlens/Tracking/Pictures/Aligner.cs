using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Simd;
using Overlens.Tracking.Features;

namespace Overlens.Tracking.Pictures;

/// <summary>
/// Brings a rough view of a picture onto the frame, from coarse to fine. Patches always come from the picture itself,
/// so nothing drifts. It ends at the finest level at which they agree, which is a coarse one in a blurred frame.
/// </summary>
internal sealed class Aligner : IKernel
{
    /// <summary>Pixels along the side of what shows: no level is used at which it has fewer.</summary>
    private const double LeastPixels = 26;

    /// <summary>The picture's own pixels to one of the frame's: a finer level would see only their blur.</summary>
    private const double LeastTexels = 0.35;

    private const int CoarsePatches = 40, MostPasses = 4, FewestAgreeing = 5;

    /// <summary>
    /// Correlations: a patch below the first says nothing, and one below the second bears nothing out.
    /// </summary>
    private const float LeastLikeness = 0.55f, Alike = 0.72f;

    /// <summary>Pixels of the level by which a patch that agrees may be off.</summary>
    private const double Tolerance = 0.8;

    /// <summary>The factor by which shade and glare may change the contrast from one patch to the usual.</summary>
    private const float GainRange = 3;

    /// <summary>Grey levels of contrast in the frame: a fainter patch is not expected to show.</summary>
    private const float Faintest = 2.5f;

    /// <summary>The most that patches can be blurred. A frame that asks for more is better seen a level up.</summary>
    private const float MostBlur = 0.3f;

    /// <summary>The share of each side that counts as the middle.</summary>
    private const double Middle = 0.6;

    private readonly PatchMatcher _matcher = new();
    private readonly PatchPlan _plan = new();
    private readonly ViewFit _fit = new();
    private readonly Patch[] _patches = new Patch[512];
    private PreparedPicture _picture = null!;
    private Octaves _frame = null!;
    private Lens _lens = null!;
    private PlaneView _view;
    private int _level, _wanted, _count;

    public void Use(Octaves frame, Lens lens) => (_frame, _lens) = (frame, lens);

    /// <param name="picture">The picture.</param>
    /// <param name="view">Where it is expected.</param>
    /// <param name="effort">How far off that may be, and how well it is wanted.</param>
    /// <returns>Null if it is not there.</returns>
    public Alignment? Align(PreparedPicture picture, PlaneView view, in Effort effort)
    {
        _picture = picture;
        if (!view.IsFront || !_plan.Look(picture, view, _lens))
            return null;
        int coarsest = Math.Clamp(Math.ILogB(_plan.Pixels / LeastPixels), 0, _frame.Count - 1);
        int finest = Math.Clamp(Math.ILogB(2 * LeastTexels * _plan.Scale / picture.TexelsFromUnits.X.X), 0, coarsest);
        Alignment? best = null;
        for (int level = Math.Clamp(Math.ILogB(Math.Max(effort.Reach, 1)), finest, coarsest); level >= finest; level--)
        {
            _matcher.Blur = level == finest ? effort.Blur : 0;
            Alignment? found = Settle(best?.View ?? view, level, level == finest, effort);
            if (found is not { } now || now.Agreement < effort.LeastAgreement
                || now.Agreement < (now.Blur < MostBlur ? 0.4 : 0.75) * best?.Agreement)
                break;
            best = now with
            {
                Strain = effort.Rigidity.Strain(now.View)
                + Math.Clamp(0.08 * (_fit.Scatter - 2), 0, 0.3)
            };
        }

        return best;
    }

    [MethodImpl(Kernel)]
    public void Run<TWidth>()
        where TWidth : unmanaged
    {
        (LumaView frame, Mat2 texelsFromUnits) = (_frame[_level], _picture.TexelsFromUnits);
        _count = 0;
        foreach (Vec2 point in _plan.Choose(_level, _wanted))
        {
            (Vec2 pixel, Mat2 axes) = _view.Through(_lens, point);
            ref Patch patch = ref _patches[_count];
            (patch.Point, patch.Axes) = (point, axes * (1.0 / (1 << _level)));
            if (axes.Determinant > 0 && _matcher.Match<TWidth>(
                _picture.Levels, _picture.ToTexel(point), texelsFromUnits * patch.Axes.Inverse(), frame,
                Octaves.ToLevel(pixel, _level), out patch.Match))
                _count++;
        }
    }

    /// <summary>Matches again at one level until the patches stay where they are.</summary>
    private Alignment? Settle(PlaneView view, int level, bool isLast, in Effort effort)
    {
        (_view, _level, _wanted) = (view, level, isLast ? effort.Patches : CoarsePatches);
        for (int pass = 1; ; pass++)
        {
            if (!_plan.Look(_picture, _view, _lens))
                return null;
            Dispatch.Run(this);
            if (Fit(effort.Rigidity) is not { } found)
                return null;
            if (pass == MostPasses || found.Movement < (isLast ? 0.4 : 0.8)
                || found.Agreement < effort.LeastAgreement / 2)
                return found;
            (_view, _matcher.Blur) = (found.View, isLast ? found.Blur : 0);
        }
    }

    [MethodImpl(Kernel)]
    private Alignment? Fit(Rigidity rigidity)
    {
        Span<Patch> patches = _patches.AsSpan(0, _count);
        float gain = UsualGain(patches);
        _fit.Clear();
        foreach (ref Patch patch in patches)
        {
            ref readonly PatchMatch match = ref patch.Match;
            patch.Equation = match.Likeness > LeastLikeness && match.Gain * GainRange > gain
                && match.Gain < GainRange * gain ? _fit.Count : -1;
            if (patch.Equation >= 0)
            {
                _fit.Add(
                    patch.Point, patch.Point + patch.Axes.Inverse() * match.Shift,
                    patch.Axes.TransposedTimes(match.Direction * match.Sureness),
                    patch.Axes.TransposedTimes(Mat2.Turn(match.Direction).Y * match.CrossSureness));
            }
        }

        return _fit.Count >= FewestAgreeing
            && _fit.Solve(_view, rigidity) is { } view ? Judge(view, patches, gain) : null;
    }

    [MethodImpl(Kernel)]
    private static float UsualGain(ReadOnlySpan<Patch> patches)
    {
        Span<float> gains = stackalloc float[32];
        int count = 0;
        for (int i = 0; i < patches.Length; i += patches.Length / gains.Length + 1)
        {
            if (patches[i].Match.Likeness > Alike)
                gains[count++] = patches[i].Match.Gain;
        }

        gains[..count].Sort();
        return gains[count / 2];
    }

    [MethodImpl(Kernel)]
    private Alignment? Judge(in PlaneView view, ReadOnlySpan<Patch> patches, float gain)
    {
        var found = new Alignment
        {
            View = view,
            Level = _level,
            Low = _picture.Half,
            High = _picture.Half * -1,
            Pixels = _plan.Pixels
        };
        (double moreBlur, double blurWeight) = (0, 1e-9);
        foreach (ref readonly Patch patch in patches)
        {
            ref readonly PatchMatch match = ref patch.Match;
            bool agrees = patch.Equation >= 0 && match.Likeness > Alike
                && IsNear(patch.Axes * _fit.Miss(patch.Equation), match);
            if (!agrees && match.Contrast * gain < Faintest)
                continue;
            int within = _picture.Contains(patch.Point * (1 / Middle)) ? 1 : 0;
            (found.Tried, found.TriedWithin) = (found.Tried + 1, found.TriedWithin + within);
            if (!agrees)
                continue;
            Vec2 moved = patch.Axes * (_fit.Moved(patch.Point) - patch.Point);
            (found.Agreed, found.AgreedWithin) = (found.Agreed + 1, found.AgreedWithin + within);
            (found.Likeness, found.Movement) = (found.Likeness + match.Likeness, found.Movement + moved.Dot(moved));
            found.Low = new(double.MinNative(found.Low.X, patch.Point.X), double.MinNative(found.Low.Y, patch.Point.Y));
            found.High =
                new(double.MaxNative(found.High.X, patch.Point.X), double.MaxNative(found.High.Y, patch.Point.Y));
            (moreBlur, blurWeight) = (moreBlur + match.MoreBlur * match.BlurWeight, blurWeight + match.BlurWeight);
        }

        if (found.Agreed < FewestAgreeing)
            return null;
        (found.Likeness, found.Movement) = (found.Likeness / found.Agreed, Math.Sqrt(found.Movement / found.Agreed));
        found.Blur = Math.Clamp(_matcher.Blur + (float)(moreBlur / blurWeight), -0.1f, MostBlur);
        for (int i = 0; i < 4; i++)
        {
            found.Noise = Math.Max(found.Noise, Deviation(found.Corner(i)) * _plan.Scale);
            found.Doubt = Math.Max(found.Doubt, Deviation(_picture.Corner(i)) / _picture.Extent);
        }

        return found;
    }

    private double Deviation(Vec2 point) =>
        Math.Sqrt(_fit.Variance(point, new(1, 0)) + _fit.Variance(point, new(0, 1)));

    /// <summary>Along an edge a patch may slide as it likes.</summary>
    [MethodImpl(Inline)]
    private static bool IsNear(Vec2 miss, in PatchMatch match) => Math.Abs(miss.Dot(match.Direction)) < Tolerance
        && Math.Abs(miss.Cross(match.Direction)) * match.CrossSureness < Tolerance * match.Sureness;

    private struct Patch
    {
        public Vec2 Point;

        /// <summary>Pixels of the level for a step on the picture.</summary>
        public Mat2 Axes;

        public PatchMatch Match;

        /// <summary>Its place in the fit; -1 if it has none.</summary>
        public int Equation;
    }
}

/// <summary>What an alignment starts from and aims at.</summary>
/// <param name="Reach">Pixels: about half of how far the view may be off.</param>
/// <param name="Patches">About how many the finest level gets.</param>
/// <param name="LeastAgreement">The share of them that must agree for it to go on.</param>
/// <param name="Rigidity">What is known of the view's shape.</param>
/// <param name="Blur">The blur that suited the patches last time.</param>
internal readonly record struct Effort(
    double Reach, int Patches, double LeastAgreement, Rigidity Rigidity, float Blur = 0.1f);
