using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Overlens.Geometry;

namespace Overlens.Tracking.World;

/// <summary>
/// Adjusts the newest key frame, those that share most with it, their points and the shutter's readout together. The
/// points are eliminated first (Schur's complement). One step is taken for each frame, so no frame is slow and every
/// run is the same.
/// </summary>
internal sealed class Adjustment(RoomMap map, Scan scan)
{
    private const int Window = 10, MostPoints = 800, Steps = 4;

    /// <summary>
    /// A map of fewer key frames starts from guesses, and needs more steps. They cost little then. Without a marker
    /// it is young for as long as the window holds all of it.
    /// </summary>
    private const int YoungKeys = 8;

    /// <summary>Standard deviations: where an observation has half its weight, and where it is dropped.</summary>
    private const double Softness = 2, Outlier = 6;

    /// <summary>
    /// Seconds: the readout that is first assumed, the longest, and how far a step may easily change it.
    /// </summary>
    public const double UsualReadout = 0.025;

    private const double LongestReadout = 0.04, ReadoutStep = 0.00025;

    /// <summary>A point ties its own key frame and those that observe it.</summary>
    private const int MostTies = MapPoint.MostObservations + 1;

    private readonly int[] _shared = new int[RoomMap.MostKeyFrames], _places = new int[RoomMap.MostKeyFrames];
    private readonly List<KeyFrame> _free = new(Window);
    private readonly List<Member> _members = new(MostPoints);
    private readonly double[] _matrix =
        new double[(6 * Window + 1) * (6 * Window + 1)], _step = new double[6 * Window + 1];
    private readonly double[] _ties = new double[MostPoints * MostTies * 6];
    private int _stepsLeft;

    /// <summary>Of the observations, before the last step.</summary>
    private double _cost;

    public bool IsDone => _stepsLeft == 0;

    public void Stop() => _stepsLeft = 0;

    /// <summary>Starts anew after a key frame has been made from these measurements.</summary>
    [MethodImpl(Kernel)]
    public void Start(ReadOnlySpan<Measurement> measurements, bool hasMarker)
    {
        Array.Clear(_shared);
        foreach (ref readonly Measurement seen in measurements)
        {
            if (seen.Key == map.Newest)
                continue;
            ref readonly MapPoint point = ref seen.Key.Points[seen.Index];
            _shared[seen.Key.Slot]++;
            for (int i = 0; i < point.Count; i++)
                _shared[point.Observations[i].Slot]++;
        }

        ChooseWindow();
        _members.Clear();
        int stride = List(0) / MostPoints + 1;
        List(stride);
        _stepsLeft = _free.Count == 0 ? 0 : map.Made < (hasMarker ? YoungKeys : Window + 1) ? 3 * Steps : Steps;
    }

    public void Step()
    {
        for (int steps = _stepsLeft > Steps ? 3 : 1; steps > 0 && _stepsLeft > 0; steps--)
            Solve();
    }

    /// <summary>
    /// With little parallax, a room that is inside out, seen from a camera that moves the other way, looks nearly the
    /// same, and so does a deeper one from a camera that turns more. This adjusts a young map from a second start too,
    /// and keeps the better. That is in turn its mirror image, and a flat room before a camera on an arm.
    /// </summary>
    public void SettleRelief()
    {
        const double Arm = 0.1;
        if (_stepsLeft <= Steps)
            return;
        Span<Member> members = CollectionsMarshal.AsSpan(_members);
        Span<Pose> poses = stackalloc Pose[_free.Count];
        Span<double> nearness = stackalloc double[members.Length];
        double cost = Converge();
        bool mirrors = map.Made % 2 == 1;
        for (int i = 0; i < members.Length; i++)
        {
            ref MapPoint point = ref members[i].Key.Points[members[i].Index];
            double usual = members[i].Key.Nearness;
            (nearness[i], point.Nearness) =
                (point.Nearness, mirrors ? Math.Max(2 * usual - point.Nearness, 0.2 * usual) : usual);
        }

        (Pose first, double distance) = (map.Keys[0].WorldFromCamera, 1 / map.Keys[0].Nearness);
        for (int i = 0; i < poses.Length; i++)
        {
            poses[i] = _free[i].WorldFromCamera;
            Vec3 step = poses[i].Translation - first.Translation, ahead = poses[i].Axes.Z;
            Vec3 other =
                mirrors ? ahead * (2 * step.Dot(ahead)) - step : (ahead - first.Axes.Z) * (Arm * distance);
            _free[i].WorldFromCamera = new(
                Mat3.Rotation(ahead.Cross(step - other) * (1 / distance)) * poses[i].Axes, first.Translation + other);
        }

        if (!(Converge() < cost))
        {
            for (int i = 0; i < poses.Length; i++)
                _free[i].WorldFromCamera = poses[i];
            for (int i = 0; i < members.Length; i++)
                members[i].Key.Points[members[i].Index].Nearness = nearness[i];
        }

        Solve();
    }

