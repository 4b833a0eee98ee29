using System.Numerics;
using Overlens.Geometry;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Rendering.Matching;
using Overlens.Tracking;

namespace Overlens.Rendering;

/// <summary>The marker that a stage stands on.</summary>
/// <param name="Marker">As it was found.</param>
/// <param name="Markers">Its family, or the board.</param>
/// <param name="Size">Its side or width.</param>
/// <param name="Copy">How many prints of the same id come before it in the frame.</param>
/// <param name="Hidden">Whether it is to be painted out.</param>
internal readonly record struct Sight(Marker Marker, Trackable Markers, double Size, int Copy, bool Hidden)
{
    /// <summary>About the radians that it takes.</summary>
    public double Span => Size / Marker.CameraFromMarker.Translation.Length;
}

/// <summary>What is kept of one marker from frame to frame.</summary>
internal sealed class KnownPlace
{
    public (string Family, int Id, int Copy) Name { get; set; }

    public Mat3 MarkerFromRoom { get; set; }

    /// <summary>The numbers of the last frames in which it was seen, measured and painted out.</summary>
    public int SeenIn { get; set; }

    public int TonedIn { get; set; }

    public int HiddenIn { get; set; }

    public Vec2 Pixel { get; set; }

    /// <summary>Pixels since the frame before, if it was in that.</summary>
    public Vector2 Motion { get; set; }

    public Tone? Tone { get; set; }

    /// <summary>One, or one for each marker of a board.</summary>
    public List<MarkerCover?> Covers { get; } = [];

    public void Forget()
    {
        (Name, SeenIn, Tone) = (default, -1, null);
        foreach (MarkerCover? cover in Covers)
            cover?.Forget();
    }
}

/// <summary>
/// Knows the markers again from frame to frame, and by them how the camera is turned in the room. That is what the
/// tracked world says, or else most of the markers; one that disagrees has been turned.
/// </summary>
internal sealed class KnownPlaces
{
    private const int MostPlaces = 256, MostVoters = 5;

    /// <summary>Radians by which a marker may disagree with the room before it counts as turned.</summary>
    private const double Play = 0.15;

    private readonly List<KnownPlace> _places = [];
    private readonly List<Mat3> _votes = new(MostVoters);
    private Mat3? _worldFromRoom;
    private Vec3? _lamp;
    private int _frame;

    /// <summary>Null until a marker has been seen.</summary>
    public Mat3? CameraFromRoom { get; private set; }

    /// <summary>Gives each stage on a marker its place.</summary>
    public void See(DrawList draws, Lens lens, Pose? cameraFromWorld)
    {
        if (!draws.FollowsLast)
        {
            foreach (KnownPlace place in _places)
                place.Forget();
            (CameraFromRoom, _worldFromRoom, _lamp) = (null, null, null);
        }

        _frame++;
        _votes.Clear();
        foreach (Stage stage in draws.Stages)
        {
            if (stage.Sight is not { Marker: var marker, Copy: int copy })
                continue;
            foreach (KnownPlace place in _places)
                stage.Place = place.Name == (marker.Family, marker.Id, copy) ? place : stage.Place;
            if (stage.Place is not null && _votes.Count < MostVoters)
                _votes.Add(marker.CameraFromMarker.Axes * stage.Place.MarkerFromRoom);
        }

        CameraFromRoom = cameraFromWorld?.Axes * _worldFromRoom ?? Consensus() ?? CameraFromRoom;
        foreach (Stage stage in draws.Stages)
        {
            if (stage.Sight is { } sight)
                Follow(stage.Place ??= Enter(sight), sight.Marker.CameraFromMarker, lens);
        }

        _worldFromRoom ??= cameraFromWorld?.Axes.Transposed() * CameraFromRoom;
    }

    /// <summary>Keeps the default light where the first view put it in the room.</summary>
    public void HoldLamp(DrawList draws)
    {
        foreach (Stage stage in draws.Stages)
        {
            if (stage.Place is not { } place)
                continue;
            Mat3 marker = stage.Sight!.Value.Marker.CameraFromMarker.Axes;

            // On a wall, light from below would look wrong.
            Vec3 first = Vec3.From(stage.LampOfView with { Y = Math.Min(stage.LampOfView.Y, -0.35f) }).Normalized();
            _lamp ??= place.MarkerFromRoom.TransposedTimes(Slanted(marker.TransposedTimes(first)));
            stage.Lamp = (marker * Slanted(place.MarkerFromRoom * _lamp.Value)).ToSingle();
        }
    }

    /// <summary>
    /// A lower light would leave a marker's things dark, and a higher one hide their shadows under them.
    /// </summary>
    private static Vec3 Slanted(Vec3 inMarker)
    {
        double up = Math.Clamp(inMarker.Z, 0.55, 0.78);
        return new Vec3(inMarker.X - 1e-6, inMarker.Y, 0).Normalized() * Math.Sqrt(1 - up * up) + new Vec3(0, 0, up);
    }

    private Mat3? Consensus()
    {
        (Mat3? best, double least) = (null, double.MaxValue);
        foreach (Mat3 vote in _votes)
        {
            double sum = 0;
            foreach (Mat3 other in _votes)
                sum += (vote.Transposed() * other).ToAxisAngle().Length;
            (best, least) = sum < least - 1e-9 ? (vote, sum) : (best, least);
        }

        return best;
    }

    private KnownPlace Enter(in Sight sight)
    {
        (string, int, int) name = (sight.Marker.Family, sight.Marker.Id, sight.Copy);
        KnownPlace? stalest = null;
        foreach (KnownPlace known in _places)
        {
            // Another anchor of this frame has the same marker.
            if (known.Name == name)
                return known;
            stalest = stalest?.SeenIn <= known.SeenIn ? stalest : known;
        }

        if (stalest is null || (stalest.SeenIn > 0 && _places.Count < MostPlaces))
            _places.Add(stalest = new());
        stalest.Forget();
        CameraFromRoom ??= Mat3.Identity;
        stalest.Name = name;
        stalest.MarkerFromRoom = sight.Marker.CameraFromMarker.Axes.Transposed() * CameraFromRoom.Value;
        return stalest;
    }

    private void Follow(KnownPlace place, in Pose pose, Lens lens)
    {
        if (place.SeenIn == _frame)
            return;
        Vec2 pixel = lens.Project(pose.Translation), way = pixel - place.Pixel;
        place.Motion = place.SeenIn == _frame - 1 && way.IsFinite ? new((float)way.X, (float)way.Y) : default;
        (place.Pixel, place.SeenIn) = (pixel, _frame);
        Vec3 off = ((pose.Axes * place.MarkerFromRoom).Transposed() * CameraFromRoom!.Value).ToAxisAngle();
        if (off.Length > Play)
            place.MarkerFromRoom *= Mat3.Rotation(off * (1 - Play / off.Length));
    }
}
