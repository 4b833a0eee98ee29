using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Tracking.Features;

namespace Overlens.Tracking.Pictures;

/// <summary>Films a picture as a middling camera would, before a chequered wall.</summary>
internal sealed class PictureShot : IDisposable
{
    private const int Side = 400, Samples = 3;

    /// <summary>The share of the picture's contrast that is left, and the grain's range in grey levels.</summary>
    private const double Contrast = 0.6, Grain = 9;

    private readonly Frame _frame = new(Side, Side, PixelFormat.Gray8);
    private readonly Random _grain = new(1);

    public static Lens Lens { get; } = PinholeLens.FromFieldOfView(Side, Side, 40);

    /// <summary>The view of a picture whose extent is so many pixels, after a tilt and a turn in radians.</summary>
    public static PlaneView View(PreparedPicture picture, double pixels, double tilt, double turn)
    {
        Mat3 axes =
            Mat3.Rotation(new Vec3(Math.Cos(3 * turn), Math.Sin(3 * turn), 0) * tilt) * Mat3.Rotation(new(0, 0, turn));
        return new(axes with { Z = new(0, 0, Lens.Intrinsics.Fx * picture.Extent / pixels) });
    }

    /// <summary>It lasts until the next call.</summary>
    [MethodImpl(Kernel)]
    public unsafe Frame Take(PreparedPicture picture, in PlaneView view)
    {
        (Mat3 inverse, Intrinsics k) = (view.Matrix.Inverse(), Lens.Intrinsics);
        double texels = picture.TexelsFromUnits.X.X * view.Matrix.Z.Z / k.Fx;
        int level = Math.Clamp(Math.ILogB(texels), 0, picture.Levels.Count - 1);
        LumaView source = picture.Levels[level];
        for (int y = 0; y < Side; y++)
        {
            Span<byte> row = _frame.Row(y);
            for (int x = 0; x < Side; x++)
            {
                double sum = 0, wall = 90 + 50 * ((x / 23 + y / 31) % 3);
                for (int i = 0; i < Samples * Samples; i++)
                {
                    var ray = new Vec3(x + 0.6 * (i % Samples - 1) - k.Cx, y + 0.6 * (i / Samples - 1) - k.Cy, k.Fx);
                    Vec2 point = PlaneView.Meet(inverse, ray), texel = Octaves.ToLevel(picture.ToTexel(point), level);
                    texel = new(
                        Math.Clamp(texel.X, 0, source.Width - 1.01), Math.Clamp(texel.Y, 0, source.Height - 1.01));
                    sum += picture.Contains(point) && source.Row((int)texel.Y)[(int)texel.X] != FlatPicture.Clear
                        ? source.Sample(texel)
                        : wall;
                }

                row[x] = (byte)(30 + Contrast * sum / (Samples * Samples) + Grain * _grain.NextDouble());
            }
        }

        return _frame;
    }

    public void Dispose() => _frame.Dispose();
}
