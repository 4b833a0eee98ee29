using System.Numerics;
using System.Runtime.CompilerServices;
using Overlens.Displays;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using static Overlens.Simd.Compilation;

namespace Overlens.Media;

/// <summary>Draws which projector lights what, for a display's report.</summary>
internal static class CoveragePictures
{
    /// <summary>In pixels: a little more than the width of a report's card.</summary>
    private const int LongestSide = 560;

    /// <summary>In pixels, from one line of hatching to the next.</summary>
    private const int HatchPitch = 7;

    private static readonly Vector3 Nothing = new(24), Unlit = new(110);

    /// <summary>
    /// Okabe and Ito's colours, which colour-blind people can tell apart. More projectors use them again.
    /// </summary>
    private static readonly (string Name, Vector3 Color)[] Palette =
    [
        ("sky blue", new(86, 180, 233)), ("orange", new(230, 159, 0)), ("green", new(0, 158, 115)),
        ("pink", new(204, 121, 167)),
        ("yellow", new(240, 228, 66)), ("dark blue", new(0, 114, 178)), ("red", new(213, 94, 0)),
    ];

    public static DisplayPictures Draw(DisplayCalibration result, Lens camera) => new(
        FromCamera(result.Display, camera),
        [.. result.Display.Projectors.Select((projector, i) =>
            Shares(projector, result.Fits[i], Palette[i % Palette.Length].Color))],
        [.. result.Fits.Select((_, i) => Palette[i % Palette.Length].Name)]);

    private static byte[] Shares(Projector projector, ProjectorFit fit, Vector3 color) =>
        Paint(projector.Lens, (pixel, onHatch) =>
        {
            int i = (int)(pixel.Y + 0.5) * projector.Width + (int)(pixel.X + 0.5);
            return !float.IsFinite(projector.Points[i].X) ? Unlit
                : onHatch && !fit.WasSeen(pixel) ? new(255)
                : color * projector.Weights[i];
        });

    private static byte[] FromCamera(Display display, Lens camera)
    {
        var caster = new RayCaster(display.Surface);
        int triangle = -1;
        return Paint(camera, [MethodImpl(Kernel)] (pixel, onHatch) =>
        {
            Vec3 ray = camera.Unproject(pixel), point = ray * caster.Cast(default, ray, ref triangle);
            if (!point.IsFinite)
                return Nothing;
            (Vector3 sum, float total, int lights) = (default, 0, 0);
            for (int i = 0; i < display.Projectors.Count; i++)
            {
                Projector projector = display.Projectors[i];
                if (projector.PixelLighting(point.ToSingle()) is { IsFinite: true } lit
                    && projector.Sample(projector.Weights, lit) is > 0 and var weight)
                    (sum, total, lights) =
                        (sum + Palette[i % Palette.Length].Color * weight, total + weight, lights + 1);
            }

            // Light from one side gives each wall a tone of its own, so that corners show.
            float shade = 0.55f + 0.45f * (float)Math.Abs(caster.NormalOf(triangle).Dot(new Vec3(0.5, 0.15, 0.85)));
            return lights > 1 && onHatch ? new(255) : (lights == 0 ? Unlit : sum / total) * shade;
        });
    }

    /// <summary>A small copy of a lens's picture, from the colour at each of its own pixels.</summary>
    private static byte[] Paint(Lens lens, Func<Vec2, bool, Vector3> colorAt)
    {
        double scale = (double)LongestSide / Math.Max(lens.Width, lens.Height);
        using var frame =
            new Frame((int)Math.Ceiling(lens.Width * scale), (int)Math.Ceiling(lens.Height * scale), PixelFormat.Rgb24);
        for (int y = 0; y < frame.Height; y++)
        {
            Span<byte> row = frame.Row(y);
            for (int x = 0; x < frame.Width; x++)
            {
                Vec2 pixel =
                    new((x + 0.5) * lens.Width / frame.Width - 0.5, (y + 0.5) * lens.Height / frame.Height - 0.5);
                Vector3 color = colorAt(pixel, (x + y) % HatchPitch == 0);
                (row[3 * x], row[3 * x + 1], row[3 * x + 2]) = ((byte)color.X, (byte)color.Y, (byte)color.Z);
            }
        }

        return ExamplePicture.Jpeg(frame);
    }
}
