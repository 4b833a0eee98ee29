using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Media.Demo;
using Overlens.Pipeline;
using Overlens.Threading;

namespace Overlens.Media;

/// <summary>
/// A made-up clip to try a program on: a hand-held fisheye camera goes round a table with the markers 1, 2 and 3 of
/// DICT_6X6_250, each 80 mm wide, and a postcard, and ends where it began. It is ray traced as it is read.
/// </summary>
public sealed class DemoFootage : FrameSource
{
    /// <summary>How many frames there are.</summary>
    public static int FrameCount => 90;

    /// <summary>Frames a second.</summary>
    public static int FrameRate => 30;

    private const int Width = 960, Height = 540, Samples = 3;
    private const float Focal = 420;

    private readonly Workers _workers;
    private readonly Vector3[] _rays = new Vector3[Width * Height * Samples];
    private readonly Room _room;
    private int _index;

    /// <summary>Builds the room.</summary>
    /// <param name="threads">The most threads to work on; 0 for one a processor.</param>
    public DemoFootage(int threads = 0)
    {
        _workers = new(threads);
        _room = new(_workers);
        _workers.Run(Height, (y, _) =>
        {
            for (int i = 0; i < Width * Samples; i++)
            {
                (int x, int sample) = Math.DivRem(i, Samples);
                (double down, double across) = Math.SinCos(0.3 + Math.Tau * sample / Samples);
                _rays[y * Width * Samples + i] = Lens.Unproject(new(x + 0.4 * across, y + 0.4 * down)).ToSingle();
            }
        });
    }

    /// <summary>Whether the camera also looks up from the table until no marker shows, and down again.</summary>
    public bool LooksAway { get; init; }

    /// <summary>The camera's lens.</summary>
    public static Lens Lens { get; } = new FisheyeLens(new(Width, Height, Focal, Focal, 481.2, 268.4), -0.03, 0.003);

    /// <summary>The postcard on the table, which is 120 mm wide there. Dispose of it.</summary>
    public static Frame DrawPostcard()
    {
        const int Across = 720, Down = 480;
        (var card, float pixel) = (new Frame(Across, Down, PixelFormat.Rgb24), Postcard.Size.X / Across);
        for (int y = 0; y < Down; y++)
        {
            Span<byte> row = card.Row(y);
            for (int x = 0; x < Across; x++)
            {
                var point = new Vector2(x + 0.5f - Across / 2, Down / 2 - 0.5f - y);
                Vector3 color = Vector3.SquareRoot(Postcard.Average(point * pixel, pixel)) * 255;
                (row[3 * x], row[3 * x + 1], row[3 * x + 2]) = ((byte)color.X, (byte)color.Y, (byte)color.Z);
            }
        }

        return card;
    }

    /// <inheritdoc/>
    public override bool Read([NotNullWhen(true)] ref Frame? frame)
    {
        if (_index == FrameCount)
            return false;
        Frame picture = frame = Frame.Reuse(ref frame, Width, Height, PixelFormat.Rgb24);
        picture.Time = (double)_index / FrameRate;
        float phase = MathF.Tau * _index++ / FrameCount;
        var eye = new Vector3(
            0.09f * MathF.Sin(phase), -0.2f + 0.02f * MathF.Sin(2 * phase), 0.175f - 0.02f * MathF.Cos(phase));
        Vector3 forward = Vector3.Normalize(new Vector3(-0.02f * MathF.Sin(phase), 0.03f, 0.035f) - eye);
        if (LooksAway)
            forward = Vector3.Transform(forward, Matrix4x4.CreateRotationX(0.9f * MathF.Pow(MathF.Sin(phase / 2), 6)));
        Vector3 right = Vector3.Normalize(Vector3.Cross(forward, new(0.05f * MathF.Sin(phase), 0, 1)));
        Vector3 down = Vector3.Cross(forward, right);
        _workers.Run(Height, (y, _) => FilmRow(picture.Row(y), y, eye, right, down, forward));
        return true;
    }

    /// <inheritdoc/>
    protected override void Dispose(bool disposing)
    {
        if (disposing)
            _workers.Dispose();
        base.Dispose(disposing);
    }

    private void FilmRow(Span<byte> row, int y, Vector3 eye, Vector3 right, Vector3 down, Vector3 forward)
    {
        for (int x = 0; x < Width; x++)
        {
            ReadOnlySpan<Vector3> rays = _rays.AsSpan((y * Width + x) * Samples, Samples);
            Vector3 light = default;
            foreach (Vector3 ray in rays)
                light += _room.Look(eye, right * ray.X + down * ray.Y + forward * ray.Z, 1 / Focal);

            float vignette = 0.68f + 0.32f * rays[0].Z, grain = 3 * (Noise.At(x + Width * _index, y) - 0.5f);
            Vector3 color = Vector3.SquareRoot(light * (vignette / Samples)) * 255 + new Vector3(grain + 0.5f);
            color = Vector3.Clamp(color, Vector3.Zero, new(255));
            (row[3 * x], row[3 * x + 1], row[3 * x + 2]) = ((byte)color.X, (byte)color.Y, (byte)color.Z);
        }
    }
}
