using System.Numerics;
using System.Runtime.InteropServices;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Rendering;
using Overlens.Scenes;

namespace Overlens.Displays;

/// <summary>
/// Pass one for a scene: draws it around the eye, on those faces of a cube behind which something is lit.
/// </summary>
internal sealed class SceneCube : IDisposable
{
    /// <summary>
    /// Texels by which each face goes on beyond its edges, so that a pixel's footprint stays on one face.
    /// </summary>
    public const int Margin = 16;

    /// <summary>In texels. The upper limit keeps the six faces within 100 MB.</summary>
    private const int SmallestSide = 256, LargestSide = 2048;

    /// <summary>Projector pixels are gathered in squares of this many a side, to find the faces quickly.</summary>
    private const int Tile = 16;

    /// <summary>Each face's right, down and forward.</summary>
    private static readonly Mat3[] Axes =
    [
        .. from sign in (int[])[1, -1]
           from axes in (Mat3[])[new(new(0, 1, 0), new(0, 0, 1), new(1, 0, 0)),
               new(new(0, 0, 1), new(1, 0, 0), new(0, 1, 0)), Mat3.Identity]
           select new Mat3(axes.X * sign, axes.Y, axes.Z * sign),
    ];

    private readonly Renderer _renderer;
    private readonly (Vector3 Middle, Vector3 Half)[] _boxes;
    private readonly Frame _picture;
    private readonly Frame[] _faces;
    private readonly RayMap?[] _rays = new RayMap?[6];
    private readonly (Texture? Source, Frame? Picture)[] _backgrounds = new (Texture?, Frame?)[6];

    /// <summary>The faces get as many texels as the projectors have pixels, as seen from this first eye.</summary>
    public SceneCube(Display display, Vec3 eye, Renderer renderer)
    {
        _renderer = renderer;
        _boxes = [.. display.Projectors.SelectMany(Boxes)];
        int side = SideFor(display, eye), stride = 4 * 3 * side;
        _picture = new(3 * side, 2 * side, PixelFormat.Rgba);
        _faces = [.. Enumerable.Range(0, 6).Select(face => Frame.Wrap(
            side, side, PixelFormat.Rgba,
                new Imaging.Plane(_picture.Packed[(face / 3 * side * stride + face % 3 * side * 4)..], stride)))];
    }

    public Frame Draw(DisplayContent content, Vec3 eye)
    {
        Mat3 turn = content.ContentFromWorld;
        int needed = FacesSeen(eye, turn), side = _faces[0].Width;
        for (int face = 0; face < 6; face++)
        {
            if ((needed >> face & 1) == 0)
                continue;
            double focal = side / 2.0 - Margin, middle = (side - 1) / 2.0;
            RayMap rays = _rays[face] ??=
                new(new TurnedLens(new(side, side, focal, focal, middle, middle), Axes[face]));
            Clear(face, rays.Lens, content.Scene!.Environment);
            _renderer.RenderFrom(content.Scene, (turn * eye).ToSingle(), rays, _faces[face]);
        }

        return _picture;
    }

    /// <summary>A bit for each face whose pyramid meets one of the boxes.</summary>
    [MethodImpl(Kernel)]
    public int FacesSeen(Vec3 eye, in Mat3 turn)
    {
        (Vector3 x, Vector3 y, Vector3 z, Vector3 from) =
            (turn.X.ToSingle(), turn.Y.ToSingle(), turn.Z.ToSingle(), eye.ToSingle());
        int faces = 0;
        foreach ((Vector3 place, Vector3 size) in _boxes)
        {
            Vector3 offset = place - from, middle = x * offset.X + y * offset.Y + z * offset.Z;
            Vector3 half = Vector3.Abs(x) * size.X + Vector3.Abs(y) * size.Y + Vector3.Abs(z) * size.Z,
                least = Vector3.Abs(middle) - half;
            for (int axis = 0; axis < 3; axis++)
            {
                float aside = Math.Max(Math.Max(least[(axis + 1) % 3], least[(axis + 2) % 3]), 0);
                faces |= (half[axis] + middle[axis] >= aside ? 1 << axis : 0)
                    | (half[axis] - middle[axis] >= aside ? 8 << axis : 0);
            }
        }

        return faces;
    }

    public void Dispose()
    {
        _renderer.Dispose();
        _picture.Dispose();
        foreach ((_, Frame? picture) in _backgrounds)
            picture?.Dispose();
    }

    private static IEnumerable<(Vector3 Middle, Vector3 Half)> Boxes(Projector projector)
    {
        for (int top = 0; top < projector.Height; top += Tile)
        {
            for (int left = 0; left < projector.Width; left += Tile)
            {
                (Vector3 low, Vector3 high) = (Vector3.NaN, Vector3.NaN);
                for (int y = top; y < Math.Min(top + Tile, projector.Height); y++)
                {
                    foreach (Vector3 point in projector.Points.AsSpan(y * projector.Width + left,
                        Math.Min(Tile, projector.Width - left)))
                        (low, high) = (Vector3.MinNumber(low, point), Vector3.MaxNumber(high, point));
                }

                if (!float.IsNaN(low.X))
                    yield return ((low + high) / 2, (high - low) / 2);
            }
        }
    }

    /// <summary>From the median angle between neighbouring pixels of the finest projector.</summary>
    private static int SideFor(Display display, Vec3 eye)
    {
        double finest = display.Projectors.Select(projector =>
        {
            double[] angles =
            [
                .. Enumerable.Range(0, (projector.Points.Length - 1) / (Tile * Tile + 1))
                    .Select(i => i * (Tile * Tile + 1))
                    .Select(i =>
                        (Vec3.From(projector.Points[i]) - eye).AngleTo(Vec3.From(projector.Points[i + 1]) - eye))
                    .Where(angle => angle > 0).DefaultIfEmpty(1).Order(),
            ];
            return angles[angles.Length / 2];
        }).DefaultIfEmpty(1).Min();
        return (int)Math.Clamp(2 / finest + 2 * Margin, SmallestSide, LargestSide) & -PixelRows.Step;
    }

    private void Clear(int face, Lens lens, Texture? environment)
    {
        Frame target = _faces[face];
        if (environment is null)
        {
            for (int y = 0; y < target.Height; y++)
                MemoryMarshal.Cast<byte, uint>(target.Row(y)).Fill(0xFF000000);
            return;
        }

        ref (Texture? Source, Frame? Picture) background = ref _backgrounds[face];
        if (background.Source != environment)
        {
            using Frame panorama = environment.Levels[0].AsFrame();
            using var remap = new Remap(new PanoramaLens(panorama.Width, panorama.Height), lens, threads: 1);
            remap.Apply(panorama, Frame.Reuse(ref background.Picture, target.Width, target.Height, PixelFormat.Rgba));
            background.Source = environment;
        }

        background.Picture!.CopyTo(target);
    }
}
