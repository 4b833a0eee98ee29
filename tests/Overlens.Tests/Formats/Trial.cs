using Overlens.Calibration;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Models;
using Overlens.Scenes;
using Overlens.Styles;
using Overlens.Tracking;

namespace Overlens.Tests.Formats;

/// <summary>
/// Tracks and draws a tiny frame with whatever was read: a number that passes the reader must do no harm later.
/// </summary>
internal static class Trial
{
    private const int Width = 96, Height = 72, MarkerPixels = 60;

    private static readonly MarkerFamily Tags = MarkerFamily.FromName("tag36h11");
    private static readonly Lens Pinhole = new PinholeLens(new(Width, Height, 90, 90, 47.5, 35.5));

    public static void Use(object read)
    {
        switch (read)
        {
            case Lens lens: Draw(On(Tags), lens.Resize(Width, Height)); break;
            case StereoRig rig:
                Draw(
                On(Tags), rig.Right.Fits(Width, Height) ? rig.Right.Resize(Width, Height) : null); break;
            case Trackable markers: Draw(On(markers)); break;
            case MarkerTarget target: Draw(DefaultScene.For([target])); break;
            case Scene scene: Draw(scene); break;
            case Style style: Draw(On(Tags), style: style); break;
            case ModelData model: Draw(new() { Nodes = { DefaultScene.On(new(Tags), model) } }); break;
            case Marker[][] frames: Draw(On(Tags), poses: [.. frames.SelectMany(markers => markers)]); break;
            case IEnumerable<Pose?> poses:
                Draw(On(Tags), poses: [.. poses.OfType<Pose>().Select(pose => new Marker("", 0, default, pose, 0))]);
                break;
            default: throw new ArgumentException($"There is no trial for {read.GetType()}.", nameof(read));
        }
    }

    public static Frame Photograph(MarkerFamily family, int id)
    {
        bool[] white = new bool[family.Layout.Blank.Length];
        family.Draw(id, white);
        int cells = (int)Math.Sqrt(white.Length), left = (Width - MarkerPixels) / 2, top = (Height - MarkerPixels) / 2;
        var frame = new Frame(Width, Height, PixelFormat.Gray8) { Time = 0.7 };
        for (int y = 0; y < Height; y++)
        {
            frame.Row(y).Fill(220);
            for (int x = 0; x < MarkerPixels && y - top is >= 0 and < MarkerPixels; x++)
                frame.Row(y)[left + x] = white[(y - top) * cells / MarkerPixels * cells + x * cells / MarkerPixels]
                    ? (byte)220
                    : (byte)25;
        }

        return frame;
    }

    private static Scene On(Trackable markers) => DefaultScene.For([new(markers)]);

    private static void Draw(Scene scene, Lens? lens = null, Style? style = null, Marker[]? poses = null)
    {
        (MarkerFamily family, int id) = scene.Targets().FirstOrDefault() switch
        {
            { Markers: Board board } => (board.Markers[0].Family, board.Markers[0].Id),
            { Markers: MarkerFamily own } target => (own, target.Id ?? 0),
            _ => (Tags, 0),
        };
        using Frame gray = Photograph(family, id), frame = gray.ConvertTo(PixelFormat.Rgb24);
        using var augmenter = new Augmenter(lens ?? Pinhole, scene, new() { Threads = 1 }) { Style = style };
        frame.Time = gray.Time;
        Marker[] found = augmenter.Tracker.Track(frame).ToArray();
        Assert.All(found, marker => Assert.True(IsFinite(marker.CameraFromMarker), "A pose is not finite."));
        augmenter.Process(frame, poses ?? found);
    }

    private static bool IsFinite(Pose pose) => pose.Translation.IsFinite && pose.Rotation.IsFinite;
}
