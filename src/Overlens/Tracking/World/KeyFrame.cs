using System.Numerics;
using System.Runtime.InteropServices;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Tracking.Features;

namespace Overlens.Tracking.World;

/// <summary>A coarse feature of a key frame, by which that view is known again.</summary>
internal readonly record struct Sign(Descriptor Descriptor, Vector3 Ray, float Nearness);

/// <summary>A frame that the map keeps, with the points that were first seen in it. Its memory is used again.</summary>
internal sealed class KeyFrame(int slot, int cells)
{
    private readonly GrayPicture _gray = new();
    private readonly List<MapPoint> _points = new(cells + 4 * Landmarks.MostInKeyFrame);

    public int Slot => slot;

    /// <summary>Counts up from 0 with each key frame that is made.</summary>
    public int Serial { get; private set; }

    public Pose WorldFromCamera { get; set; }

    /// <summary>As <see cref="Scan.Rate"/>.</summary>
    public Vec3 Rate { get; set; }

    /// <summary>The usual nearness of what it shows.</summary>
    public double Nearness { get; set; }

    /// <summary>How many markers and anchors hang on it. It is then not given up.</summary>
    public int Pins { get; set; }

    public Octaves Levels { get; } = new();

    public Span<MapPoint> Points => CollectionsMarshal.AsSpan(_points);

    public List<Sign> Signs { get; } = new(cells * 3 / 2);

    public unsafe void Reset(int serial, in Pose worldFromCamera, LumaView picture)
    {
        (Serial, WorldFromCamera, Pins) = (serial, worldFromCamera, 0);
        LumaView copy = _gray.Resize(picture.Width, picture.Height);

        // To the patch matcher 0 is transparent.
        for (int y = 0; y < picture.Height; y++)
            new ReadOnlySpan<byte>(picture.Row(y), picture.Width)
                .Replace(new(copy.Row(y), copy.Width), (byte)0, (byte)1);
        Levels.Reset(copy);
        _points.Clear();
        Signs.Clear();
    }

    public void Add(in MapPoint point) => _points.Add(point);

    public Vec3 Place(in MapPoint point) => WorldFromCamera * (Vec3.From(point.Ray) * (1 / point.Nearness));
}
