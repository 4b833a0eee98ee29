using Overlens.Geometry;
using Overlens.Lenses;
using Overlens.Scenes;
using Overlens.Threading;

namespace Overlens.Displays;

/// <summary>Projectors and the surface that they light. Its world is in metres, with y down.</summary>
public sealed class Display
{
    internal Display(Mesh surface, IReadOnlyList<Projector> projectors) =>
        (Surface, Projectors) = (surface, projectors);

    /// <summary>What the projectors light.</summary>
    public Mesh Surface { get; }

    /// <summary>The projectors.</summary>
    public IReadOnlyList<Projector> Projectors { get; }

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
}
