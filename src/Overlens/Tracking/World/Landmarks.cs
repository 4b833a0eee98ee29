using Overlens.Geometry;
using Overlens.Lenses;
using Overlens.Tracking.Poses;

namespace Overlens.Tracking.World;

/// <summary>
/// The markers that have been seen. Their corners are points of the map, whose known distances give it its scale. One
/// that is not where the map has it is taken out, and put in again when it has come to rest.
/// </summary>
internal sealed class Landmarks(RoomMap map, Scan scan)
{
    public const int MostInKeyFrame = 16;

    private const int Most = 256, RestFrames = 4;

    /// <summary>Pixels, and a share of its size, by which a marker may be off before it counts as moved.</summary>
    private const double NearPixels = 3, NearShare = 0.02;

    private readonly List<Landmark> _all = new(Most);

    /// <summary>The one whose frame is the world's.</summary>
    public Landmark? Origin => _all.Count > 0 && _all[0].Key is not null ? _all[0] : null;

    /// <summary>The largest that is in sight.</summary>
    public Landmark? Largest(bool known)
    {
        Landmark? best = null;
        foreach (Landmark one in _all)
            best = one.IsSeen && (!known || one.First >= 0) && !(best?.Span >= one.Span) ? one : best;
        return best;
    }

    public void Clear() => _all.Clear();

    /// <summary>
    /// Pairs a frame's markers with the known ones. Of several prints of one id each takes the nearest.
    /// </summary>
    public void See(List<Marker> markers, Catalog catalog, in Pose cameraFromWorld)
    {
        _all.RemoveAll(static one => one.Key is null);
        foreach (Landmark one in _all)
            one.IsSeen = false;
        foreach (Marker marker in markers)
        {
            if (marker.IsHeld)
                continue;
            (Landmark? own, double least) = (null, double.MaxValue);
            foreach (Landmark one in _all)
            {
                if (!one.IsSeen && one.Marker.Id == marker.Id && one.Marker.Family == marker.Family
                    && (cameraFromWorld * one.WorldFromMarker.Translation - marker.CameraFromMarker.Translation)
                        .Length is var way && way < least)
                    (own, least) = (one, way);
            }

            if (own is null && _all.Count < Most)
            {
                _all.Add(own = new());
                for (int i = 0; i < 4; i++)
                    own.Corners[i] = catalog.Corner(marker, i);
            }

            if (own is not null)
                (own.Marker, own.IsSeen) = (marker, true);
        }
    }

    public bool IsAstray(Landmark one, in Pose worldFromCamera) =>
        one.Miss(scan.AsSeen(worldFromCamera.Inverse() * one.WorldFromMarker))
        > NearPixels / scan.Lens.Intrinsics.Fx + NearShare * one.Span;

    /// <summary>
    /// Adds the corners of those that are in their places to a fit, and lets go of those that are not.
    /// </summary>
    public void Measure(CameraFit fit, in Pose worldFromCamera)
    {
        foreach (Landmark one in _all)
        {
            if (!one.IsSeen)
                continue;
            bool astray = one.Key is null || IsAstray(one, worldFromCamera);
            (one.Still, one.LastSerial) = (astray ? 0 : one.Still + 1, map.Made - 1);
            one.HasMoved |= astray && one.First >= 0;
            if (astray)
                one.Hang(map.Nearest(worldFromCamera), worldFromCamera);
            AddCorners(fit, one);
        }
    }

    public void AddCorners(CameraFit fit, Landmark one)
    {
        double deviation = Math.Max(one.Marker.Error, 0.1) / scan.Lens.Intrinsics.Fx;
        for (int i = 0; i < 4 && one.First >= 0; i++)
        {
            Gauge gauge = Gauge.Around(Steady(one.Seen(i)), deviation) with { Lateness = scan.Lateness(one.Seen(i)) };
            fit.Add(Measurement.Of(one.Key!, one.First + i, gauge) with { Cell = -1 });
        }
    }

