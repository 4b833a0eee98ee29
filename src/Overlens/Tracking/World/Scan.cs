using System.Numerics;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Tracking.Features;

namespace Overlens.Tracking.World;

/// <summary>The present frame at the size at which the room is tracked, in cells that each get one point.</summary>
internal sealed class Scan
{
    /// <summary>Pixels a side.</summary>
    public const int Cell = 32;

    /// <summary>A frame with more pixels is halved until it has fewer.</summary>
    private const int MostPixels = 700_000;

    private readonly Octaves _whole = new();
    private readonly RayGrid _grid = new();
    private readonly FrameFeatures _features = new();
    private Lens? _given;
    private Vec2 _slopes;
    private int _halvings, _featuresOf = -1;

    public Octaves Levels { get; } = new();

    public Lens Lens { get; private set; } = null!;

    /// <summary>How fast the camera turns, in radians a second about its own axes.</summary>
    public Vec3 Rate { get; set; }

    /// <summary>
    /// Seconds from the top row to the bottom one. A rolling shutter bends a frame by its turn in that time.
    /// </summary>
    public double Readout { get; set; }

    /// <summary>The pose of the frame before, if it had one, and the seconds since.</summary>
    public (Pose WorldFromCamera, double Seconds)? Before { get; set; }

    /// <summary>Counts the frames.</summary>
    public int Number { get; private set; }

    public int Columns => (Lens.Width + Cell - 1) / Cell;

    public int Cells => Columns * ((Lens.Height + Cell - 1) / Cell);

    /// <summary>The level that is about 160 pixels wide, at which blur does little harm.</summary>
    public int CoarseLevel => Math.Clamp(Math.ILogB(Math.Max(Lens.Width, Lens.Height) / 110.0), 0, Levels.Count - 1);

    /// <summary>The features from that level up.</summary>
    public FrameFeatures Features
    {
        get
        {
            if (_featuresOf != Number)
                _features.Find(Levels, Lens, keyBits: 0, CoarseLevel);
            _featuresOf = Number;
            return _features;
        }
    }

    /// <summary>Takes the next frame, and tells whether its lens is another.</summary>
    public bool Next(LumaView luma, Lens lens)
    {
        bool changed = lens != _given;
        _whole.Reset(luma);
        if (changed)
        {
            for (_halvings = 0; (long)luma.Width * luma.Height >> 2 * _halvings > MostPixels
                && _halvings < _whole.Count - 1;)
                _halvings++;
            (_given, Lens) =
                (lens, _halvings == 0 ? lens : lens.Scaled(luma.Width >> _halvings, luma.Height >> _halvings));
            _grid.Use(Lens);
            _slopes = SlopesOf(Lens);
        }

        Levels.Reset(_whole[_halvings]);
        Number++;
        return changed;
    }

    public bool Shows(Vec2 pixel, double inset) =>
        pixel.X > inset && pixel.Y > inset && pixel.X < Lens.Width - 1 - inset && pixel.Y < Lens.Height - 1 - inset;

    /// <summary>False for most directions that are out of view, without projecting them.</summary>
    [MethodImpl(Inline)]
    public bool MayShow(Vec3 direction) =>
        !(Math.Abs(direction.X) > _slopes.X * direction.Z || Math.Abs(direction.Y) > _slopes.Y * direction.Z);

    public int CellOf(Vec2 pixel) => (int)pixel.Y / Cell * Columns + (int)pixel.X / Cell;

    /// <summary>A pixel's ray, and its change for one to the right and one down.</summary>
    public (Vec3 Ray, Vector3 Right, Vector3 Down) Rays(Vec2 pixel)
    {
        (_, Vector3 right, Vector3 down) = _grid.At(pixel);
        return (Swept(Lens.Unproject(pixel), Lateness(pixel)).Normalized(), right, down);
    }

    /// <summary>How long after the middle row a pixel is read, as a share of the whole readout.</summary>
    public double Lateness(Vec2 pixel) => Math.Clamp(pixel.Y / Lens.Height - 0.5, -0.5, 0.5);

    /// <summary>A ray that was seen so late, as the camera has it at the middle row.</summary>
    public Vec3 Swept(Vec3 ray, double lateness) => ray + Rate.Cross(ray) * (lateness * Readout);

    /// <summary>The same for a ray; 0 if the lens doesn't see it.</summary>
    public float Lateness(Vec3 ray) => Lens.Project(ray) is { IsFinite: true } pixel ? (float)Lateness(pixel) : 0;

    /// <summary>A thing's pose at the time when its own rows are read.</summary>
    public Pose AsSeen(in Pose cameraFromThing) =>
        new Pose(Rate * (-Readout * Lateness(cameraFromThing.Translation)), default) * cameraFromThing;

    /// <summary>
    /// Works out the rate from the frame's pose. A step sideways sweeps things of the usual nearness as a turn does,
    /// and the sum of the two is well known even where neither is.
    /// </summary>
    public void Assume(in Pose worldFromCamera, double nearness)
    {
        (Pose before, double seconds) = Before ?? (worldFromCamera, 1);
        Pose step = before.Inverse() * worldFromCamera;
        Rate = Before is null ? default
            : (step.Rotation + new Vec3(-step.Translation.Y, step.Translation.X, 0) * nearness) * (1 / seconds);
    }

    /// <summary>For a sight at a pixel, given two directions there over the standard deviation along each.</summary>
    [MethodImpl(Kernel)]
    public Gauge Gauge(Vec2 pixel, Vec2 first, Vec2 second)
    {
        (Vec3 ray, Vector3 right, Vector3 down) = Rays(pixel);
        (Vec3 x, Vec3 y) = (Vec3.From(down).Cross(ray), ray.Cross(Vec3.From(right)));
        double scale = 1 / x.Dot(Vec3.From(right));
        return new(((x * first.X + y * first.Y) * scale).ToSingle(), ((x * second.X + y * second.Y) * scale).ToSingle(),
            (float)Lateness(pixel));
    }

    /// <summary>The greatest x and y over z along the frame's rim; NaN for a lens that has no such bounds.</summary>
    private static Vec2 SlopesOf(Lens lens)
    {
        Vec2 most = default;
        for (int i = 0; i < 17 * 17; i++)
        {
            Vec3 ray = lens.Unproject(new(i % 17 * lens.Width / 16.0, i / 17 * lens.Height / 16.0));
            if (!(ray.Z > 0.1))
                return Vec2.None;
            most = new(Math.Max(most.X, Math.Abs(ray.X) / ray.Z), Math.Max(most.Y, Math.Abs(ray.Y) / ray.Z));
        }

        return most;
    }
}
