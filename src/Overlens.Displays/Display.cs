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
        Mesh surface, IEnumerable<(string Name, Lens Lens, Pose ProjectorFromWorld)> projectors, int threads = 0)
    {
        using var workers = new Workers(threads);
        var caster = new RayCaster(surface);
        Projector[] all = [.. projectors.Select(one => new Projector(one.Name, one.Lens, one.ProjectorFromWorld))];
        foreach (Projector projector in all)
        {
            Pose worldFromProjector = projector.ProjectorFromWorld.Inverse();
            workers.Run(projector.Height, [MethodImpl(Kernel)] (y, _) =>
            {
                for (int x = 0, hint = -1; x < projector.Width; x++)
                {
                    Vec3 ray = worldFromProjector.Axes * projector.Lens.Unproject(new(x, y));
                    projector.Points[y * projector.Width + x] =
                        (projector.Position + ray * caster.Cast(projector.Position, ray, ref hint)).ToSingle();
                }
            });
        }

        BlendWeights.Fill(all, workers);
        return new(surface, all);
    }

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
}
