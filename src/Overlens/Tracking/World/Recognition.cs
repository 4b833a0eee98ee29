using System.Numerics;
using System.Runtime.InteropServices;
using Overlens.Geometry;
using Overlens.Tracking.Features;

namespace Overlens.Tracking.World;

/// <summary>
/// Finds the way back by a frame's coarse features. It compares a few key frames each time: those nearest to where the
/// camera last was, and the others in turn.
/// </summary>
internal sealed class Recognition(RoomMap map, Scan scan, CameraFit fit)
{
    private const int Near = 4, InTurn = 8, Farthest = 70, MostMatches = 64, FewestVotes = 4;

    /// <summary>Radians: by so much may parallax take a match from where a mere turn puts it.</summary>
    private const float Tolerance = 0.06f;

    private readonly List<(double Difference, int Slot)> _ranks = new(RoomMap.MostKeyFrames);
    private readonly List<(int Distance, int Sign, int Feature)> _matches = new(2048);
    private readonly List<(int Votes, Pose Pose)> _leads = new(Near + InTurn);
    private int _turn;

    /// <summary>Poses that the camera may have, the likeliest first. They last until the next call.</summary>
    public ReadOnlySpan<(int Votes, Pose Pose)> Leads(in Pose last)
    {
        _ranks.Clear();
        _leads.Clear();
        foreach (KeyFrame key in map.Keys)
            _ranks.Add((key == map.Newest ? 0 : RoomMap.Difference(key, last), key.Slot));
        _ranks.Sort();
        for (int i = 0; i < Math.Min(Near + InTurn, _ranks.Count); i++)
            Compare(map.Keys[_ranks[i < Near ? i : Near + (_turn = (_turn + 1) % (_ranks.Count - Near))].Slot]);
        _leads.Sort(static (a, b) => b.Votes - a.Votes);
        return CollectionsMarshal.AsSpan(_leads);
    }

    private static Mat3 Frame(Vector3 first, Vector3 second)
    {
        (Vec3 x, Vec3 y) = (Vec3.From(first + second).Normalized(), Vec3.From(first - second).Normalized());
        return new(x, y, x.Cross(y));
    }

    [MethodImpl(Kernel)]
    private void Compare(KeyFrame key)
    {
        ReadOnlySpan<Sign> signs = CollectionsMarshal.AsSpan(key.Signs);
        ReadOnlySpan<Feature> features = scan.Features.Features;
        _matches.Clear();
        for (int f = 0; f < features.Length; f++)
        {
            (Descriptor own, int best) = (features[f].Descriptor, int.MaxValue);
            for (int s = 0; s < signs.Length; s++)
                best = Math.Min(best, own.DistanceTo(signs[s].Descriptor) << 16 | s);
            if (best >> 16 < Farthest)
                _matches.Add((best >> 16, best & 0xFFFF, f));
        }

        _matches.Sort();
        CollectionsMarshal.SetCount(_matches, Math.Min(_matches.Count, MostMatches));
        ReadOnlySpan<FeatureRay> rays = scan.Features.Rays;
        (int votes, Mat3 turn) = (0, default);
        for (int i = 1; i < Math.Min(_matches.Count, 20); i++)
        {
            for (int j = 0; j < i; j++)
            {
                (Vector3 a, Vector3 b) = (signs[_matches[i].Sign].Ray, signs[_matches[j].Sign].Ray);
                (Vector3 p, Vector3 q) = (
                    Vector3.Normalize(rays[_matches[i].Feature].Ray), Vector3.Normalize(rays[_matches[j].Feature].Ray));
                if (Vector3.Distance(a, b) is var apart && apart < 2 * Tolerance
                    || Math.Abs(Vector3.Distance(p, q) - apart) > Tolerance)
                    continue;
                Mat3 keyFromCamera = Frame(a, b) * Frame(p, q).Transposed();
                if (Vote(key, keyFromCamera, lists: false) is var count && count > votes)
                    (votes, turn) = (count, keyFromCamera);
            }
        }

        if (votes < FewestVotes)
            return;
        fit.Clear();
        Vote(key, turn, lists: true);
        Pose pose = key.WorldFromCamera * new Pose(turn, default);

        // A few matches can't tell a step from a turn.
        if (votes >= 8)
            fit.Solve(ref pose, 5);
        _leads.Add((votes, pose));
    }

    [MethodImpl(Kernel)]
    private int Vote(KeyFrame key, in Mat3 keyFromCamera, bool lists)
    {
        const double Deviation = 0.01;
        int votes = 0;
        ReadOnlySpan<FeatureRay> rays = scan.Features.Rays;
        foreach ((_, int index, int feature) in _matches)
        {
            (Sign sign, Vec3 ray) = (key.Signs[index], Vec3.From(rays[feature].Ray));
            Vec3 miss = keyFromCamera * ray - Vec3.From(sign.Ray);
            if (miss.Dot(miss) > Tolerance * Tolerance * (lists ? 4 : 1))
                continue;
            votes++;
            if (lists)
            {
                fit.Add(new(key, -1, Gauge.Around(ray, Deviation))
                {
                    Direction = key.WorldFromCamera.Axes * Vec3.From(sign.Ray),
                    Nearness = sign.Nearness,
                    Variance = 0.05 * sign.Nearness * sign.Nearness,
                });
            }
        }

        return votes;
    }
}
