using Overlens.Geometry;
using static System.FormattableString;

namespace Overlens.Calibration;

/// <summary>Finds a camera's place on a tracked carrier, or says why the poses don't give one.</summary>
internal static class HandEyeSolver
{
    /// <summary>Three fix the answer, and a fourth checks it.</summary>
    private const int FewestViews = 4;

    /// <summary>In degrees. With less, a tracker's usual error moves the camera by centimetres.</summary>
    private const double LeastSwing = 2;

    /// <summary>
    /// A view is an outlier at this many times the usual discord, and at this share of the target's distance.
    /// </summary>
    private const double OutlierRatio = 5, LeastOutlier = 0.002;

    /// <summary>A usual discord, as a share of the distance, that no tracker's noise explains.</summary>
    private const double Failed = 0.05;

    /// <summary>Poses that raise the pictures' own error by less than this factor are as exact as they.</summary>
    private const double AsExact = 1.25;

    /// <param name="camera">The lens.</param>
    /// <param name="baseFromHand">A pose for each view's number.</param>
    /// <param name="refinesLens">Whether exact poses may change the lens.</param>
    public static HandEyeFit Solve(LensFit camera, IReadOnlyList<Pose?> baseFromHand, bool refinesLens)
    {
        Pose? PoseOf(FittedView view) => baseFromHand.ElementAtOrDefault(view.View.Number);
        List<LeftOutView> leftOut = [.. camera.Views.Where(view => PoseOf(view) is null)
            .Select(view => new LeftOutView(view.View.Number, view.View.Name, "the tracker has no pose for it"))];
        TrackedView[][] readings =
        [
            .. from view in camera.Views
               where PoseOf(view) is not null
               select Array.ConvertAll(camera.Readings(view), seen =>
                   new TrackedView(seen, PoseOf(view)!.Value.Inverse())),
        ];
        RequireVariety([.. readings.Select(view => view[0])], camera.Source.Name);

        var rough = Consensus.Find(camera.Camera, readings);
        if (!(rough.Usual < Failed))
            throw Mismatch(camera, readings);

        // A draw fits its own views too well, so the views are judged again by a fit to all that seem sound.
        var judged = Consensus.Of(Chain.Start(camera.Camera, Sound(rough)), readings);
        TrackedView[] sound = Sound(judged);
        leftOut.AddRange(judged.Chain.Views.Except(sound).Select(view => new LeftOutView(
            view.Seen.View.Number, view.Seen.View.Name,
            "its pose disagrees with the others, as if it were not taken at the same moment")));
        RequireVariety(sound, camera.Source.Name);
        Chain chain = Chain.Start(camera.Camera, sound).Minimize();
        if (!(Consensus.Of(chain, readings).Usual < Failed) || !double.IsFinite(chain.Cost()))
            throw Mismatch(camera, readings);

        if (refinesLens && leftOut.Count == 0 && WithLens(chain, camera) is { } exact)
            (chain, camera) = (exact, new(camera.Source, exact.AsBundle(), 0, camera.Trials));
        else if (FittedView.RmsOf(chain.Fitted()) > AsExact * camera.Rms)
            chain = chain.ForNoisyPoses();
        return new(camera, chain, [.. leftOut.OrderBy(view => view.Number)], LinearHandEye.Scale(sound));
    }

    /// <summary>
    /// Pictures alone hardly tell a principal point from a turn of the camera. A robot's exact poses do; a tracker's
    /// noise would bend the lens instead.
    /// </summary>
    private static Chain? WithLens(Chain chain, LensFit camera) =>
        (chain with { Camera = camera.Camera }).Minimize() is var free
        && FittedView.RmsOf(free.Fitted()) < AsExact * camera.Rms
        && !ModelTrial.Folds(free.AsBundle(), 0, camera.Source)
            ? free
            : null;

    private static TrackedView[] Sound(Consensus found) =>
        [.. found.Chain.Views.Where((_, i) => found.Discords[i] <= Math.Max(OutlierRatio * found.Usual, LeastOutlier))];

    private static void RequireVariety(TrackedView[] views, string name)
    {
        const string Vary =
            "Take 10 to 20 views, and between them roll the camera and tilt it both ways, by 20° or more.";
        if (views.Length < FewestViews)
        {
            throw new InputException(
                $"Too few poses: {views.Length} of the views of {name} have a usable one, and {FewestViews} are "
                    + $"needed. {Vary}");
        }

        if (double.RadiansToDegrees(LinearHandEye.LeastSwing(views)) < LeastSwing)
        {
            throw new InputException(
                $"The poses of {name} turn about one axis at most, which leaves the camera's place "
                + $"along it open. If the target was moved, give its poses with --base. {Vary}");
        }
    }

    /// <summary>Tries the usual mistakes, to name the one that explains the views.</summary>
    private static InputException Mismatch(LensFit camera, TrackedView[][] readings)
    {
        string Cause()
        {
            foreach (bool inverted in (bool[])[false, true])
            {
                TrackedView[][] turned = Changed(readings, pose => inverted ? pose.Inverse() : pose);
                TrackedView[] first = [.. turned.Select(view =>
                    view.MinBy(reading => Math.Abs(Consensus.Excess(turned[0][0], reading)))!)];
                double scale = LinearHandEye.Scale(first);
                TrackedView[][] scaled = Changed(turned, pose => new(pose.Axes, pose.Translation * scale));
                if (!(scale > 0 && Consensus.Find(camera.Camera, scaled).Usual < Failed))
                    continue;
                return inverted
                    ? "They fit the other way round. --hand takes points of the camera's carrier to the tracker's "
                        + "frame: invert its poses, or swap it with --base."
                    : Math.Round(Math.Log10(scale), 1) switch
                    {
                        -3 => "They are in millimetres. Give --pose-unit mm.",
                        3 => "They are in metres. Give --pose-unit m.",
                        _ => Invariant($"They fit if their lengths are multiplied by {scale:G3}. ")
                            + "Check their unit, and the target's size.",
                    };
            }

            return "Check that there is one for each picture, in the same order and of the same moment, that they "
                + "take points of the carrier to the tracker's frame, and that --base is given if the target moved.";
        }

        return new($"The poses don't go with the pictures of {camera.Source.Name}. {Cause()}");
    }

    private static TrackedView[][] Changed(TrackedView[][] readings, Func<Pose, Pose> change) => Array.ConvertAll(
        readings, view =>
            Array.ConvertAll(view, reading => reading with { HandFromBase = change(reading.HandFromBase) }));
}
