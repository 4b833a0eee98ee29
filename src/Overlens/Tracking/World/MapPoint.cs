using System.Numerics;
using Overlens.Geometry;

namespace Overlens.Tracking.World;

/// <summary>
/// A point as one camera saw it. For a unit direction near its ray, the two dot products are the misses in standard
/// deviations. They are in the camera's frame. Its lateness is as <see cref="Scan.Lateness(Vec2)"/>.
/// </summary>
internal readonly record struct Gauge(Vector3 First, Vector3 Second, float Lateness = 0)
{
    /// <summary>The same deviation in radians every way.</summary>
    public static Gauge Around(Vec3 ray, double deviation)
    {
        Mat3 facing = Mat3.Facing(ray.Normalized());
        return new((facing.X * (1 / deviation)).ToSingle(), (facing.Y * (1 / deviation)).ToSingle());
    }
}

/// <summary>A point as a key frame saw it. It is void once that key frame's slot has another serial number.</summary>
internal readonly record struct Observation(int Slot, int Serial, Gauge Gauge);

/// <summary>
/// A point of the room, on a ray of the key frame that owns it. Its nearness is one over its distance, so a point
/// without parallax is an ordinary one with a large variance, and still fixes the rotation.
/// </summary>
internal struct MapPoint
{
    public const int MostObservations = 6;

    /// <summary>In its key frame: the unit ray, and its change for a pixel to the right and one down.</summary>
    public Vector3 Ray, Right, Down;

    public Vector2 Pixel;

    public float Lateness;

    /// <summary>From the key frames alone.</summary>
    public double Nearness, Variance;

    /// <summary>What was assumed of the nearness, and the variance of that.</summary>
    public double Prior, PriorVariance;

    /// <summary>The nearness that the latest frames suggest. It only says where to look.</summary>
    public double Guess;

    /// <summary>The finest level at which it has detail.</summary>
    public int Level;

    /// <summary>The frame in which it was last found; how often it has been; and its misses since.</summary>
    public int LastFound, Finds, Misses;

    /// <summary>A marker's corner has no patch.</summary>
    public bool IsCorner, IsDead;

    public int Count;
    public ObservationRow Observations;

    public MapPoint(Vec3 ray, double nearness, double share)
    {
        Ray = ray.Normalized().ToSingle();
        Nearness = Prior = Guess = nearness;
        Variance = PriorVariance = share * share * nearness * nearness;
    }

    /// <summary>Whether parallax has fixed its distance to about a twentieth.</summary>
    public readonly bool IsSettled => Variance < 0.0025 * Nearness * Nearness;

    /// <summary>When there is no room, the first two stay, since they have the longest reach back.</summary>
    public void Add(in Observation observation)
    {
        if (Count == MostObservations)
            RemoveAt(2);
        Observations[Count++] = observation;
    }

    public void RemoveAt(int index)
    {
        for (Count--; index < Count; index++)
            Observations[index] = Observations[index + 1];
    }

    [InlineArray(MostObservations)]
    public struct ObservationRow
    {
        private Observation _first;
    }
}