    private double Converge()
    {
        for (_stepsLeft = 3 * Steps; _stepsLeft > Steps;)
            Solve();
        return _stepsLeft == Steps ? _cost : double.NaN;
    }

    [MethodImpl(Kernel)]
    private void Solve()
    {
        _cost = 0;
        int size = 6 * _free.Count + 1;
        Span<double> matrix = _matrix.AsSpan(0, size * size), step = _step.AsSpan(0, size);
        matrix.Clear();
        step.Clear();
        Span<Member> members = CollectionsMarshal.AsSpan(_members);
        for (int i = 0; i < members.Length; i++)
            Eliminate(ref members[i], _ties.AsSpan(i * MostTies * 6, MostTies * 6), size, drops: _stepsLeft == 1);
        for (int i = 0; i < size; i++)
            matrix[i * (size + 1)] = matrix[i * (size + 1)] * 1.00001 + 10;
        matrix[^1] += 1 / (ReadoutStep * ReadoutStep);
        _stepsLeft = NormalEquations.Solve(matrix, step) ? _stepsLeft - 1 : -1;
        if (_stepsLeft < 0)
        {
            Stop();
            return;
        }

        double readout = Math.Clamp(scan.Readout + step[^1], 0, LongestReadout);
        map.Straighten(readout - scan.Readout);
        scan.Readout = readout;
        foreach (KeyFrame key in _free)
        {
            Span<double> own = step[(6 * _places[key.Slot])..];
            key.WorldFromCamera = new(
                Mat3.Rotation(new(own[0], own[1], own[2])) * key.WorldFromCamera.Axes,
                key.WorldFromCamera.Translation + new Vec3(own[3], own[4], own[5]));
        }

        for (int i = 0; i < members.Length; i++)
            Move(members[i], _ties.AsSpan(i * MostTies * 6, MostTies * 6));
    }

    /// <summary>The first key frame stays, and with it the world.</summary>
    private void ChooseWindow()
    {
        Array.Fill(_places, -1);
        _free.Clear();
        _shared[map.Newest.Slot] = int.MaxValue;
        while (_free.Count < Window)
        {
            KeyFrame? best = null;
            foreach (KeyFrame key in map.Keys)
            {
                if (key.Serial > 0 && _places[key.Slot] < 0
                    && _shared[key.Slot] > (best is null ? 10 : _shared[best.Slot]))
                    best = key;
            }

            if (best is null)
                break;
            _places[best.Slot] = _free.Count;
            _free.Add(best);
        }
    }

    /// <summary>
    /// Counts the points that the window sees. Lists corners, those yet unsettled, and every so-manieth.
    /// </summary>
    [MethodImpl(Kernel)]
    private int List(int stride)
    {
        int count = 0;
        for (int slot = map.Keys.Length - 1; slot >= 0; slot--)
        {
            KeyFrame key = map.Keys[slot];
            for (int index = 0; index < key.Points.Length; index++)
            {
                ref MapPoint point = ref key.Points[index];
                (bool seen, bool isNew) = (_places[slot] >= 0, false);
                for (int i = point.IsDead ? -1 : point.Count - 1; i >= 0; i--)
                {
                    Observation observation = point.Observations[i];
                    if (map.Keys[observation.Slot].Serial != observation.Serial)
                        point.RemoveAt(i);
                    else
                        (seen, isNew) =
                            (seen || _places[observation.Slot] >= 0, isNew || observation.Slot == map.Newest.Slot);
                }

                if (!seen || point.IsDead || point.Count == 0)
                    continue;
                count += isNew ? 2 : 1;
                if (stride > 0 && (point.IsCorner || isNew || index % stride == 0) && _members.Count < MostPoints)
                    _members.Add(new() { Key = key, Index = index });
            }
        }

        return count;
    }

