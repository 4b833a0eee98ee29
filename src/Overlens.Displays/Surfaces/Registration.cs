using Overlens.Geometry;
using Overlens.Scenes;

namespace Overlens.Displays;

/// <summary>Moves a user's own model of the surface, which is roughly in place, onto the measured points.</summary>
internal static class Registration
{
    private const int Rounds = 30, MostPoints = 1500;

    /// <summary>Holds the model still in the directions that its shape leaves open, as along a corner.</summary>
    private const double Stiffness = 1e-4;

    /// <summary>Point-to-plane steps, each point paired with where its line of sight meets the model.</summary>
    public static Mesh Align(Mesh model, CloudPoint[] cloud)
    {
        var caster = new RayCaster(model);
        CloudPoint[] points = [.. cloud.Where((_, i) => i % (cloud.Length / MostPoints + 1) == 0)];
        Pose modelFromWorld = Pose.Identity;
        for (int round = 0; round < Rounds; round++)
        {
            List<(Vec3 Point, Vec3 Normal, double Gap)> pairs = [];
            foreach (CloudPoint measured in points)
            {
                (Vec3 eye, Vec3 point, int triangle) =
                    (modelFromWorld * measured.Eye, modelFromWorld * measured.Position, -1);
                if (caster.Cast(eye, point - eye, ref triangle) is var share && triangle >= 0)
                    pairs.Add(
                        (point, caster.NormalOf(triangle), caster.NormalOf(triangle).Dot(point - eye) * (share - 1)));
            }

            double[] matrix = new double[36], step = new double[6];
            double usual =
                2 * pairs.Select(pair => Math.Abs(pair.Gap)).Order().ElementAtOrDefault(pairs.Count * 3 / 4) + 1e-4;
            foreach ((Vec3 point, Vec3 n, double gap) in pairs)
            {
                Vec3 turn = point.Cross(n);
                NormalEquations.Add(
                    matrix, step, [turn.X, turn.Y, turn.Z, n.X, n.Y, n.Z], gap, 1 / (1 + gap * gap / (usual * usual)));
            }

            for (int i = 0; i < 6; i++)
                matrix[7 * i] += Stiffness * (pairs.Count + 1);
            if (NormalEquations.Solve(matrix, step))
                modelFromWorld =
                    new Pose(new Vec3(step[0], step[1], step[2]), new(step[3], step[4], step[5])) * modelFromWorld;
        }

        Pose back = modelFromWorld.Inverse();
        return new([.. model.Positions.Select(p => (back * Vec3.From(p)).ToSingle())], model.Indices);
    }
}
