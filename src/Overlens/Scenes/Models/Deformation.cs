using System.Numerics;
using Overlens.Scenes;

namespace Overlens.Models;

/// <summary>How far each vertex's position and normal move at weight 1; null where they stay.</summary>
internal readonly record struct MorphTarget(Vector3[]? Positions, Vector3[]? Normals);

/// <summary>One joint's share in a vertex.</summary>
internal readonly record struct Influence(int Joint, float Weight);

/// <summary>What changes a mesh's shape: first its morph targets, then its joints.</summary>
/// <param name="Targets">The morph targets.</param>
/// <param name="Influences">Equally many for each vertex, whose weights add up to 1; or none.</param>
internal sealed record Deformation(MorphTarget[] Targets, Influence[] Influences)
{
    /// <summary>How many joints a skin must have.</summary>
    public int JointCount { get; } = Influences.Select(share => share.Joint + 1).DefaultIfEmpty().Max();

    /// <summary>Shapes <paramref name="posed"/>. Without joints, it is only morphed.</summary>
    public void Apply(Mesh rest, ReadOnlySpan<float> weights, ReadOnlySpan<Matrix4x4> joints, Mesh posed)
    {
        rest.Positions.CopyTo(posed.Positions, 0);
        rest.Normals.CopyTo(posed.Normals, 0);
        for (int i = 0; i < Targets.Length; i++)
        {
            Shift(posed.Positions, Targets[i].Positions, weights[i]);
            Shift(posed.Normals, Targets[i].Normals, weights[i]);
        }

        if (!joints.IsEmpty)
            Bend(posed.Positions, posed.Normals, joints);
        foreach (ref Vector3 normal in posed.Normals.AsSpan())
            normal = normal.LengthSquared() > 0 ? Vector3.Normalize(normal) : Vector3.UnitZ;
        posed.Moved();
    }

    private static void Shift(Vector3[] values, Vector3[]? steps, float weight)
    {
        if (steps is null || weight == 0)
            return;
        for (int i = 0; i < values.Length; i++)
            values[i] += steps[i] * weight;
    }

    private void Bend(Vector3[] positions, Vector3[] normals, ReadOnlySpan<Matrix4x4> joints)
    {
        int each = Influences.Length / positions.Length;
        for (int i = 0; i < positions.Length; i++)
        {
            Matrix4x4 blend = default;
            foreach ((int joint, float weight) in Influences.AsSpan(i * each, each))
            {
                if (weight != 0)
                    blend += joints[joint] * weight;
            }

            (positions[i], normals[i]) =
                (Vector3.Transform(positions[i], blend), Vector3.TransformNormal(normals[i], blend));
        }
    }
}
