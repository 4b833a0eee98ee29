using Overlens.Calibration;
using Overlens.Geometry;
using Overlens.Scenes;

namespace Overlens.Displays;

/// <summary>What a stereo rig saw of one projector's patterns.</summary>
/// <param name="Name">The projector's name.</param>
/// <param name="Code">Its patterns.</param>
/// <param name="Left">The left camera's pictures.</param>
/// <param name="Right">The right one's.</param>
public sealed record ProjectorCaptures(string Name, GrayCode Code, Capture Left, Capture Right);

/// <summary>Choices in calibrating a display. The defaults leave all to the measurements.</summary>
public sealed record DisplayOptions
{
    /// <summary>What the surface is.</summary>
    public SurfaceShape Shape { get; init; }

    /// <summary>
    /// The user's own model of the surface, in metres and roughly in the left camera's frame. It is moved onto the
    /// measured points.
    /// </summary>
    public Mesh? Surface { get; init; }

    /// <summary>The projectors' lens model; null to choose one for each.</summary>
    public LensModel? Lens { get; init; }

    /// <summary>
    /// Whether every projector keeps its measured points and gets no lens. Otherwise only one that no lens fits does.
    /// </summary>
    public bool KeepsPoints { get; init; }

    /// <summary>The most threads to work on; 0 for one a processor.</summary>
    public int Threads { get; init; }
}

/// <summary>A display as measured by camera. Its world is the frame of the left, or only, camera.</summary>
public sealed class DisplayCalibration
{
    /// <summary>
    /// Share of the points that must lie on a surface for it to be the right one, and for nothing to be said.
    /// </summary>
    private const double Plausible = 0.5, Good = 0.9;

    /// <summary>Projector pixels of RMS error at which seams and bent lines begin to show.</summary>
    private const double NoticeableRms = 1;

    /// <summary>The first round has the cameras alone, the second the projectors too.</summary>
    private const int Rounds = 2;

    internal DisplayCalibration(
        Display display, ProjectorFit[] fits, string surface, IReadOnlyList<Cloud> clouds,
        IEnumerable<string> warnings) =>
        (Display, Fits, SurfaceDescription, Clouds, Warnings) = (display, fits, surface, clouds, [.. warnings]);

    /// <summary>The result.</summary>
    public Display Display { get; }

    /// <summary>Each projector's lens and error.</summary>
    public IReadOnlyList<ProjectorFit> Fits { get; }

    /// <summary>A few words on the surface, such as "5 planes".</summary>
    public string SurfaceDescription { get; }

    /// <summary>What the user should hear.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The camera, if it was calibrated along with the projector.</summary>
    public Lenses.Lens? Camera { get; internal init; }

    /// <summary>Each projector's measured points.</summary>
    internal IReadOnlyList<Cloud> Clouds { get; }

    /// <summary>
    /// Measures the surface and the projectors. One surface is fitted to the points of all projectors together, and
    /// each is solved from where its points lie on that, so that they agree where they overlap. Then the projectors
    /// serve as further views of the points, and all is solved again.
    /// </summary>
    /// <exception cref="InputException">A capture can't be used, or no lens or surface explains it.</exception>
    public static DisplayCalibration FromStereo(
        IReadOnlyList<ProjectorCaptures> captures, StereoRig rig, DisplayOptions? options = null)
    {
        options ??= new();
        StereoScan[] scans = InParallel(captures, one =>
        {
            CodeMap[] maps = InParallel(
                [one.Left, one.Right], capture => CodeDecoder.Decode(capture, one.Code),
                captures.Count == 1 ? options.Threads : 1);
            return new StereoScan(one, maps[0], maps[1], rig);
        }, options.Threads);
        Cloud[] clouds = [.. scans.Select(scan => scan.Cloud)];
        var earlier = new ProjectorFit?[scans.Length];
        for (int round = 1; ; round++)
        {
            SurfaceFit surface = options.Surface is { } own
                ? new(SurfaceShape.Mesh, Registration.Align(own, [.. clouds.SelectMany(cloud => cloud.Measured)]),
                    "the given model")
                : SurfaceFit.Of(clouds, options.Shape);
            var caster = new RayCaster(surface.Mesh);
            Vec3[][] onSurface =
                [.. clouds.Select(cloud => Array.ConvertAll(cloud.Points, point => Settle(point, caster)))];
            double explained = onSurface.Sum(points => points.Count(point => point.IsFinite))
                / (double)clouds.Sum(cloud => cloud.Measured.Count());
            string misfit = FormattableString.Invariant(
                $"Only {100 * explained:F0}% of the measured points lie on the surface, {surface.Description}.");
            if (explained < Plausible)
                throw new InputException(
                    $"{misfit} Check its units and its place in the left camera's frame, or let the "
                    + "surface be measured.");

            ProjectorFit[] fits = InParallel(
                [.. scans.Zip(onSurface, earlier)],
                one => ProjectorSolver.Solve(one.First, one.Second, options, one.Third), options.Threads);
            if (round == Rounds)
            {
                string[] warnings = [.. scans.SelectMany(scan => scan.Warnings),
                    .. explained < Good ? [misfit] : (string[])[], .. fits.SelectMany(fit => Doubts(fit, options))];
                return new(Build(surface.Mesh, fits, options.Threads), fits, surface.Description, clouds, warnings);
            }

            clouds = [.. scans.Zip(fits, (scan, fit) => scan.WithThirdView(fit))];
            earlier = fits;
        }
    }

