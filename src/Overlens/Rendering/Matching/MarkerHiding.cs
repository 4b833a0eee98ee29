using System.Numerics;
using System.Runtime.InteropServices;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Scenes;

namespace Overlens.Rendering.Matching;

/// <summary>Makes the draws that paint a frame's hidden markers out.</summary>
internal sealed class MarkerHiding
{
    /// <summary>A flat board whose markers take more than this share of it is painted out as one sheet.</summary>
    private const double Dense = 0.15;

    private readonly FramePatch _patch = new();
    private readonly List<Draw> _draws = [];

    /// <summary>For the markers that are to be hidden, or for all others.</summary>
    public ReadOnlySpan<Draw> Covers(DrawList draws, Lens lens, Frame frame, RealDepth? real, bool others = false)
    {
        _draws.Clear();
        foreach (Stage stage in draws.Stages)
        {
            if (stage.Sight is not { } sight || sight.Hidden == others
                || stage.Place is not { } place || place.HiddenIn == place.SeenIn)
                continue;
            place.HiddenIn = place.SeenIn;
            Pose pose = sight.Marker.CameraFromMarker;
            if (sight.Markers is MarkerFamily family && (uint)sight.Marker.Id < family.Count)
                CoverOne(0, family, sight.Marker.Id, pose, (float)sight.Size);
            if (sight.Markers is not Board board)
                continue;
            (Vec3 size, double area) = (board.High - board.Low, 0);
            for (int i = 0; i < board.Markers.Count; i++)
                area += board.Markers[i].Size * board.Markers[i].Size;
            if (size.Z < 0.02 * size.X && area > Dense * size.X * size.Y)
            {
                Cover(0, pose * new Pose(default(Vec3), (board.Low + board.High) * 0.5),
                    size.ToSingle().AsVector2() / 2,
                    (float)Math.Min(2 * board.Markers[0].Size, Math.Min(size.X, size.Y)));
                continue;
            }

            for (int i = 0; i < board.Markers.Count; i++)
            {
                BoardMarker one = board.Markers[i];
                CoverOne(i, one.Family, one.Id, pose * one.BoardFromMarker, (float)one.Size);
            }

            void CoverOne(int index, MarkerFamily own, int id, in Pose where, float width)
            {
                // Some tags have bits outside the square that is tracked.
                float beyond = own is PictureFamily
                    || !own.Layout.LightInside ? 1 : (float)own.Layout.Total / own.Layout.Span;
                Cover(index, where, new Vector2(1, (float)own.AspectOf(id)) * (beyond * width / 2), own is PictureFamily
                    ? 0 : width);
            }

            void Cover(int index, in Pose where, Vector2 half, float side)
            {
                while (place.Covers.Count <= index)
                    place.Covers.Add(null);
                if (where.Axes.Z.Dot(where.Translation) >= 0)
                    return;
                MarkerCover cover = place.Covers[index] ??= new();
                if (cover.Paint(_patch, frame, lens, where, half, side) is { } cameraFromSquare
                    && Draw.Of(stage, UnitMeshes.Square, cover.Surface, cameraFromSquare) is { } draw)
                    _draws.Add(draw with { Real = real });
            }
        }

        return CollectionsMarshal.AsSpan(_draws);
    }
}