    [MethodImpl(Kernel)]
    [SkipLocalsInit]
    private void Eliminate(ref Member member, Span<double> ties, int size, bool drops)
    {
        ref MapPoint point = ref member.Key.Points[member.Index];
        (Pose host, double nearness) = (member.Key.WorldFromCamera, point.Nearness);
        Vec3 direction = host.Axes * Vec3.From(point.Ray);
        (member.Firmness, member.Pull) = (1 / point.PriorVariance, (point.Prior - nearness) / point.PriorVariance);
        (member.Places[0], member.Count) = (_places[member.Key.Slot], 1);
        (Vec3 hostSweep, member.Shutter) = (host.Axes * member.Key.Rate * point.Lateness, 0);
        Span<double> lastRow = _matrix.AsSpan(size * (size - 1), size);
        ties.Clear();
        for (int i = point.Count - 1; i >= 0; i--)
        {
            (int slot, _, Gauge gauge) = point.Observations[i];
            Pose pose = map.Keys[slot].WorldFromCamera;
            Vec3 baseline = host.Translation - pose.Translation, toPoint = direction + baseline * nearness;
            double shrink = 1 / toPoint.Length;
            (Vec3 a, Vec3 b) =
                (pose.Axes * Vec3.From(gauge.First) * shrink, pose.Axes * Vec3.From(gauge.Second) * shrink);
            double squares = a.Dot(toPoint) * a.Dot(toPoint) + b.Dot(toPoint) * b.Dot(toPoint);
            if (drops && !point.IsCorner && !(squares < Outlier * Outlier))
            {
                point.RemoveAt(i);
                continue;
            }

            double weight =
                1 / (1 + (point.IsCorner ? Math.Sqrt(squares) / (4 * Softness) : squares / (Softness * Softness)));
            _cost -= _stepsLeft == Steps + 1 ? Math.Log(weight) : 0;
            (int own, int other) = (member.Places[0], _places[slot]);
            Vec3 sweep = pose.Axes * map.Keys[slot].Rate * gauge.Lateness;
            Span<double> tie = ties.Slice(6 * member.Count, 6);
            member.Places[member.Count++] = other;
            for (int row = 0; row < 2; row++, a = b)
            {
                (Vec3 turn, Vec3 hostTurn, Vec3 shift) = (a.Cross(toPoint), direction.Cross(a), a * nearness);
                Six byCamera = default, byHost = default;
                (byCamera[0], byCamera[1], byCamera[2], byCamera[3], byCamera[4], byCamera[5]) =
                    (turn.X, turn.Y, turn.Z, -shift.X, -shift.Y, -shift.Z);
                (byHost[0], byHost[1], byHost[2], byHost[3], byHost[4], byHost[5]) =
                    (hostTurn.X, hostTurn.Y, hostTurn.Z, shift.X, shift.Y, shift.Z);
                (double miss, double slope) = (a.Dot(toPoint), a.Dot(baseline));
                (member.Firmness, member.Pull) =
                    (member.Firmness + weight * slope * slope, member.Pull - weight * slope * miss);
                for (int k = 0; k < 6; k++)
                    (ties[k], tie[k]) = (ties[k] + weight * slope * byHost[k], tie[k] + weight * slope * byCamera[k]);
                double byReadout = sweep.Dot(turn) + hostSweep.Dot(hostTurn), weighed = weight * byReadout;
                member.Shutter += weighed * slope;
                _matrix[size * size - 1] += weighed * byReadout;
                _step[size - 1] -= weighed * miss;
                AddPull(lastRow, own, byHost, weighed);
                AddPull(lastRow, other, byCamera, weighed);
                AddPull(_step, own, byHost, -weight * miss);
                AddPull(_step, other, byCamera, -weight * miss);
                AddBlock(size, own, byHost, own, byHost, weight);
                AddBlock(size, other, byCamera, other, byCamera, weight);
                AddBlock(size, own, byHost, other, byCamera, weight);
            }
        }

        lastRow[^1] -= member.Shutter * member.Shutter / member.Firmness;
        _step[size - 1] -= member.Shutter * member.Pull / member.Firmness;
        for (int i = 0; i < member.Count; i++)
        {
            AddPull(lastRow, member.Places[i], ties[(6 * i)..], -member.Shutter / member.Firmness);
            AddPull(_step, member.Places[i], ties[(6 * i)..], -member.Pull / member.Firmness);
            for (int j = 0; j <= i; j++)
                AddBlock(
                    size, member.Places[i], ties[(6 * i)..], member.Places[j], ties[(6 * j)..], -1 / member.Firmness);
        }
    }

