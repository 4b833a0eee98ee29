using System.Numerics;
using Overlens.Imaging;
using Overlens.Markers;
using Overlens.Threading;

namespace Overlens.Media.Demo;

/// <summary>
/// All that lies flat in the demo, painted once in linear light: planks, a cutting mat, cards and shadows.
/// </summary>
internal sealed class TableTop
{
    public static readonly Vector2 Low = new(-0.9f, -0.35f), High = new(0.9f, 0.42f);

    private const float Texel = 0.0006f, MarkerSize = 0.08f, PlankWidth = 0.11f;
    private const int Levels = 5;

    private static readonly (int Id, Vector2 Center, float Turn)[] Cards =
        [(1, new(-0.155f, -0.035f), 0.3f), (2, new(-0.01f, 0.05f), -0.08f), (3, new(0.145f, -0.045f), -0.35f)];

    private readonly (Vector3[] Texels, int Width, int Height)[] _levels = new (Vector3[], int, int)[Levels];
    private readonly bool[][] _cells;

    public TableTop(Workers workers)
    {
        MarkerFamily family = MarkerFamily.FromName("DICT_6X6_250");
        _cells = [.. Cards.Select(_ => new bool[family.Layout.Blank.Length])];
        for (int i = 0; i < Cards.Length; i++)
            family.Draw(Cards[i].Id, _cells[i]);

        (int width, int height) = ((int)((High.X - Low.X) / Texel), (int)((High.Y - Low.Y) / Texel));
        for (int level = 0; level < Levels; level++, width /= 2, height /= 2)
        {
            Vector3[] texels = (_levels[level] = (new Vector3[width * height], width, height)).Texels;
            workers.Run(height, (y, _) =>
            {
                for (int x = 0; x < width; x++)
                {
                    Vector2 point = Low + new Vector2(x + 0.5f, y + 0.5f) * (Texel * (1 << level));
                    texels[y * width + x] = level == 0 ? Paint(point) : Sample(point, level - 1);
                }
            });
        }
    }

    /// <summary>The light from a point, averaged over about <paramref name="footprint"/> metres.</summary>
    public Vector3 Look(Vector2 point, float footprint) =>
        Sample(point, Math.Min(BitOperations.Log2((uint)(footprint / Texel)), Levels - 1));

    private static float Inside(Vector2 point, Vector2 halfSize, float softness)
    {
        Vector2 beyond = Vector2.Abs(point) - halfSize;
        return Noise.Ease(0.5f - Math.Max(beyond.X, beyond.Y) / softness);
    }

    private static Vector3 Wood(Vector2 p)
    {
        float across = p.Y / PlankWidth, plank = MathF.Floor(across), tone = Noise.At((int)plank, 7);
        float rings = 130 * p.Y + 7 * Noise.Smooth(4 * p.X + 31 * tone, 16 * p.Y);
        float grain = 0.55f * Noise.Smooth(rings, plank) + 0.45f * Noise.Smooth(25 * p.X, 900 * p.Y);
        float seam = Noise.Ease((0.5f - Math.Abs(across - plank - 0.5f)) * PlankWidth / 0.0012f);
        return Vector3.Lerp(new(0.3f, 0.14f, 0.055f), new(0.62f, 0.38f, 0.18f), grain)
            * ((0.82f + 0.3f * tone) * (0.3f + 0.7f * seam));
    }

    private static Vector3 Mat(Vector2 p)
    {
        float lines = Math.Max(0.28f * Lines(p, 0.01f, 0.0006f), 0.7f * Lines(p, 0.05f, 0.001f));
        return Vector3.Lerp(
            new(0.025f, 0.16f, 0.14f), new(0.55f, 0.72f, 0.62f), lines * Inside(p, new(0.2505f, 0.1505f), Texel));

        static float Lines(Vector2 p, float spacing, float width)
        {
            Vector2 distance = Vector2.Abs(p - Vector2.Round(p / spacing) * spacing);
            return Noise.Ease(1.2f - Math.Min(distance.X, distance.Y) / width);
        }
    }

    private Vector3 Paint(Vector2 p)
    {
        Vector2 matSize = new(0.265f, 0.165f);
        Vector3 color = Wood(p) * (1 - 0.5f * Inside(p, matSize, 0.008f));
        color = Vector3.Lerp(color, Mat(p), Inside(p, matSize, Texel));
        for (int i = 0; i < Cards.Length; i++)
        {
            if (Vector2.Distance(p, Cards[i].Center) > MarkerSize)
                continue;
            Vector2 onCard = Vector2.Transform(p - Cards[i].Center, Matrix3x2.CreateRotation(-Cards[i].Turn));
            Vector2 cardSize = new(0.65f * MarkerSize);
            color *= 1 - 0.6f * Inside(onCard, cardSize, 0.005f);
            color = Vector3.Lerp(
                color, Vector3.Lerp(new(0.02f), new(0.86f, 0.85f, 0.81f), Whiteness(_cells[i], onCard)),
                Inside(onCard, cardSize, Texel));
        }

        Vector2 onPicture = Vector2.Transform(p - new Vector2(-0.005f, -0.072f), Matrix3x2.CreateRotation(-0.1f));
        color *= 1 - 0.6f * Inside(onPicture, Postcard.Size / 2, 0.005f);
        if (Inside(onPicture, Postcard.Size / 2, Texel) is > 0 and var share)
            color = Vector3.Lerp(color, 0.9f * Postcard.Average(onPicture, Texel), share);
        return color * Room.LightOnTable(p);
    }

    /// <summary>The share of a texel that is paper rather than ink.</summary>
    private static float Whiteness(bool[] cells, Vector2 onCard)
    {
        const int Span = 8, Total = Span + 2, Side = 4;
        int white = 0;
        for (int i = 0; i < Side * Side; i++)
        {
            Vector2 cell =
                (onCard + (new Vector2(i % Side, i / Side) - new Vector2(1.5f)) * (Texel / Side)) * (Span / MarkerSize);
            (int x, int y) =
                ((int)Math.Clamp(Total / 2 + cell.X, 0, Total - 1), (int)Math.Clamp(Total / 2 - cell.Y, 0, Total - 1));
            white += cells[y * Total + x] ? 1 : 0;
        }

        return (float)white / (Side * Side);
    }

    private Vector3 Sample(Vector2 point, int level)
    {
        (Vector3[] texels, int width, int height) = _levels[level];
        Vector2 place = Vector2.Clamp(
            (point - Low) / (Texel * (1 << level)) - new Vector2(0.5f), Vector2.Zero,
            new(width - 1.01f, height - 1.01f));
        (int x, int y) = ((int)place.X, (int)place.Y);
        int i = y * width + x;
        return Vector3.Lerp(
            Vector3.Lerp(texels[i], texels[i + 1], place.X - x),
            Vector3.Lerp(texels[i + width], texels[i + width + 1], place.X - x), place.Y - y);
    }
}
