using System.Numerics;
using Overlens.Imaging;
using Overlens.Scenes;

namespace Overlens.Rendering.Matching;

/// <summary>The camera's noise, as the frame's flattest parts show it, and textures that imitate it.</summary>
internal sealed class Grain
{
    /// <summary>The textures' side, and the standard deviation of their bytes around 128.</summary>
    public const int Side = 128, Deviation = 32;

    /// <summary>For fine, middling and coarse grain: what a pixel takes of its neighbours' noise.</summary>
    private static readonly float[] Bleeding = [0, 0.18f, 0.45f];

    /// <summary>What the sparse measure misses of each one's variance.</summary>
    private static readonly float[] Missed = [1, 1.08f, 1.5f];

    private static readonly TextureMap?[] Maps = new TextureMap[3];

    /// <summary>
    /// For each block: the noise's variances, of grey at two scales and of red less blue, and its luma; and the
    /// variance of its pixels, which tells a texture.
    /// </summary>
    private readonly List<(Vector4 Noise, float Busy)> _sights = new(1024);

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

            // Spots of nearly one brightness say little of the others.
            float apart = _light.W - _dark.W, slope = (light - dark) * apart / (apart * apart + 1600);
            float black = Math.Max((dark + light - slope * (_dark.W + _light.W)) / 2, 0),
                white = Math.Max(black + 255 * slope, 0);
            float own = Math.Min((_dark.Z + _light.Z) / 2 / (Variance(_dark) + Variance(_light) + 1e-6f), 1);
            return Math.Max(dark, light) < 0.5f ? default
                : new(black / 255, (white - black) / 255, MathF.Sqrt(1 - own), MathF.Sqrt(own));
        }
    }

    private int Coarseness => ((_dark.X + _light.X) / (_dark.Y + _light.Y + 1e-6f)) switch
    {
        > 0.5f => 0,
        > 0.17f => 1,
        _ => 2,
    };

    public void Forget() => (_dark, _light, _known) = (default, default, false);

    /// <summary>
    /// Measures the 8×8 pixels around one. A second difference both ways (Immerkær, 1996) leaves nothing of shading or
    /// of a blurred edge's tail.
    /// </summary>
    [MethodImpl(Kernel)]
    public void Add(FramePatch patch, Vector2 pixel)
    {
        if (!patch.Holds(pixel, 3) || !patch.Holds(pixel + Vector2.One, 3))
            return;
        (int x, int y, Vector4 sum) = ((int)pixel.X - 1, (int)pixel.Y - 1, default);
        for (int i = 0; i < 16; i++)
        {
            Vector3 far = Difference(x + i % 4, y + i / 4, 2);
            float fine =
                i % 2 == 0 ? Vector3.Sum(Difference(x + i % 4, y + i / 4, 1)) / 3 : 0, coarse = Vector3.Sum(far) / 3;
            sum += new Vector4(2 * fine * fine, coarse * coarse, (far.X - far.Z) * (far.X - far.Z), 0);
        }

        (Vector3 mean, Vector3 squares) = (default, default);
        for (int i = 0; i < 64; i++)
        {
            Vector3 color = patch.At(x - 2 + i % 8, y - 2 + i / 8);
            (mean, squares) = (mean + color / 64, squares + color * color / 64);
        }

        // What is clipped has lost its noise.
        if (FramePatch.Luma(mean) is > 6 and < 250 and var luma)
            _sights.Add((sum / 16 + new Vector4(0, 0, 0, luma), Math.Max(Vector3.Sum(squares - mean * mean), 0)));

        Vector3 Difference(int column, int row, int step) =>
            (Across(column, row - step, step) + Across(column, row + step, step) - 2 * Across(column, row, step)) / 6;

        Vector3 Across(int column, int row, int step) =>
            patch.At(column - step, row) + patch.At(column + step, row) - 2 * patch.At(column, row);
    }

    /// <summary>Measures on a grid over a part of the frame, since a small marker has no flat part.</summary>
    public void AddGrid(FramePatch patch, Frame frame, Vector2 center, Vector2 size)
    {
        const int Side = 8;
        for (int i = 0; i < Side * Side; i++)
        {
            Vector2 place = center + size * (new Vector2(i % Side + 0.5f, i / Side + 0.5f) / Side - new Vector2(0.5f));
            (int x, int y) = ((int)place.X, (int)place.Y);
            if (patch.Take(frame, new(x - 4, y - 4, x + 6, y + 6)))
                Add(patch, new(x, y));
        }
    }

    /// <summary>Takes in what was added for a frame.</summary>
    public void Settle()
    {
        if (_sights.Count >= 6)
        {
            float middle = 0;
            foreach ((Vector4 sight, _) in _sights)
                middle += sight.W / _sights.Count;
            (Vector4? dark, Vector4? light) = (Mean(0, middle), Mean(middle, 256));

            // Where all that is dark or all that is light has a texture, the other half is the better guide.
            float ratio = dark is { } low && light is { } high ? (Variance(low) + 0.1f) / (Variance(high) + 0.1f) : 1;
            (dark, light) = (ratio > 2 ? null : dark, ratio < 1 / 3f ? null : light);
            if ((dark ?? light) is { } either)
            {
                // A view with nothing flat in it measures too much, and never too little.
                float rise =
                    (Variance(dark ?? either) + Variance(light ?? either)) / (Variance(_dark) + Variance(_light) + 1);
                float gain = _known ? 0.3f / Math.Max(rise * rise / 2, 1) : 1;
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

    /// <summary>
    /// Fine grain shows at both scales, and a texture less at the finer. Rounding to bytes adds a twelfth.
    /// </summary>
    private float Total(Vector4 measured) => MathF.Sqrt(Math.Max(
        Variance(measured) * Missed[Coarseness] + (Coarseness == 0 ? (measured.X - measured.Y) / 2 : 0) - 1 / 12f, 0));

    /// <summary>The mean of the flattest places between two lumas, and of all that are like them.</summary>
    private Vector4? Mean(float darkest, float lightest)
    {
        Span<float> busy = stackalloc float[_sights.Count];
        int all = 0;
        foreach ((Vector4 noise, float own) in _sights)
        {
            if (noise.W >= darkest && noise.W < lightest)
                busy[all++] = own;
        }

        if (all < 6)
            return null;
        (Vector4 sum, int count, float limit) = (default, 0, 1.8f * Tone.Quantile(busy[..all], 2f / all) + 1);
        foreach ((Vector4 noise, float own) in _sights)
        {
            if (noise.W >= darkest && noise.W < lightest && own <= limit)
                (sum, count) = (sum + noise, count + 1);
        }

        return sum / count;
    }
}
