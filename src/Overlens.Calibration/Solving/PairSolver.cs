using Overlens.Geometry;

namespace Overlens.Calibration;

/// <summary>
/// Joins two lenses that were solved alone, of any size and model, by the views that have the same number, and then
/// refines both with the pose between them.
/// </summary>
internal static class PairSolver
{
    /// <summary>So many pairs propose a pose for all to vote on; one good one is enough.</summary>
    private const int Proposals = 12;

    private const int ComparedPoints = 12;

    /// <exception cref="InputException">The views are no pairs.</exception>
    public static StereoFit Solve(LensFit left, LensFit right)
    {
        Dictionary<int, FittedView> partners = right.Views.ToDictionary(view => view.View.Number);
        (FittedView Left, FittedView[] Right)[] pairs = [.. left.Views.Where(view =>
            partners.ContainsKey(view.View.Number))
            .Select(view => (view, right.Readings(partners[view.View.Number])))];

        // One pair can't tell which way round a symmetric target is, and two can't outvote a bad one.
        int needed = Math.Min(ViewSet.FewestFlatViews, Math.Min(left.Views.Length, right.Views.Length));
        if (pairs.Length < needed)
        {
            throw new InputException(
                $"Too few pairs: {left.Source.Name} and {right.Source.Name} both show the target in {pairs.Length}, "
                + $"and {needed} are needed. Hold it where both cameras see it.");
        }

        int proposals = Math.Min(Proposals, pairs.Length);
        Pose rightFromLeft = Enumerable.Range(0, proposals).Select(i => pairs[i * pairs.Length / proposals])
            .SelectMany(pair =>
                pair.Right.Select(reading => reading.CameraFromPoints * pair.Left.CameraFromPoints.Inverse()))
            .MinBy(pose => pairs.Select(pair => pair.Right.Min(reading => Discord(pose, pair.Left, reading))).Order()
                .ElementAt(pairs.Length / 2));

        HashSet<int> paired = [.. pairs.Select(pair => pair.Left.View.Number)];
        Station[] stations =
        [
            .. pairs.Select(pair => new Station(
                pair.Left.CameraFromPoints,
                [pair.Left.View, pair.Right.MinBy(reading => Discord(rightFromLeft, pair.Left, reading))!.View])),
            .. left.Views.Where(view => !paired.Contains(view.View.Number))
                .Select(view => new Station(view.CameraFromPoints, [view.View, null])),
            .. right.Views.Where(view => !paired.Contains(view.View.Number))
                .Select(view => new Station(rightFromLeft.Inverse() * view.CameraFromPoints, [null, view.View])),
        ];
        return Refine(
            new([left.Camera, right.Camera with { FromFirst = rightFromLeft }], [.. stations.OrderBy(Number)]),
            left, right, needed);
    }

    private static StereoFit Refine(Bundle bundle, LensFit left, LensFit right, int needed)
    {
        (ViewSet leftSet, ViewSet rightSet) = (left.Source, right.Source);
        double limit =
            Math.Max(LensSolver.OutlierLimit(left.Views, leftSet), LensSolver.OutlierLimit(right.Views, rightSet));
        needed = Math.Max(needed, bundle.Stations.Count(IsPair) / 2 + 1);
        while (true)
        {
            // A pair that is far off drags the others with it, so only the worst go in each round.
            Bundle soft = (bundle with { Softening = limit / 2 }).Minimize(LevenbergMarquardt.Rough);
            (Station Station, double Error)[] errors = [.. soft.Stations.Where(IsPair)
                .Select(station => (station, FittedView.RmsOf([soft.Fitted(station, 0)!, soft.Fitted(station, 1)!])))
                .Select(pair => (pair.station, double.IsNaN(pair.Item2) ? double.PositiveInfinity : pair.Item2))];
            double worst = errors.Max(pair => pair.Error);
            if (worst <= limit)
            {
                bundle = soft.MinimizeUnbiased();
                break;
            }

            (Station Station, double Error)[] bad =
                [.. errors.Where(pair => pair.Error > limit && pair.Error >= worst / 2)];
            if (errors.Length - bad.Length < needed)
                throw NoPairs(left, right);
            (leftSet, rightSet) = (leftSet.Without(Dropped(bad, 0)), rightSet.Without(Dropped(bad, 1)));
            bundle =
                bundle with
                {
                    Stations = [.. bundle.Stations.ExceptBy(bad.Select(pair => Number(pair.Station)), Number)],
                };
        }

        if (ModelTrial.Folds(bundle, 0, leftSet) || ModelTrial.Folds(bundle, 1, rightSet))
            throw NoPairs(left, right);
        double[] shift = Precision.Deviations(bundle)[^3..];
        Vec3 along = bundle.Cameras[1].FromFirst.Translation.Normalized();
        return new(
            new(leftSet, bundle, 0, left.Trials),
            new(rightSet, bundle, 1, right.Trials),
            bundle.Stations.Count(IsPair),
            Math.Abs(along.X * shift[0]) + Math.Abs(along.Y * shift[1]) + Math.Abs(along.Z * shift[2]),
            FittedView.RmsOf([.. left.Views, .. right.Views]));
    }

    /// <summary>
    /// How far the left camera and the pose put the points from where the right one does, as a share of their distance.
    /// </summary>
    private static double Discord(Pose rightFromLeft, FittedView left, FittedView right)
    {
        Pose predicted = rightFromLeft * left.CameraFromPoints;
        return right.View.Thinned(ComparedPoints).Points
            .Average(point =>
                (predicted * point - right.CameraFromPoints * point).Length / (right.CameraFromPoints * point).Length);
    }

    private static LeftOutView[] Dropped((Station Station, double Error)[] pairs, int camera) =>
    [
        .. pairs.Select(pair => new LeftOutView(Number(pair.Station), pair.Station.Views[camera]!.Name,
            $"it disagrees with {pair.Station.Views[1 - camera]!.Name}, as if the two were not taken "
            + "at the same moment")),
    ];

    private static InputException NoPairs(LensFit left, LensFit right) => new(
        $"The pictures of {left.Source.Name} and {right.Source.Name} don't agree on where the cameras are. "
        + "They are paired by order: "
        + "check that each pair was taken at one moment, and that the cameras are fixed to each other.");

    private static bool IsPair(Station station) => station.Views is [not null, not null];

    private static int Number(Station station) => (station.Views[0] ?? station.Views[1])!.Number;
}
