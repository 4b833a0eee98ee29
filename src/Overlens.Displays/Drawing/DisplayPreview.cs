using System.Numerics;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Threading;

namespace Overlens.Displays;

/// <summary>
/// What a viewer sees in the room: a flat view from the eye, in which the projectors' light adds up on the surface.
/// All pixels count as equally bright there, whatever their distance and slant.
/// </summary>
internal sealed class DisplayPreview : IDisposable
{
    /// <summary>Degrees: a flat view that is wider than this is mostly stretched rim.</summary>
    private const double WidestView = 120, NarrowestView = 20;

    /// <summary>
    /// The light of a surface that faces the eye and that no projector reaches, so that the room's shape shows.
    /// </summary>
    private const float UnlitLight = 0.03f;

    /// <summary>The gamma of the screen on which the preview is looked at.</summary>
    private const float ScreenGamma = 2.2f;

    /// <summary>Only every so many pixels are looked at to aim the view.</summary>
    private const int Spacing = 97;

    private readonly Vector2[][] _sources;
    private readonly float[] _unlit, _light;
    private readonly Workers _workers;

    /// <summary>Aims the view at the middle of what is lit, and finds which pixels light each of its own.</summary>
    public DisplayPreview(Display display, Vec3 eye, int width, int height, double gamma, int threads = 0)
    {
        _workers = new(threads);
        _light = [.. Enumerable.Range(0, 256).Select(value => (float)Math.Pow(value / 255.0, gamma))];
        (Lens, WorldFromView) = Aim(display, eye, width, height);
        (_sources, _unlit) =
            ([.. display.Projectors.Select(_ => new Vector2[width * height])], new float[width * height]);
        var caster = new RayCaster(display.Surface);
        _workers.Run(height, (y, _) =>
        {
            for (int x = 0, i = y * width, triangle = -1; x < width; x++, i++)
            {
                Vec3 ray = WorldFromView * Lens.Unproject(new(x, y));
                Vector3 point = (eye + ray * caster.Cast(eye, ray, ref triangle)).ToSingle();
                bool lit = false;
                for (int k = 0; k < _sources.Length; k++)
                {
                    Vec2 pixel = triangle < 0 ? Vec2.None : display.Projectors[k].PixelLighting(point);
                    (_sources[k][i], lit) = (new((float)pixel.X, (float)pixel.Y), lit || pixel.IsFinite);
                }

                _unlit[i] = lit || triangle < 0 ? 0 : UnlitLight * (float)Math.Abs(caster.NormalOf(triangle).Dot(ray));
            }
        });
    }

    public Lens Lens { get; }

    public Mat3 WorldFromView { get; }

    /// <summary>
    /// A stand-in that makes a renderer correct nothing: each projector gets the flat view along its own axis, as wide
    /// as its lens as far as a flat view can be, and at full brightness.
    /// </summary>
    public static Display Uncorrected(Display display, Vec3 eye) =>
        new(display.Surface, [.. display.Projectors.Select(projector =>
        {
            (int width, int height, Mat3 axes) = (projector.Width, projector.Height, projector.ProjectorFromWorld.Axes);
            Intrinsics own = projector.Lens.Intrinsics;
            double widest = PinholeLens.FromFieldOfView(width, height, WidestView).Intrinsics.Fx;
            var flat = new PinholeLens(projector.Lens is FisheyeLens
                ? own with { Fx = Math.Min(own.Fx, widest), Fy = Math.Min(own.Fy, widest) }
                : own);
            var standIn = new Projector(projector.Name, flat, projector.ProjectorFromWorld);
            for (int i = 0; i < standIn.Points.Length; i++)
                (standIn.Points[i], standIn.Weights[i]) =
                    ((eye + axes.TransposedTimes(flat.Unproject(new(i % width, i / width)))).ToSingle(), 1);
            return standIn;
        })]);

    /// <summary>Fills an RGBA frame of the lens's size from the projectors' RGBA frames.</summary>
    public void Draw(IReadOnlyList<Frame> shown, Frame target) => _workers.Run(target.Height, (y, _) =>
    {
        Span<byte> row = target.Row(y);
        for (int x = 0, i = y * target.Width; x < target.Width; x++, i++)
        {
            var light = new Vector3(_unlit[i]);
            for (int k = 0; k < _sources.Length; k++)
                light += float.IsNaN(_sources[k][i].X) ? default : LightAt(shown[k], _sources[k][i]);
            for (int channel = 0; channel < 3; channel++)
                row[4 * x + channel] = (byte)(255 * MathF.Pow(Math.Min(light[channel], 1), 1 / ScreenGamma) + 0.5f);
            row[4 * x + 3] = 255;
        }
    });

    public void Dispose() => _workers.Dispose();

    private static (Lens Lens, Mat3 WorldFromView) Aim(Display display, Vec3 eye, int width, int height)
    {
        Vec3[][] rays = [.. display.Projectors.Select(projector => projector.Points.Where((_, i) => i % Spacing == 0)
            .Select(point => (Vec3.From(point) - eye).Normalized()).Where(ray => ray.IsFinite).ToArray())];
        Vec3 middle = rays.SelectMany(own => own).Aggregate(default(Vec3), (sum, ray) => sum + ray).Normalized();
        Mat3 axes = Mat3.Facing(middle.IsFinite ? middle : new(0, 0, 1));
        double reach = rays.SelectMany(own => own).Select(ray => axes.TransposedTimes(ray))
            .Select(ray =>
                Math.Atan2(Math.Max(Math.Abs(ray.X) / width, Math.Abs(ray.Y) / height) * Math.Max(width, height),
                    ray.Z)).DefaultIfEmpty().Max();
        return (PinholeLens.FromFieldOfView(width, height,
            Math.Clamp(double.RadiansToDegrees(2 * reach), NarrowestView, WidestView)), axes);
    }

    private Vector3 LightAt(Frame frame, Vector2 place)
    {
        (float x, float y) = (Math.Clamp(place.X, 0, frame.Width - 1), Math.Clamp(place.Y, 0, frame.Height - 1));
        (int left, int right) = (4 * (int)x, 4 * Math.Min((int)x + 1, frame.Width - 1));
        return Vector3.Lerp(
            Along(frame.Row((int)y)), Along(frame.Row(Math.Min((int)y + 1, frame.Height - 1))), y - (int)y);

        Vector3 Along(Span<byte> row) => Vector3.Lerp(Of(row[left..]), Of(row[right..]), x - (int)x);

        Vector3 Of(Span<byte> pixel) => new(_light[pixel[0]], _light[pixel[1]], _light[pixel[2]]);
    }
}
