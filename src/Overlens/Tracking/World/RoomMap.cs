using System.Numerics;
using System.Runtime.InteropServices;
using Overlens.Geometry;

namespace Overlens.Tracking.World;

/// <summary>The key frames. When there is no room for another, the one that others best stand in for goes.</summary>
internal sealed class RoomMap
{
    public const int MostKeyFrames = 96;

    /// <summary>A step as a share of the distance, and a turn in radians, that each call for a new key frame.</summary>
    private const double Stride = 0.07, Turn = 0.18;

    private readonly List<KeyFrame> _slots = new(MostKeyFrames);
    private int _count;

    public ReadOnlySpan<KeyFrame> Keys => CollectionsMarshal.AsSpan(_slots)[.._count];

    /// <summary>How many have been made.</summary>
    public int Made { get; private set; }

    public KeyFrame Newest { get; private set; } = null!;

    /// <summary>How different a view is from a key frame's. From 1 on it is worth keeping.</summary>
    public static double Difference(KeyFrame key, in Pose worldFromCamera)
    {
        double step = (key.WorldFromCamera.Translation - worldFromCamera.Translation).Length * key.Nearness / Stride;
        (Mat3 own, Mat3 other) = (key.WorldFromCamera.Axes, worldFromCamera.Axes);
        return step + ((own.Z - other.Z).Length + (own.X - other.X).Length / 4) / Turn;
    }

    public void Clear() => (_count, Made) = (0, 0);

    public KeyFrame Nearest(in Pose worldFromCamera, KeyFrame? besides = null)
    {
        (KeyFrame nearest, double least) = (Keys[0], double.MaxValue);
        foreach (KeyFrame key in Keys)
        {
            if (key != besides && Difference(key, worldFromCamera) is var difference && difference < least)
                (nearest, least) = (key, difference);
        }

        return nearest;
    }

    /// <summary>The slot for the next key frame, or null if all are pinned. The caller resets it.</summary>
    public KeyFrame? Take(int cells)
    {
        if (_count == _slots.Count && _count < MostKeyFrames)
            _slots.Add(new(_count, cells));
        KeyFrame? free = _count < MostKeyFrames ? _slots[_count++] : MostRedundant();
        if (free is not null)
            (Newest, Made) = (free, Made + 1);
        return free;
    }

    /// <summary>
    /// Takes out drift: the newest key frame moves as the camera does from one pose to another, and those back to a
    /// serial number move ever less.
    /// </summary>
    public void Bend(int since, in Pose from, in Pose to)
    {
        (Vec3 turn, Vec3 shift) = ((to.Axes * from.Axes.Transposed()).ToAxisAngle(), to.Translation - from.Translation);
        foreach (KeyFrame key in Keys)
        {
            if (key.Serial <= since)
                continue;
            double share = (double)(key.Serial - since) / (Made - 1 - since);
            (Mat3 part, Pose pose) = (Mat3.Rotation(turn * share), key.WorldFromCamera);
            key.WorldFromCamera =
                new(part * pose.Axes, from.Translation + part * (pose.Translation - from.Translation) + shift * share);
        }
    }

    /// <summary>
    /// Straightens all rays for a readout that is longer by some seconds, and the newest's by a turn more.
    /// </summary>
    [MethodImpl(Kernel)]
    public void Straighten(double seconds, Vec3 newest = default)
    {
        Span<Vector3> turns = stackalloc Vector3[_count];
        foreach (KeyFrame key in Keys)
            turns[key.Slot] = (key.Rate * seconds + (key == Newest ? newest : default)).ToSingle();
        foreach (KeyFrame key in Keys)
        {
            foreach (ref MapPoint point in key.Points)
            {
                point.Ray += Vector3.Cross(turns[key.Slot] * point.Lateness, point.Ray);
                for (int i = 0; i < point.Count; i++)
                {
                    ref Observation seen = ref point.Observations[i];
                    (Vector3 first, Vector3 second, float lateness) = seen.Gauge;
                    Vector3 turn = turns[seen.Slot] * lateness;
                    (first, second) = (first + Vector3.Cross(turn, first), second + Vector3.Cross(turn, second));
                    seen = seen with { Gauge = new(first, second, lateness) };
                }
            }
        }
    }

    private KeyFrame? MostRedundant()
    {
        const int Recent = 6;
        (KeyFrame? worst, double least) = (null, double.MaxValue);
        foreach (KeyFrame key in Keys)
        {
            if (key.Serial == 0 || key.Serial >= Made - Recent || key.Pins > 0)
                continue;
            int alive = 20;
            foreach (ref readonly MapPoint point in key.Points)
                alive += point.IsDead ? 0 : 1;
            double worth = alive * Difference(Nearest(key.WorldFromCamera, besides: key), key.WorldFromCamera);
            (worst, least) = worth < least ? (key, worth) : (worst, least);
        }

        return worst;
    }
}