    /// <summary>Each sight improves a marker's turn, which its corners' distances give less well.</summary>
    public void Refine(in Pose worldFromCamera)
    {
        foreach (Landmark one in _all)
        {
            if (!one.IsSeen || one.First < 0)
                continue;
            double weight = Math.Pow(one.Span, 3) * (one.Marker.IsAmbiguous ? 0.01 : 1);
            Mat3 own = one.KeyFromMarker.Axes;
            Mat3 seen =
                one.Key!.WorldFromCamera.Axes.Transposed() * worldFromCamera.Axes * one.Marker.CameraFromMarker.Axes;
            one.Weight = 0.98 * one.Weight + weight;
            one.KeyFromMarker = new(own * Mat3.Rotation(
                (own.Transposed() * seen).ToAxisAngle() * (weight / one.Weight)), one.KeyFromMarker.Translation);
        }
    }

    /// <summary>Whether one in sight is at rest and waits for a key frame to become part of the map.</summary>
    public bool AreWaiting() => _all.Exists(static one => one.IsSeen && one.First < 0 && one.Still >= RestFrames);

    public void Enter(KeyFrame key)
    {
        int entered = 0;
        foreach (Landmark one in _all)
        {
            if (!one.IsSeen || one.First >= 0 || (one.Still < RestFrames && key.Serial > 0)
                || entered++ >= MostInKeyFrame)
                continue;
            one.Hang(key, key.WorldFromCamera);
            one.First = key.Points.Length;

            // An ambiguous pose may have the wrong corners nearer.
            double share =
                0.002 + 0.4 / (one.Span * scan.Lens.Intrinsics.Fx) + (one.Marker.IsAmbiguous ? 0.05 * one.Span : 0);
            for (int i = 0; i < 4; i++)
                key.Add(new(Steady(one.Seen(i)), 1 / one.Seen(i).Length, share)
                {
                    IsCorner = true,
                    Lateness = scan.Lateness(one.Seen(i))
                });
        }
    }

    /// <summary>Whether a ray meets one that is in sight.</summary>
    public bool Covers(Vec3 ray)
    {
        foreach (Landmark one in _all)
        {
            if (!one.IsSeen)
                continue;
            Pose pose = one.Marker.CameraFromMarker;
            double way = pose.Translation.Dot(pose.Axes.Z) / ray.Dot(pose.Axes.Z);
            Vec3 hit = pose.Axes.TransposedTimes(ray * way - pose.Translation);
            if (way > 0 && hit.X > one.Corners[0].X && hit.X < one.Corners[2].X && hit.Y < one.Corners[0].Y
                && hit.Y > one.Corners[2].Y)
                return true;
        }

        return false;
    }

    /// <summary>Lists those that are out of sight, in place of any that are merely held.</summary>
    public void Infer(List<Marker> markers, in Pose cameraFromWorld, Lens lens)
    {
        markers.RemoveAll(static marker => marker.IsHeld);
        foreach (Landmark one in _all)
        {
            // One that was being carried when it was last seen may be anywhere.
            if (one.IsSeen || one.Key is null || (one.First < 0 && one.Still < RestFrames))
                continue;
            Pose pose = cameraFromWorld * one.WorldFromMarker;
            pose = scan.AsSeen(pose);
            markers.Add(
                new(one.Marker.Family, one.Marker.Id, Outline(lens, pose, one.Corners), pose, 0) { IsInferred = true });
        }
    }

    private Vec3 Steady(Vec3 ray) => scan.Swept(ray, scan.Lateness(ray));

    public static Quad Outline(Lens lens, in Pose pose, ReadOnlySpan<Vec3> corners) => new(
        lens.Extrapolate(pose * corners[0]), lens.Extrapolate(pose * corners[1]), lens.Extrapolate(pose * corners[2]),
        lens.Extrapolate(pose * corners[3]));
}
