using System.Numerics;
using Overlens.Models;
using SharpGLTF.Schema2;

namespace Overlens.Formats.Models;

/// <summary>
/// Turns a glTF's animation into curves on a rig's controls. Channels that move no node are left out.
/// </summary>
internal static class GltfAnimation
{
    public static RigAnimation Read(Animation animation, GltfNode?[] nodes, ModelSource source, ModelLoad load)
    {
        List<(int, Curve)> channels = [];
        foreach (AnimationChannel channel in animation.Channels)
        {
            if (channel.TargetNode is not { } target || nodes[target.LogicalIndex] is not { } node)
                continue;
            (int control, Curve? curve) = channel.TargetNodePath switch
            {
                PropertyPath.weights when node.WeightCount > 0 =>
                    (node.Weights, CurveOf(channel.GetMorphSampler(), node.WeightCount, w => w)),
                _ when node.Transform < 0 => default,
                PropertyPath.translation =>
                    (node.Transform + RigNode.Translation, CurveOf(channel.GetTranslationSampler(), 3, Numbers)),
                PropertyPath.rotation => (node.Transform + RigNode.Rotation,
                    CurveOf(channel.GetRotationSampler(), 4, q => [q.X, q.Y, q.Z, q.W])),
                PropertyPath.scale => (node.Transform + RigNode.Scale, CurveOf(channel.GetScaleSampler(), 3, Numbers)),
                _ => default((int, Curve?)),
            };
            if (curve is not null)
                channels.Add((control, curve));
        }

        return new(
            string.IsNullOrWhiteSpace(animation.Name) ? $"{animation.LogicalIndex}" : animation.Name, [.. channels]);

        static float[] Numbers(Vector3 v) => [v.X, v.Y, v.Z];

        Curve? CurveOf<T>(IAnimationSampler<T> sampler, int width, Func<T, float[]> numbers)
        {
            Interpolation kind = sampler.InterpolationMode switch
            {
                AnimationInterpolationMode.STEP => Interpolation.Step,
                AnimationInterpolationMode.CUBICSPLINE => Interpolation.Cubic,
                _ => Interpolation.Linear,
            };
            IEnumerable<(float, T[])> keys = kind == Interpolation.Cubic
                ? sampler.GetCubicKeys()
                    .Select(key => (key.Key, new[] { key.Value.TangentIn, key.Value.Value, key.Value.TangentOut }))
                : sampler.GetLinearKeys().Select(key => (key.Key, new[] { key.Value }));
            List<float> times = [], values = [];
            foreach ((float time, T[] key) in keys)
            {
                load.Numbers.Spend(1 + key.Length * width);
                times.Add(times.Count > 0 ? Math.Max(time, times[^1]) : time);
                foreach (float[] value in key.Select(numbers))
                    values.AddRange(value.Length == width
                        ? value
                        : throw source.Damaged("an animation doesn't fit its morph targets"));
            }

            if (!times.Concat(values).All(number => ModelLimits.IsInRange(number)))
                throw source.Damaged(
                    $"a key of animation {animation.LogicalIndex} is not a number, or is out of range");
            return times.Count == 0 ? null : new([.. times], [.. values], kind, typeof(T) == typeof(Quaternion));
        }
    }
}
