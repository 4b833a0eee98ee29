using Overlens.Geometry;

namespace Overlens.Tracking.World;

/// <summary>A marker, picture or board that stands in the room.</summary>
internal sealed class Landmark
{
    public Marker Marker;

    /// <summary>Its outline in its own frame.</summary>
    public InlineArray4<Vec3> Corners;

    /// <summary>The key frame that it hangs on, and its pose in that.</summary>
    public KeyFrame? Key;

    public Pose KeyFromMarker;

    /// <summary>
    /// Where its four corners start among that key frame's points; -1 while it is not part of the map.
    /// </summary>
    public int First = -1;

    /// <summary>Frames for which it has stood still, and the newest key frame when it was last seen.</summary>
    public int Still, LastSerial;

    /// <summary>How much has gone into its turn.</summary>
    public double Weight;

    public bool IsSeen, HasMoved;

    public Pose WorldFromMarker
    {
        get
        {
            Pose pose = Key!.WorldFromCamera * KeyFromMarker;
            if (First < 0)
                return pose;
            Vec3 sum = default;
            for (int i = 0; i < 4; i++)
                sum += Key.Place(Key.Points[First + i]) - pose.Axes * Corners[i];
            return new(pose.Axes, sum * 0.25);
        }
    }

    /// <summary>The angles that its two diagonals take, together.</summary>
    public double Span =>
        (Seen(0).Normalized() - Seen(2).Normalized()).Length + (Seen(1).Normalized() - Seen(3).Normalized()).Length;

    public Vec3 Seen(int corner) => Marker.CameraFromMarker * Corners[corner];

    /// <summary>The mean angle between its corners as seen and as a pose puts them.</summary>
    public double Miss(in Pose cameraFromMarker)
    {
        double sum = 0;
        for (int i = 0; i < 4; i++)
            sum += ((cameraFromMarker * Corners[i]).Normalized() - Seen(i).Normalized()).Length;
        return sum / 4;
    }

    /// <summary>Takes it out of the map, and hangs it on a key frame as it is seen now.</summary>
    public void Hang(KeyFrame key, in Pose worldFromCamera)
    {
        for (int i = 0; i < 4 && First >= 0; i++)
            Key!.Points[First + i].IsDead = true;
        Key?.Pins -= 1;
        (Key, First, Weight) = (key, -1, 0);
        key.Pins++;
        KeyFromMarker = key.WorldFromCamera.Inverse() * worldFromCamera * Marker.CameraFromMarker;
    }
}