    [MethodImpl(Inline)]
    private static void AddPull(Span<double> sums, int place, scoped ReadOnlySpan<double> row, double factor)
    {
        for (int k = 0; k < 6 && place >= 0; k++)
            sums[6 * place + k] += row[k] * factor;
    }

    /// <summary>
    /// Adds the product of two rows to the lower half of the matrix, unless either key frame is fixed.
    /// </summary>
    [MethodImpl(Inline)]
    private void AddBlock(
        int size, int first, scoped ReadOnlySpan<double> a, int second, scoped ReadOnlySpan<double> b, double factor)
    {
        if ((first | second) < 0)
            return;
        ref double at = ref _matrix[6 * (Math.Max(first, second) * size + Math.Min(first, second))];
        ref double down = ref MemoryMarshal.GetReference(first >= second ? a : b),
            across = ref MemoryMarshal.GetReference(first >= second ? b : a);
        (Vector128<double> x, Vector128<double> y, Vector128<double> z) =
            (Vector128.LoadUnsafe(ref across) * factor, Vector128.LoadUnsafe(ref across, 2) * factor,
                Vector128.LoadUnsafe(ref across, 4) * factor);
        for (int k = 0; k < 6; k++)
        {
            ref double row = ref Unsafe.Add(ref at, k * size);
            Vector128<double> own = Vector128.Create(Unsafe.Add(ref down, k));
            (Vector128.LoadUnsafe(ref row) + x * own).StoreUnsafe(ref row);
            (Vector128.LoadUnsafe(ref row, 2) + y * own).StoreUnsafe(ref row, 2);
            (Vector128.LoadUnsafe(ref row, 4) + z * own).StoreUnsafe(ref row, 4);
        }
    }

    [MethodImpl(Kernel)]
    private void Move(in Member member, ReadOnlySpan<double> ties)
    {
        ref MapPoint point = ref member.Key.Points[member.Index];
        double pull = member.Pull - member.Shutter * _step[6 * _free.Count];
        for (int i = 0; i < member.Count; i++)
        {
            for (int k = 0; k < 6 && member.Places[i] >= 0; k++)
                pull -= ties[6 * i + k] * _step[6 * member.Places[i] + k];
        }

        double before = point.Nearness;
        point.Nearness =
            Math.Clamp(before + pull / member.Firmness, 0.01 * member.Key.Nearness, 30 * member.Key.Nearness);

        // The key frames' own doubt is not in the firmness.
        point.Variance = Math.Min(4 / member.Firmness, point.PriorVariance);
        point.Guess = point.Nearness;

        // Assumptions that are no longer needed would else pull at the scale.
        if (point.IsSettled && !point.IsCorner && _stepsLeft == 0)
            point.Prior = point.Nearness;
    }

    [InlineArray(6)]
    private struct Six
    {
        private double _first;
    }

    [InlineArray(MostTies)]
    private struct PlaceRow
    {
        private int _first;
    }

    private struct Member
    {
        public KeyFrame Key;
        public int Index, Count;

        /// <summary>Of the key frames that it ties, in the window; -1 for a fixed one.</summary>
        public PlaceRow Places;

        /// <summary>Its own equation: the firmness times the change of its nearness is the pull.</summary>
        public double Firmness, Pull;

        /// <summary>Its tie to the readout.</summary>
        public double Shutter;
    }
}
