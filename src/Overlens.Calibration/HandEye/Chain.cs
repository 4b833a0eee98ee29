using Overlens.Geometry;

namespace Overlens.Calibration;

/// <summary>
/// The way from a target's points to their pixels by a tracker's poses, and its error. The unknowns are a turn and a
/// shift for each end of the chain, then the camera's free values.
/// </summary>
internal sealed record Chain(Camera Camera, Pose CameraFromHand, Pose BaseFromPoints, TrackedView[] Views)
    : ILeastSquares<Chain>
{
    private const int Ends = 2 * Bundle.PoseValues;

    /// <summary>Rounds of weighing and fitting. The weights hardly change after the second.</summary>
    private const int Weighings = 3;

    /// <summary>
    /// The standard deviations, in radians and metres, of the turn and the shift between the target as tracked and as
    /// seen. With them those are minimised, and without them the error in pixels.
    /// </summary>
    private (double Turn, double Shift)? Noise { get; init; }

    private int Unknowns => Ends + Camera.Free;

    /// <summary>The closed form's answer for a lens that stays as it is.</summary>
    public static Chain Start(Camera camera, TrackedView[] views)
    {
        (Pose cameraFromHand, Pose baseFromPoints) = LinearHandEye.Solve(views);
        return new(camera with { Free = 0, FromFirst = Pose.Identity }, cameraFromHand, baseFromPoints, views);
    }

    public Pose CameraFromPoints(TrackedView view) => CameraFromHand * view.HandFromBase * BaseFromPoints;

    public Bundle AsBundle() =>
        new([Camera], Array.ConvertAll(Views, view => new Station(CameraFromPoints(view), [view.Seen.View])));

    public FittedView[] Fitted() => AsBundle().Fitted(0);

    public double Cost() => Noise is not var (turn, shift) ? AsBundle().Cost()
        : Views.Select(Miss).Sum(miss => Math.Pow(miss.Turn.Length / turn, 2) + Math.Pow(miss.Shift.Length / shift, 2));

    /// <summary>
    /// The fit for a tracker that is noisier than the pictures. Pixels hardly tell a tilt of the target, so a fit to
    /// them would spend degrees of tilt on a tracker's tenths of a millimetre.
    /// </summary>
    public Chain ForNoisyPoses()
    {
        Chain chain = this;
        for (int round = 0; round < Weighings; round++)
        {
            double Rms(Func<TrackedView, Vec3> part) => Math.Sqrt(Views.Select(part).Average(v => v.Dot(v))) + 1e-12;
            chain = (chain with { Noise = (Rms(view => chain.Miss(view).Turn), Rms(view => chain.Miss(view).Shift)) })
                .Minimize();
        }

        return chain;
    }

    public Func<double, Chain?> Steps()
    {
        ReducedEquations all = Sum(Array.ConvertAll(Views, Linearize));
        return damping =>
        {
            double[] damped =
                [.. all.Matrix.Select((value, i) => i % (Unknowns + 1) == 0 ? value * (1 + damping) : value)];
            return Factorizations.Solve(damped, all.Right) is { } step ? Moved(step) : null;
        };
    }

    /// <summary>
    /// By the jackknife, with one linear step for each refit. A tracker's error moves all points of a view together, so
    /// the curvature of the cost would promise far too much.
    /// </summary>
    public (double Metres, double Radians) Uncertainty()
    {
        ReducedEquations[] each = Array.ConvertAll(Views, Linearize);
        (double shifts, double turns) = (0, 0);
        foreach (ReducedEquations others in each.Select(own => Sum(each.Where(other => other != own))))
        {
            if (Factorizations.Solve(others.Matrix, others.Right) is not { } step)
                return (double.PositiveInfinity, double.PositiveInfinity);
            (shifts, turns) = (shifts + step[3..6].Sum(v => v * v), turns + step[..3].Sum(v => v * v));
        }

        double share = (Views.Length - 1.0) / Views.Length;
        return (Math.Sqrt(share * shifts), Math.Sqrt(share * turns));
    }

    private static Pose Step(double[] s, int at) =>
        new(new Vec3(s[at], s[at + 1], s[at + 2]), new(s[at + 3], s[at + 4], s[at + 5]));

    /// <summary>Each end moves in its own frame, so that a turn doesn't shift it.</summary>
    private Chain Moved(double[] step) => this with
    {
        Camera = Camera with
        {
            Values = [.. Camera.Values.Select((value, i) => i < Camera.Free ? value + step[Ends + i] : value)],
        },
        CameraFromHand = Step(step, 0) * CameraFromHand,
        BaseFromPoints = BaseFromPoints * Step(step, Bundle.PoseValues),
    };

    /// <summary>From the target as tracked to the target as seen, at its middle and in the camera's frame.</summary>
    private (Vec3 Turn, Vec3 Shift) Miss(TrackedView view)
    {
        (Pose tracked, Pose seen) = (CameraFromPoints(view), view.Seen.CameraFromPoints);
        return ((seen.Axes * tracked.Axes.Transposed()).ToAxisAngle(), seen * view.Middle - tracked * view.Middle);
    }

    private ReducedEquations Sum(IEnumerable<ReducedEquations> parts)
    {
        var sum = new ReducedEquations(Unknowns);
        foreach (ReducedEquations part in parts)
        {
            for (int i = 0; i < sum.Matrix.Length; i++)
                sum.Matrix[i] += part.Matrix[i];
            for (int i = 0; i < sum.Right.Length; i++)
                sum.Right[i] += part.Right[i];
        }

        return sum;
    }

    private ReducedEquations Linearize(TrackedView view) =>
        Noise is var (turn, shift) ? LinearizePose(view, turn, shift) : LinearizePixels(view);

    private ReducedEquations LinearizePose(TrackedView view, double turnNoise, double shiftNoise)
    {
        var equations = new ReducedEquations(Unknowns);
        (Pose pose, (Vec3 turn, Vec3 shift)) = (CameraFromPoints(view), Miss(view));
        Span<double> row = stackalloc double[Ends];
        foreach (Vec3 axis in (ReadOnlySpan<Vec3>)[new(1, 0, 0), new(0, 1, 0), new(0, 0, 1)])
        {
            Vec3 own = pose.Axes.TransposedTimes(axis);
            Bundle.ByPose(row, pose * view.Middle, axis);
            Bundle.ByPose(row[Bundle.PoseValues..], view.Middle, own);
            NormalEquations.Add(equations.Matrix, equations.Right, row, axis.Dot(shift), Math.Pow(shiftNoise, -2));
            NormalEquations.Add(
                equations.Matrix, equations.Right, [axis.X, axis.Y, axis.Z, 0, 0, 0, own.X, own.Y, own.Z, 0, 0, 0],
                axis.Dot(turn), Math.Pow(turnNoise, -2));
        }

        return equations;
    }

    [MethodImpl(Kernel)]
    private ReducedEquations LinearizePixels(TrackedView tracked)
    {
        var equations = new ReducedEquations(Unknowns);
        (Pose pose, View view) = (CameraFromPoints(tracked), tracked.Seen.View);
        Span<Vec2> byValue = stackalloc Vec2[Camera.MostValues];
        Span<double> row = stackalloc double[Unknowns];
        for (int i = 0; i < view.Points.Length; i++)
        {
            Vec3 point = pose * view.Points[i];
            Vec2 miss = view.Pixels[i] - Camera.Project(point, byValue, out Vec3 xByRay, out Vec3 yByRay);
            for (int axis = 0; axis < 2; axis++)
            {
                Vec3 byRay = axis == 0 ? xByRay : yByRay;
                Bundle.ByPose(row, point, byRay);
                Bundle.ByPose(row[Bundle.PoseValues..], view.Points[i], pose.Axes.TransposedTimes(byRay));
                for (int k = 0; k < Camera.Free; k++)
                    row[Ends + k] = axis == 0 ? byValue[k].X : byValue[k].Y;
                NormalEquations.Add(equations.Matrix, equations.Right, row, axis == 0 ? miss.X : miss.Y);
            }
        }

        return equations;
    }
}
