using System.Numerics;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Markers;

namespace Overlens.Rendering.Matching;

/// <summary>
/// Measures the camera from the markers and pictures of each frame, which are known charts (after Klein and Murray,
/// 2010). Each stage gets the tone of its own marker, and the frame one blur and one grain.
/// </summary>
internal sealed class CameraMatch
{
    /// <summary>Only so many of a frame's stages are measured, the largest; and so many markers of a board.</summary>
    private const int MostStages = 4, MostOfBoard = 3;

    /// <summary>Pixels: a narrower marker has no cell that is not blurred into the next.</summary>
    private const float LeastPixels = 14;

    private readonly FramePatch _patch = new();
    private readonly Chart _square = new();
    private readonly Focus _focus = new();
    private readonly Grain _grain = new();
    private readonly List<Stage> _waiting = [];
    private Tone? _usual;

    /// <summary>Gives the stages their tones, and the list its look.</summary>
    public void Measure(DrawList draws, Lens lens, Frame frame)
    {
        if (!draws.FollowsLast)
        {
            _focus.Forget();
            _grain.Forget();
            _usual = null;
        }

        _waiting.Clear();
        foreach (Stage stage in draws.Stages)
        {
            if (stage.Sight is { Marker: { IsHeld: false, IsInferred: false } }
                && stage.Place!.TonedIn != stage.Place.SeenIn)
            {
                _waiting.Add(stage);
                stage.Place.TonedIn = stage.Place.SeenIn;
            }
        }

        _waiting.Sort(static (a, b) => b.Sight!.Value.Span.CompareTo(a.Sight!.Value.Span));
        bool measured = false;
        for (int i = 0; i < _waiting.Count; i++)
        {
            KnownPlace place = _waiting[i].Place!;
            if (i >= MostStages)
            {
                place.Tone = null;
            }
            else if (Measure(_waiting[i].Sight!.Value, place.Motion, lens, frame) is { } tone)
            {
                // Exposure changes at once, and only the measure's own noise is to be smoothed.
                Tone last = place.Tone ?? tone;
                float gain = Math.Min(0.4f + 20 * Math.Abs(FramePatch.Luma(tone.White - last.White)), 1);
                place.Tone = new(
                    Vector3.Lerp(last.White, tone.White, gain), Vector3.Lerp(last.Black, tone.Black, gain), tone.Knee);
                (_usual, measured) = (measured ? _usual : place.Tone, true);
            }
        }

        if (measured)
        {
            (Vector2 size, Vec2 pixel) = (new(frame.Width, frame.Height), _waiting[0].Place!.Pixel);
            _grain.AddGrid(_patch, frame, size / 2, size);
            if (pixel.IsFinite)
                _grain.AddGrid(_patch, frame, new((float)pixel.X, (float)pixel.Y),
                    new((float)Math.Max(2.5 * _waiting[0].Sight!.Value.Span * lens.Intrinsics.Fx, 64)));
        }

        _focus.Settle();
        _grain.Settle();
        foreach (Stage stage in draws.Stages)
            stage.Tone = stage.Place?.Tone ?? _usual ?? Tone.Plain;
        if (frame.Width * frame.Height <= Look.MostPixels)
            draws.Look.Set(_focus.Blur, _focus.Smear, _grain, frame.Time);
    }

    /// <summary>The same grain without the blur, for what is made of the frame's own pixels.</summary>
    public void GrainOnly(Look look, double time) => look.Set(0, default, _grain, time);

    private Tone? Measure(in Sight sight, Vector2 motion, Lens lens, Frame frame)
    {
        Pose pose = sight.Marker.CameraFromMarker;
        if (sight.Markers is MarkerFamily family)
            return sight.Marker.Id >= 0 && sight.Marker.Id < family.Count
                ? Measure(family, sight.Marker.Id, pose, (float)sight.Size, motion, lens, frame)
                : null;
        if (sight.Markers is not Board board)
            return null;

        // Some of a board's markers may be covered or out of view.
        (Vector3 white, Vector3 black, int found, int count) = (default, default, 0, board.Markers.Count);
        for (int i = 0; i < Math.Min(count, 24) && found < MostOfBoard; i++)
        {
            BoardMarker one = board.Markers[count <= 24 ? (count / 2 + i) % count : i * count / 24];
            if (Measure(one.Family, one.Id, pose * one.BoardFromMarker, (float)one.Size, motion, lens, frame)
                is { } tone)
                (white, black, found) = (white + tone.White, black + tone.Black, found + 1);
        }

        return found == 0 ? null : Tone.Of(default, default) with { White = white / found, Black = black / found };
    }

    [MethodImpl(Kernel)]
    private Tone? Measure(MarkerFamily family, int id, in Pose pose, float size, Vector2 motion, Lens lens, Frame frame)
    {
        double pixels = size * lens.Intrinsics.Fx / pose.Translation.Length;
        if (!(pixels >= LeastPixels) || pose.Axes.Z.Dot(pose.Translation) > 0
            || !_patch.Take(frame, lens, pose,
                new Vector2(1, (float)family.AspectOf(id)) * (family is PictureFamily ? 0.5f : 0.68f) * size))
            return null;
        Chart chart = _square.Of(family, id);
        Span<Vector3> printed = stackalloc Vector3[chart.Spots.Count], seen = stackalloc Vector3[chart.Spots.Count];
        Span<Vector2> places = stackalloc Vector2[chart.Spots.Count];
        (int count, Vector2 apart) = (0, new(pixels > 60 ? 0.9f : 0));
        foreach ((Vector2 at, Vector3 color) in chart.Spots)
        {
            if (_patch.Project(at * size) is var pixel && _patch.Holds(pixel, 1))
                (printed[count], places[count], seen[count++]) =
                    (color, pixel, (_patch.Sample(pixel - apart) + _patch.Sample(pixel + apart)) / 2);
        }

        if (Tone.Measure(printed[..count], seen[..count], chart.IsBlackAndWhite) is not var (paper, ink, isNegative))
            return null;
        (float dark, float light) = (FramePatch.Luma(ink), FramePatch.Luma(paper));
        _focus.Add(_patch, chart, size, isNegative ? new(light, dark) : new(dark, light), motion);
        for (int i = 0; i < count; i += count / 24 + 1)
            _grain.Add(_patch, places[i]);
        return Tone.Of(paper, ink);
    }
}
