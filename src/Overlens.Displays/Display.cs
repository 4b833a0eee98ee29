using Overlens.Geometry;
using Overlens.Lenses;
using Overlens.Scenes;
using Overlens.Threading;

namespace Overlens.Displays;

/// <summary>Projectors and the surface that they light. Its world is in metres, with y down.</summary>
public sealed class Display
{
    /// <summary>Characters. With its ending, even a name in Chinese then fits a file system's 255 bytes.</summary>
    private const int LongestName = 80;

    internal Display(Mesh surface, IReadOnlyList<Projector> projectors) =>
        (Surface, Projectors) = (surface, projectors);

    /// <summary>
    /// Compares projectors' names as users mean them: letter case aside, and however their accents are stored.
    /// </summary>
    public static IEqualityComparer<string> NameComparer => AccentedNames.Comparer;

    /// <summary>What the projectors light.</summary>
    public Mesh Surface { get; }

    /// <summary>The projectors.</summary>
    public IReadOnlyList<Projector> Projectors { get; }

    /// <summary>The files that it was loaded from, none of which an output may replace.</summary>
    internal string[] Files { get; init; } = [];

    /// <summary>
    /// Works out the point and the blend weight of every pixel of a rig, whether measured or only planned.
    /// </summary>
    /// <param name="surface">What is lit.</param>
    /// <param name="projectors">Each projector's name, its lens at its resolution, and its pose.</param>
    /// <param name="threads">The most threads to work on; 0 for one a processor.</param>
    public static Display Create(
        Mesh surface, IEnumerable<(string Name, Lens Lens, Pose ProjectorFromWorld)> projectors, int threads = 0) =>
        Create(
            surface,
            [.. projectors.Select(one =>
                (new Projector(one.Name, one.Lens, one.ProjectorFromWorld), (PointField?)null))],
            threads);

    /// <summary>Checks names for a display's projectors, whose files are named after them on any system.</summary>
    /// <returns>What is wrong and the way out, to follow a colon in a message; null if the names will do.</returns>
    public static string? FaultInNames(IEnumerable<string> names)
    {
        HashSet<string> seen = new(StringComparer.OrdinalIgnoreCase);
        foreach (string name in names)
        {
            if (name.Length is 0 or > LongestName || name[0] == '.'
                || name.Any(c => char.IsControl(c) || "/\\:*?\"<>|".Contains(c)))
            {
                return $"{InputException.Quote(name)} can't name a projector's files. "
                    + $"Use 1 to {LongestName} characters, with no dot at the start and none of / \\ : * ? \" < > |.";
            }

            if (!seen.Add(name))
                return $"two projectors are named {InputException.Quote(name)}, letter case aside. Rename one.";
        }

        return null;
    }

    /// <summary>Fills in the projectors, each from its lens or else from its measured points.</summary>
    internal static Display Create(Mesh surface, (Projector Projector, PointField? Field)[] projectors, int threads)
    {
        using var workers = new Workers(threads);
        var caster = new RayCaster(surface);
        foreach ((Projector projector, PointField? field) in projectors)
        {
            workers.Run(projector.Height, [MethodImpl(Kernel)] (y, _) =>
            {
                for (int x = 0, hint = -1; x < projector.Width; x++)
                {
                    projector.Points[y * projector.Width + x] = (field is null
                        ? Lit(projector, new(x, y), caster, ref hint)
                        : Settled(field.At(new(x, y)), caster, ref hint)).ToSingle();
                }
            });
        }

        Projector[] all = Array.ConvertAll(projectors, one => one.Projector);
        BlendWeights.Fill(all, workers);
        return new(surface, all);
    }

    /// <summary>
    /// A projector's image in a mirror may stand behind a wall, so its rays pass what the camera sees from the other
    /// side.
    /// </summary>
    [MethodImpl(Inline)]
    private static Vec3 Lit(Projector projector, Vec2 pixel, RayCaster caster, ref int triangle)
    {
        const double Past = 1e-4;
        (Vec3 point, Vec3 ray) = (projector.Position, projector.RayOf(pixel));
        point += ray * caster.Cast(point, ray, ref triangle);
        while (projector.IsMirrored && point.IsFinite && caster.NormalOf(triangle) is var normal
            && normal.Dot(ray) * normal.Dot(point) < 0)
        {
            (point, triangle) = (point + ray * Past, -1);
            point += ray * caster.Cast(point, ray, ref triangle);
        }

        return point;
    }

    /// <summary>Smoothing rounds a corner off, so a point goes back along its line of sight onto the surface.</summary>
    [MethodImpl(Inline)]
    private static Vec3 Settled(Vec3 point, RayCaster caster, ref int triangle)
    {
        const double Near = 0.02;
        double share = caster.Cast(default, point, ref triangle);
        return Math.Abs(share - 1) < Near ? point * share : point;
    }
}