    /// <summary>
    /// Calibrates one projector and one camera against a target that is held in their view in three or more poses.
    /// </summary>
    /// <param name="name">The projector's name.</param>
    /// <param name="code">Its patterns.</param>
    /// <param name="poses">The camera's pictures of them, for each pose.</param>
    /// <param name="target">What was held. The plane of its first pose becomes the display's surface.</param>
    /// <param name="options">Of these, the lens model and the threads count.</param>
    /// <exception cref="InputException">A capture can't be used, or no lens explains them.</exception>
    public static DisplayCalibration FromTarget(
        string name, GrayCode code, IReadOnlyList<Capture> poses, Target target, DisplayOptions? options = null) =>
        TargetScan.Solve(name, code, poses, target, options ?? new());

    internal static Display Build(Mesh surface, ProjectorFit[] fits, int threads)
    {
        Projector[] projectors = Array.ConvertAll(fits, fit => new Projector(fit.Name, fit.Lens, fit.ProjectorFromWorld)
        {
            IsMirrored = fit.IsMirrored,
            HasLens = fit.HasLens,
        });
        var display =
            Display.Create(surface, [.. projectors.Zip(fits, (projector, fit) => (projector, fit.Field))], threads);
        foreach ((ProjectorFit fit, Projector projector) in fits.Zip(projectors))
            fit.CountGuessed(projector);
        return display;
    }

    /// <summary>The results in order; a failure comes out as itself.</summary>
    internal static TResult[] InParallel<T, TResult>(IReadOnlyList<T> items, Func<T, TResult> work, int threads)
    {
        var results = new TResult[items.Count];
        using var workers = new Threading.Workers(threads);
        workers.Run(items.Count, (i, _) => results[i] = work(items[i]));
        return results;
    }

    /// <summary>
    /// A point's noise is along its line of sight, so it slides along that onto the surface. NaN if it is not near it.
    /// </summary>
    [MethodImpl(Kernel)]
    private static Vec3 Settle(CloudPoint point, RayCaster surface)
    {
        int triangle = -1;
        Vec3 sight = point.Position - point.Eye, met = point.Eye + sight * surface.Cast(point.Eye, sight, ref triangle);
        return triangle >= 0 && Math.Abs(surface.NormalOf(triangle).Dot(met - point.Position)) < point.Tolerance
            ? met
            : Vec3.None;
    }

    private static IEnumerable<string> Doubts(ProjectorFit fit, DisplayOptions options)
    {
        if (!fit.HasLens && !options.KeepsPoints)
        {
            yield return $"No lens fits projector {fit.Name}, as by way of a curved mirror. It keeps its measured "
                + "points, and stays black where the cameras didn't see it. If there is no such mirror, check the "
                + "rig, and that keystone correction is off.";
        }

        if (fit.IsGuess)
        {
            yield return $"Projector {fit.Name} lights a single flat wall, which can't fix its lens. "
                + "Its pixels' points are right if it doesn't "
                + "distort, but its focal length and place are a guess. "
                + "Let it light a corner too, or calibrate it against a target.";
        }

        if (fit.Rms > NoticeableRms)
            yield return FormattableString.Invariant(
                $"Projector {fit.Name} is off by {fit.Rms:F1} px. Check its focus, that its keystone correction is off, and that nothing moved.");
    }
}
