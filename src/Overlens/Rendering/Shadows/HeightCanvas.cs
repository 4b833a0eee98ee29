using System.Numerics;
using Overlens.Rendering.Software;
using Overlens.Scenes;
using Overlens.Simd;

namespace Overlens.Rendering.Shadows;

/// <summary>
/// The undersides of things above each texel of a <see cref="ShadowView"/>: the highest, the lowest, and how opaque
/// they are. A lit surface lies above its own underside, so it doesn't shade itself.
/// </summary>
internal sealed unsafe class HeightCanvas : IKernel
{
    /// <summary>The height of a texel that has nothing above it, or its negative.</summary>
    public const float Nothing = 1e9f;

    /// <summary>Glass lets most light through.</summary>
    private const float GlassOpacity = 0.45f;

    /// <summary>Texels: a solid is raised, to shade what it stands on, and a sheet is lowered under itself.</summary>
    private const float SolidLift = 0.15f, SheetLift = -0.4f;

    private readonly PinnedBuffer<float> _planes = new();
    private readonly PinnedBuffer<Vector4> _points = new();
    private Draw _draw;
    private Matrix4x4 _fromMesh;
    private float _ceiling;

    public int Width { get; private set; }

    public int Height { get; private set; }

    public int Count => Width * Height;

    public float* Highest => _planes.Start;

    public float* Lowest => _planes.Start + Count;

    public float* Opacity => _planes.Start + 2 * Count;

    public void Clear(int width, int height)
    {
        (Width, Height) = (width, height);
        _planes.Reserve(3 * Math.Max(Count, ShadowMap.UsualSide * ShadowMap.UsualSide));
        new Span<float>(Highest, Count).Fill(-Nothing);
        new Span<float>(Lowest, Count).Fill(Nothing);
        new Span<float>(Opacity, Count).Clear();
    }

    /// <summary>Adds those of a draw's triangles that reach below a height.</summary>
    public void Add(in Draw draw, in Matrix4x4 fromCamera, float ceiling = Nothing)
    {
        (_draw, _fromMesh, _ceiling) = (draw, draw.CameraFromMesh * fromCamera, ceiling);
        Dispatch.Run(this);
    }

    [MethodImpl(Kernel)]
    public void Run<TWidth>()
        where TWidth : unmanaged
    {
        (Mesh mesh, Surface surface, Matrix4x4 fromMesh) = (_draw.Mesh, _draw.Surface, _fromMesh);
        bool solid = mesh.IsClosed && surface.Alpha == AlphaMode.Opaque;
        Vector3 thickness = (mesh.High - mesh.Low) * new Vector3(
            fromMesh.X.AsVector3().Length(), fromMesh.Y.AsVector3().Length(), fromMesh.Z.AsVector3().Length());
        var lift = new Vector4(
            0, 0, solid && Math.Min(thickness.X, Math.Min(thickness.Y, thickness.Z)) > 1 ? SolidLift : SheetLift, 0);
        Vector4* points = _points.Reserve(mesh.Positions.Length);
        for (int i = 0; i < mesh.Positions.Length; i++)
        {
            Vector4 p = Vector4.Transform(mesh.Positions[i], fromMesh);
            points[i] = p / p.W + lift;
        }

        float top = !solid ? 0 : _draw.Front == Faces.Anticlockwise ? 1 : -1;
        float opacity = surface.Kind == SurfaceKind.Glass ? GlassOpacity
            : surface.Alpha == AlphaMode.Opaque ? 1 : surface.Color.W;
        bool cut = surface is { Alpha: not AlphaMode.Opaque, ColorMap.Texture.HasAlpha: true }
            && mesh.TexCoords is not null;
        opacity = surface.Alpha != AlphaMode.Mask || cut ? opacity : opacity >= surface.Cutoff ? 1 : 0;
        int[] indices = mesh.Indices;
        for (int i = 0; i < indices.Length; i += 3)
        {
            (Vector4 a, Vector4 b, Vector4 c) = (points[indices[i]], points[indices[i + 1]], points[indices[i + 2]]);
            float area = (b.X - a.X) * (c.Y - a.Y) - (b.Y - a.Y) * (c.X - a.X);
            if (area * top > 0)
                continue;
            Vector4 low = Vector4.MinNative(Vector4.MinNative(a, b), c);
            Vector4 high = Vector4.MaxNative(Vector4.MaxNative(a, b), c);
            (float left, float right) =
                (MathF.Ceiling(float.MaxNative(low.X - 0.5f, 0)), float.MinNative(high.X - 0.5f, Width - 1));
            (float first, float last) =
                (MathF.Ceiling(float.MaxNative(low.Y - 0.5f, 0)), float.MinNative(high.Y - 0.5f, Height - 1));
            if (left <= right && first <= last && low.Z < _ceiling && Math.Abs(area) > 1e-6f)
                Fill<TWidth>(a, b - a, c - a, new(left, first, right, last), opacity, cut ? i : -1);
        }
    }

