using Overlens.Geometry;
using static System.FormattableString;

namespace Overlens.Calibration;

/// <summary>Finds one lens, a camera's or a projector's, from its views, or says why they don't give one.</summary>
internal static class LensSolver
{
    /// <summary>
    /// A pose takes up three points, so a view with fewer than this says next to nothing of the lens.
    /// </summary>
    private const int FewestPoints = 6;

    /// <summary>
    /// A view is an outlier at this many times the median view's error, if that is a noticeable error too.
    /// </summary>
    private const double OutlierRatio = 5;

    /// <summary>In degrees. Parallel planes can't tell a long lens far away from a short one close by.</summary>
    private const double LeastTilt = 4;

    /// <summary>A focal length with a larger standard deviation than this share of it is a guess.</summary>
    private const double MostFocalDoubt = 0.05;

    /// <summary>As a share of the diagonal, 2.4 px at 640×480: even a blurred, bent print fits better.</summary>
    private const double FailedRms = 0.003;

    private const string Tilt =
        "Tilt the target by 20° to 45°, another way in each view, and let it fill much of the picture.";

    private const string OtherModel = "Let Overlens choose the model, with --lens auto.";

    private const string Check =
        "Check that the target is flat and as described, and that the camera, zoom and focus never changed.";

    /// <param name="set">Three or more flat views, or at least one with depth.</param>
    /// <param name="model">Null to choose one.</param>
    /// <exception cref="InputException">The views are too few or too alike, or no lens explains them.</exception>
    public static LensFit Solve(ViewSet set, LensModel? model)
    {
        set = set.Without(
        [
            .. from view in set.Views
               where view.Points.Length < FewestPoints || new PointSpread(view.Points).IsLine
               select new LeftOutView(
                   view.Number, view.Name, $"its {view.Points.Length} points are too few or all in a line"),
        ]);
        int offered = set.Views.Length;
        while (true)
        {
            if (2 * set.Views.Length <= offered && offered > 0)
                throw new InputException($"The views of {set.Name} don't agree on a lens. {Check}");
            bool flat = set.Views.All(view => new PointSpread(view.Points).IsFlat);
            if (flat)
                RequireVariety(set);

            Bundle rough = FirstGuess.Find(set)?.Minimize(LevenbergMarquardt.Rough)
                ?? throw new InputException($"No lens explains the views of {set.Name}. {Check}");
            LeftOutView[] outliers = Outliers(rough, set);
            if (outliers.Length == 0)
            {
                // The rough lens lacks tangential terms, so it is allowed twice the error.
                if (FittedView.RmsOf(rough.Fitted(0)) is var rms && rms > 2 * FailedRms * set.Diagonal)
                    throw Failed(set, "lens", rms, Check);
                if (flat && FittedView.TiltRange(rough.Fitted(0)) < LeastTilt)
                {
                    throw new InputException(
                        $"The target is parallel in all views of {set.Name}, which leaves the focal "
                        + $"length open. {Tilt}");
                }

                ModelTrial[] trials =
                    [.. (model is { } only ? [only] : ModelTrial.Preference)
                        .Select(m => ModelTrial.Run(m, rough, set))];
                Bundle fit = ModelTrial.Choose(trials)?.Fit ?? throw new InputException(
                    $"The {trials[0].Model.Name} model doesn't fit {set.Name}: {trials[0].Problem}. "
                    + $"{(model is null ? Tilt : OtherModel)}");

                // Views that only a model chosen by the user misses are not to blame.
                outliers = model is null ? Outliers(fit, set) : [];
                if (outliers.Length == 0)
                    return Accept(new(set, fit, 0, trials), model is null ? Check : OtherModel, flat);
            }

            set = set.Without(outliers);
        }
    }

    /// <summary>In pixels: errors up to this are never held against a view.</summary>
    public static double Noticeable(ViewSet set) => Math.Max(1, set.Diagonal / 2000);

    public static double OutlierLimit(IEnumerable<FittedView> views, ViewSet set)
    {
        double[] errors = [.. views.Select(view => view.Rms).Where(double.IsFinite).Order().DefaultIfEmpty()];
        return Math.Max(OutlierRatio * errors[(errors.Length - 1) / 2], Noticeable(set));
    }

    extension(LensModel model)
    {
        /// <summary>As the user types it.</summary>
        public string Name => model.ToString().ToLowerInvariant();
    }

    private static void RequireVariety(ViewSet set)
    {
        if (set.Views.Length < ViewSet.FewestFlatViews)
        {
            throw new InputException(
                $"Too few views: {set.Name} has {set.Views.Length} that can be used, and flat ones fix "
                + "a lens only from "
                + $"{ViewSet.FewestFlatViews} up. "
                + "Take 10 to 20, tilted in different ways and reaching every edge of the picture.");
        }

        List<Footprint> distinct = [];
        foreach (Footprint outline in set.Views.Select(view => new Footprint(view.Pixels))
            .TakeWhile(_ => distinct.Count < ViewSet.FewestFlatViews))
        {
            if (distinct.All(other => other.DistanceTo(outline) > Footprint.Alike * set.Diagonal))
                distinct.Add(outline);
        }

        if (distinct.Count < ViewSet.FewestFlatViews)
        {
            throw new InputException($"The views of {set.Name} are all alike: they show the target in only "
                + $"{(distinct.Count == 1 ? "one position" : "two positions")}. "
                + "Move it about the picture and tilt it between views.");
        }
    }

    private static LeftOutView[] Outliers(Bundle bundle, ViewSet set)
    {
        FittedView[] views = bundle.Fitted(0);
        double limit = OutlierLimit(views, set);
        return [.. views.Where(view => !(view.Rms <= limit)).Select(view => new LeftOutView(
            view.View.Number,
            view.View.Name,
            double.IsFinite(view.Rms)
                ? Invariant(
                    $"its points are {view.Rms:F1} px off the lens that the others give, as when the target moves or bends")
                : "its points fit no pose"))];
    }

    private static LensFit Accept(LensFit fit, string advice, bool flat)
    {
        if (!(fit.Rms <= FailedRms * fit.Source.Diagonal))
            throw Failed(fit.Source, fit.Model.Name + " lens", fit.Rms, advice);
        return fit.FocalDoubt <= MostFocalDoubt ? fit : throw new InputException(
            $"The views of {fit.Source.Name} leave the focal length open, as when they are nearly parallel or small. "
            + (flat ? Tilt : "Add points at other depths and across more of the picture."));
    }

    private static InputException Failed(ViewSet set, string lens, double rms, string advice) =>
        new(Invariant($"The fit failed: the best {lens} misses the points of {set.Name} by {rms:F1} px. {advice}"));
}
