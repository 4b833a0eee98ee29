using System.Numerics;
using Overlens.Geometry;
using Overlens.Threading;

namespace Overlens.Displays;

/// <summary>
/// Shares out the light: at a point, a projector's weight is its distance in pixels to the border of its own lit
/// picture, over the sum of those distances for all projectors that reach the point unshadowed.
/// </summary>
internal static class BlendWeights
{
    /// <summary>Neighbouring pixels whose distances differ by this share are on two sides of a shadow's edge.</summary>
    private const float JumpShare = 0.05f;

    public static void Fill(Projector[] projectors, Workers workers)
    {
        float[][] insets = new float[projectors.Length][];
        workers.Run(projectors.Length, (i, _) => insets[i] = Insets(projectors[i]));
        foreach ((int own, Projector projector) in projectors.Index())
            workers.Run(projector.Height, (y, _) => FillRow(projectors, insets, own, y));
    }

    [MethodImpl(Kernel)]
    private static void FillRow(Projector[] projectors, float[][] insets, int own, int y)
    {
        Projector projector = projectors[own];
        for (int i = y * projector.Width; i < (y + 1) * projector.Width; i++)
        {
            float total = insets[own][i];
            for (int k = 0; k < projectors.Length && total > 0; k++)
            {
                Projector other = projectors[k];
                if (k != own && other.PixelLighting(projector.Points[i]) is { IsFinite: true } pixel)
                    total += Math.Min(other.Sample(insets[k], pixel), (float)ToFrame(other, pixel));
            }

            projector.Weights[i] = total > 0 ? insets[own][i] / total : 0;
        }
    }

    private static double ToFrame(Projector projector, Vec2 pixel) =>
        Math.Min(Math.Min(pixel.X, projector.Width - 1 - pixel.X), Math.Min(pixel.Y, projector.Height - 1 - pixel.Y))
        + 0.5;

    /// <summary>Each pixel's distance to the border: 0.5 for those on it, and 0 for those that light nothing.</summary>
    [MethodImpl(Kernel)]
    private static float[] Insets(Projector projector)
    {
        (int width, int height, Vector3[] points) = (projector.Width, projector.Height, projector.Points);
        float[] reach = new float[points.Length], squares = new float[points.Length];
        for (int i = 0; i < points.Length; i++)
            reach[i] = Vector3.Distance(points[i], projector.Position.ToSingle());

        // Down the columns and back first, from the pixels on the border.
        for (int y = 1; y < height - 1; y++)
        {
            for (int i = y * width + 1; i < (y + 1) * width - 1; i++)
            {
                float jump =
                    Math.Max(Math.Abs(reach[i - 1] - reach[i + 1]), Math.Abs(reach[i - width] - reach[i + width]));
                squares[i] = jump < JumpShare * reach[i] ? squares[i - width] + 1 : 0;
            }
        }

        for (int i = points.Length - width - 1; i >= 0; i--)
            squares[i] = Math.Min(squares[i], squares[i + width] + 1);
        for (int y = 0; y < height; y++)
            AlongRow(squares.AsSpan(y * width, width));
        for (int i = 0; i < points.Length; i++)
            squares[i] = float.IsNaN(reach[i]) ? 0 : squares[i] + 0.5f;
        return squares;
    }

    /// <summary>
    /// From distances within columns to true ones, by the lower envelope of parabolas (Felzenszwalb and Huttenlocher,
    /// 2012).
    /// </summary>
    [MethodImpl(Kernel)]
    private static void AlongRow(Span<float> distances)
    {
        Span<(int X, double Height, double From)> lowest = new (int, double, double)[distances.Length];
        int count = 0;
        for (int x = 0; x < distances.Length; x++)
        {
            double height = (double)distances[x] * distances[x], from = double.NegativeInfinity;
            for (; count > 0; count--)
            {
                (int other, double otherHeight, double otherFrom) = lowest[count - 1];
                from = (height + (double)x * x - otherHeight - (double)other * other) / (2 * (x - other));
                if (from > otherFrom)
                    break;
            }

            lowest[count++] = (x, height, from);
        }

        for (int x = distances.Length - 1; x >= 0; x--)
        {
            while (lowest[count - 1].From > x)
                count--;
            distances[x] = (float)Math.Sqrt(lowest[count - 1].Height + Math.Pow(x - lowest[count - 1].X, 2));
        }
    }
}