    /// <summary>
    /// Fills a triangle, given as a corner and two sides, within a box of texels. If it is cut out by its texture, the
    /// last argument is its first index.
    /// </summary>
    [MethodImpl(Kernel)]
    private void Fill<TWidth>(Vector4 a, Vector4 toB, Vector4 toC, Vector4 box, float opacity, int cut)
        where TWidth : unmanaged
    {
        float scale = 1 / (toB.X * toC.Y - toB.Y * toC.X);
        (float bx, float by, float cx, float cy) = (toC.Y * scale, -toC.X * scale, -toB.Y * scale, toB.X * scale);
        (int count, int plane) = (Wide<float, TWidth>.Count, Count);
        (int left, int right) =
            (float.ConvertToIntegerNative<int>(box.X) & -count, float.ConvertToIntegerNative<int>(box.Z));
        for (int y = float.ConvertToIntegerNative<int>(box.Y); y <= box.W; y++)
        {
            for (int x = left; x <= right; x += count)
            {
                Wide<float, TWidth> across = Wide<float, TWidth>.Indices + (x + 0.5f - a.X);
                Wide<float, TWidth> ofB = across.MulAdd(bx, (y + 0.5f - a.Y) * by);
                Wide<float, TWidth> ofC = across.MulAdd(cx, (y + 0.5f - a.Y) * cy);
                Wide<float, TWidth> inside = ofB.Min(ofC).Min(1 - ofB - ofC) >= -1e-4f, own = opacity;
                if (cut >= 0)
                {
                    CutOut(cut, ofB, ofC, Math.Abs(scale), ref own);
                    inside &= own > 0.02f;
                }

                Wide<float, TWidth> height = ofB.MulAdd(toB.Z, ofC.MulAdd(toC.Z, a.Z));
                float* at = _planes.Start + y * Width + x;
                inside.Select(height, -Nothing).Max(Wide<float, TWidth>.Load(at)).Store(at);
                inside.Select(height, Nothing).Min(Wide<float, TWidth>.Load(at + plane)).Store(at + plane);
                (own & inside).Max(Wide<float, TWidth>.Load(at + 2 * plane)).Store(at + 2 * plane);
            }
        }
    }

    [MethodImpl(Kernel)]
    private void CutOut<TWidth>(
        int first, in Wide<float, TWidth> ofB, in Wide<float, TWidth> ofC, float perTexel,
        ref Wide<float, TWidth> opacity)
        where TWidth : unmanaged
    {
        (Vector2[] places, int[] indices, TextureMap map) =
            (_draw.Mesh.TexCoords!, _draw.Mesh.Indices, _draw.Surface.ColorMap!);
        Vector2 a = places[indices[first]], toB = places[indices[first + 1]] - a, toC = places[indices[first + 2]] - a;
        float step = MathF.Sqrt(Math.Abs(Vector2.Cross(toB, toC)) * perTexel);
        var at = new TexturePoint<TWidth>
        {
            U = ofB.MulAdd(toB.X, ofC.MulAdd(toC.X, a.X)),
            V = ofB.MulAdd(toB.Y, ofC.MulAdd(toC.Y, a.Y)),
            UByX = step,
            VByY = step,
        };
        TextureSampler.Sample(map, at, opacity >= 0, out Texel<TWidth> texel);
        opacity *= texel.Opacity;
        if (_draw.Surface.Alpha == AlphaMode.Mask)
            opacity = (opacity >= _draw.Surface.Cutoff) & 1f;
    }
}
