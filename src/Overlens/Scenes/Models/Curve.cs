using System.Numerics;

namespace Overlens.Models;

internal enum Interpolation
{
    Step,
    Linear,
    Cubic,
}

/// <summary>A few numbers that change with time, as a glTF sampler gives them. The first and last keys hold.</summary>
/// <param name="Times">The keys' seconds, which never fall.</param>
/// <param name="Values">Each key's numbers; when cubic, its slope in, its numbers and its slope out.</param>
/// <param name="Interpolation">What lies between keys.</param>
/// <param name="IsRotation">Whether the numbers are a quaternion.</param>
internal sealed record Curve(float[] Times, float[] Values, Interpolation Interpolation, bool IsRotation)
{
    public int Width { get; } = Values.Length / Times.Length / (Interpolation == Interpolation.Cubic ? 3 : 1);

    public void Sample(float time, Span<float> result)
    {
        int key = Times.AsSpan().BinarySearch(time);
        key = Math.Max(key < 0 ? ~key - 1 : key, 0);
        if (Interpolation == Interpolation.Step || key == Times.Length - 1 || time <= Times[key])
        {
            Key(key).CopyTo(result);
            return;
        }

        float span = Times[key + 1] - Times[key], t = (time - Times[key]) / span;
        ReadOnlySpan<float> from = Key(key), to = Key(key + 1);
        if (Interpolation == Interpolation.Cubic)
        {
            ReadOnlySpan<float> leaving = Run(3 * key + 2), arriving = Run(3 * key + 3);
            for (int i = 0; i < Width; i++)
            {
                result[i] = float.Lerp(from[i], to[i], t * t * (3 - 2 * t))
                    + span * t * (1 - t) * ((1 - t) * leaving[i] - t * arriving[i]);
            }
        }
        else if (IsRotation)
        {
            Quaternion.Slerp(new Vector4(from).AsQuaternion(), new Vector4(to).AsQuaternion(), t).AsVector4()
                .CopyTo(result);
        }
        else
        {
            for (int i = 0; i < Width; i++)
                result[i] = float.Lerp(from[i], to[i], t);
        }
    }

    private ReadOnlySpan<float> Key(int key) => Run(Interpolation == Interpolation.Cubic ? 3 * key + 1 : key);

    private ReadOnlySpan<float> Run(int index) => Values.AsSpan(index * Width, Width);
}
