using System.Numerics;
using Overlens.Imaging;
using Overlens.Scenes;

namespace Overlens.Rendering.Matching;

/// <summary>The camera's noise, as it shows in a chart's flat parts, and textures that imitate it.</summary>
internal sealed class Grain
{
    /// <summary>The textures' side, and the standard deviation of their bytes around 128.</summary>
    public const int Side = 128, Deviation = 32;

    /// <summary>For fine, middling and coarse grain: what a pixel takes of its neighbours' noise.</summary>
    private static readonly float[] Bleeding = [0, 0.18f, 0.45f];

    /// <summary>What the sparse measure misses of each one's variance.</summary>
    private static readonly float[] Missed = [1, 1.08f, 1.5f];

    private static readonly TextureMap?[] Maps = new TextureMap[3];

    /// <summary>For each flat spot: its variances, of grey at two scales and of red less blue, and its luma.</summary>
    private readonly List<Vector4> _sights = new(256);

    /// <summary>The same for the darker and the lighter spots, over the last few frames.</summary>
    private Vector4 _dark, _light;
    private bool _known;

    /// <summary>Each colour's own noise is in its channel, and that which all share in alpha.</summary>
    public TextureMap Map => Maps[Coarseness] ??= Make(Bleeding[Coarseness]);

    /// <summary>
    /// Standard deviations, from 0 to 1: in black, what is added to it in white, and the shares of that which all
    /// colours have together and which each has alone.
    /// </summary>
    public Vector4 Strength
    {
        get
        {
            (float dark, float light) = (Total(_dark), Total(_light));
            float slope = (light - dark) / Math.Max(_light.W - _dark.W, 20);
            float black = Math.Max(dark - slope * _dark.W, 0), white = Math.Max(black + 255 * slope, 0);
            float own = Math.Min((_dark.Z + _light.Z) / 2 / (Variance(_dark) + Variance(_light) + 1e-6f), 1);
            return Math.Max(dark, light) < 0.5f ? default
                : new(black / 255, (white - black) / 255, MathF.Sqrt(1 - own), MathF.Sqrt(own));
        }
    }

    private int Coarseness => ((_dark.X + _light.X) / (_dark.Y + _light.Y + 1e-6f)) switch
    {
        > 0.6f => 0,
        > 0.17f => 1,
        _ => 2,
    };

    public void Forget() => (_dark, _light, _known) = (default, default, false);

    /// <summary>
    /// Measures around a pixel, within a radius that is flat. A second difference both ways (Immerkær, 1996) leaves
    /// nothing of shading or of a blurred edge's tail.
    /// </summary>
    [MethodImpl(Kernel)]
    public void Add(FramePatch patch, Vector2 pixel, float radius)
    {
        if (!(radius >= 2) || !patch.Holds(pixel, 4))
            return;
        (int x, int y, int wide) = ((int)pixel.X, (int)pixel.Y, radius >= 3.5f ? 2 : 1);
        Vector4 sum = default;
        for (int i = 0; i < 4; i++)
        {
            Vector3 near = Difference(x + i % 2, y + i / 2, 1), far = Difference(x + i % 2, y + i / 2, wide);
            (float fine, float coarse) = (Vector3.Sum(near) / 3, Vector3.Sum(far) / 3);
            sum += new Vector4(
                fine * fine, coarse * coarse, (far.X - far.Z) * (far.X - far.Z), FramePatch.Luma(patch.At(x, y)));
        }

        _sights.Add(sum / 4);

        Vector3 Difference(int column, int row, int step) =>
            (Across(column, row - step, step) + Across(column, row + step, step) - 2 * Across(column, row, step)) / 6;

        Vector3 Across(int column, int row, int step) =>
            patch.At(column - step, row) + patch.At(column + step, row) - 2 * patch.At(column, row);
    }

    /// <summary>Takes in what was added for a frame.</summary>
    public void Settle()
    {
        if (_sights.Count >= 6)
        {
            float middle = 0;
            foreach (Vector4 sight in _sights)
                middle += sight.W / _sights.Count;
            (Vector4? dark, Vector4? light, float gain) = (Mean(0, middle), Mean(middle, 256), _known ? 0.3f : 1);
            if ((dark ?? light) is { } either)
            {
                _dark = Vector4.Lerp(_dark, dark ?? either, gain);
                (_light, _known) = (Vector4.Lerp(_light, light ?? either, gain), true);
            }
        }

        _sights.Clear();
    }

    private static TextureMap Make(float bleeding)
    {
        var texture = new Texture(Side, Side, reduced: false);
        float[] white = new float[4 * Side * Side];
        for (int i = 0; i < white.Length; i++)
            white[i] = (Noise.At(i, 1) + Noise.At(i, 2) + Noise.At(i, 3) - 1.5f) * (2 * Deviation);
        for (int i = 0; i < white.Length; i++)
        {
            (int x, int y, float sum) = (i / 4 % Side, i / 4 / Side, 0);
            for (int k = 0; k < 9; k++)
            {
                sum += white[4 * ((y + k / 3) % Side * Side + (x + k % 3) % Side) + i % 4]
                    * (k % 3 == 1 ? 1 : bleeding) * (k / 3 == 1 ? 1 : bleeding);
            }

            texture.Levels[0].Row(y)[x] |=
                (uint)Math.Clamp(128.5f + sum / (1 + 2 * bleeding * bleeding), 0, 255) << 8 * (i % 4);
        }

        texture.Changed();
        return new(texture);
    }

    /// <summary>Of one channel.</summary>
    private static float Variance(Vector4 measured) => measured.Y + measured.Z / 3;

    /// <summary>Rounding to bytes makes a twelfth by itself.</summary>
    private float Total(Vector4 measured) =>
        MathF.Sqrt(Math.Max(Variance(measured) * Missed[Coarseness] - 1 / 12f, 0));

    /// <summary>The mean of the spots between two lumas, without those that have a speck or an edge.</summary>
    private Vector4? Mean(float darkest, float lightest)
    {
        (Vector4 mean, float limit) = (default, float.MaxValue);
        for (int round = 0; round < 5; round++)
        {
            (Vector4 sum, int count) = (default, 0);
            foreach (Vector4 sight in _sights)
            {
                if (sight.W >= darkest && sight.W < lightest && Variance(sight) <= limit)
                    (sum, count) = (sum + sight, count + 1);
            }

            if (count < 3)
                return round == 0 ? null : mean;
            (mean, limit) = (sum / count, 4 * Variance(sum / count));
        }

        return mean;
    }
}
