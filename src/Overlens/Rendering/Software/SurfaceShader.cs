using System.Numerics;
using Overlens.Scenes;
using Overlens.Simd;
using static Overlens.Rendering.Software.VisibleTriangles;

namespace Overlens.Rendering.Software;

/// <summary>The ray through each lane's pixel, and how it changes to the next pixel across and down.</summary>
internal struct PixelRays<TWidth>
    where TWidth : unmanaged
{
    public Vector3Wide<TWidth> Center, ByX, ByY;
}

/// <summary>
/// Finds where rays meet their triangles, which are spread over registers, and what colour the surface has there.
/// </summary>
internal static unsafe class SurfaceShader
{
    /// <summary>How much of a triangle's row a draw needs.</summary>
    public static int RowLengthFor(in Draw draw) =>
        draw.Mesh.SecondTexCoords is not null ? RowLength
        : draw.Mesh.TexCoords is not null && draw.Surface.NormalMap is not null ? SecondTexCoords
        : draw.Mesh.Colors is not null ? Tangents
        : HasMaps(draw) ? Colors : TexCoords;

    /// <summary>Leaves the colour to show, and its opacity, in the fragment.</summary>
    [MethodImpl(Kernel)]
    public static void Shade<TWidth>(
        in Draw draw, Wide<float, TWidth>* row, in PixelRays<TWidth> rays, in Wide<float, TWidth> lanes,
        ref Fragment<TWidth> f)
        where TWidth : unmanaged
    {
        Describe(draw, row, rays, lanes, ref f);
        if (draw.Surface.Alpha != AlphaMode.Blend)
            f.Opacity = 1;
        f.Sunlit = 1;
        if (draw.Shade is { } shade)
            Blockers.Apply(shade, draw.Stage.Lights[0], lanes, ref f);
        if (draw.Surface.Kind == SurfaceKind.Phantom)
            (f.Color, f.Opacity) = (default, Blockers.OnPhantom(draw.Stage.Lights[0], f) * draw.Stage.Shadow);
        if (draw.Real is { } real)
            Blockers.Hide(real, ref f);
        switch (draw.Surface.Kind)
        {
            case SurfaceKind.Lit when draw.Paint is { } paint:
                Ramps.Apply(paint, draw.Stage.Lights[0], ref f);
                return;
            case SurfaceKind.Lit:
                if (draw.Optics is not null)
                    Mirrors.Reflect(draw, f, lanes, out f.Mirrored);
                Lighting.Apply(draw, ref f);
                return;
            case SurfaceKind.Mirror:
                Vector3Wide<TWidth> tint = f.Color * f.Color;
                f.Color = default;
                Mirrors.AddReflection(draw, ref f, tint, lanes);
                break;
            case SurfaceKind.Glass when draw.Surface.IsPartlyGlass:
                MixGlass(draw, lanes, ref f);
                break;
            case SurfaceKind.Glass:
                Glass.Apply(draw, ref f, lanes);
                break;
            case SurfaceKind.BackFaces:
                Encode(draw.Surface.Color, ref f);
                return;
            default:
                return;
        }

        // What they show is video, so it takes a style's ramp as the video does.
        if (draw.Paint is { } ramp)
            Ramps.Recolor(ramp, ref f.Color);
    }

    [MethodImpl(Kernel)]
    private static void MixGlass<TWidth>(in Draw draw, in Wide<float, TWidth> lanes, ref Fragment<TWidth> f)
        where TWidth : unmanaged
    {
        (Vector3Wide<TWidth> own, Wide<float, TWidth> share) =
            (f.Color, f.Occlusion * (1 - f.Metallic) * draw.Surface.Transmission);
        Glass.Apply(draw, ref f, lanes);
        (Vector3Wide<TWidth> through, f.Color, f.Occlusion) = (f.Color, own, 1);
        Mirrors.Reflect(draw, f, lanes, out f.Mirrored);
        Lighting.Apply(draw, ref f);
        f.Color = (through - f.Color).MulAdd(share, f.Color);
    }

    /// <summary>Fills the fragment with the surface as it is before any light.</summary>
    [MethodImpl(Kernel)]
    [SkipLocalsInit]
    public static void Describe<TWidth>(
        in Draw draw, Wide<float, TWidth>* row, in PixelRays<TWidth> rays, in Wide<float, TWidth> lanes,
        ref Fragment<TWidth> f)
        where TWidth : unmanaged
    {
        // A pixel's centre may miss its triangle, whose values then go on for up to two of its heights. Stopping at the
        // rim would shift the texture on triangles as small as pixels.
        const float Least = 1e-30f, Beyond = 2;
        Vector3Wide<TWidth> sides = SidesOf(row, rays.Center);
        Wide<float, TWidth> lowest = (sides.X + sides.Y + sides.Z).Max(0).MulAdd(-Beyond, Least);
        Vector3Wide<TWidth> weights = new(sides.X.Max(lowest), sides.Y.Max(lowest), sides.Z.Max(lowest));
        Wide<float, TWidth> overSum = 1 / (weights.X + weights.Y + weights.Z);
        weights *= overSum;

        Surface surface = draw.Surface;
        f.Ray = rays.Center;
        f.Distance = 1 / Vector(row + OwnPlane).Dot(rays.Center).Max(Least);
        f.Normal = Mixed(row + Normals, 3, weights).Normalized();
        (f.Color, f.Opacity) = (surface.Color.AsVector3(), surface.Color.W);
        (f.Emissive, f.Metallic, f.Roughness, f.Occlusion) = (surface.Emissive, surface.Metallic, surface.Roughness, 1);
        f.Reflectance = surface.Reflectance;
        if (draw.Optics is not null)
            MeasureCurving(row, rays, weights, overSum, out f.Curving);
        if (draw.Mesh.Colors is not null)
            Tint(row + Colors, weights, ref f);
        if (HasMaps(draw))
        {
            Unsafe.SkipInit(out InlineArray2<TexturePoint<TWidth>> sets);
            Locate(row, row + TexCoords, rays, weights, overSum, out sets[0]);
            if (draw.Mesh.SecondTexCoords is not null)
                Locate(row, row + SecondTexCoords, rays, weights, overSum, out sets[1]);
            ApplyMaps(surface, row, sets[..(draw.Mesh.SecondTexCoords is null ? 1 : 2)], lanes, ref f);
        }
    }

    private static bool HasMaps(in Draw draw) => draw.Mesh.TexCoords is not null
        && (draw.Surface.ColorMap ?? draw.Surface.MetalRoughMap ?? draw.Surface.NormalMap ?? draw.Surface.OcclusionMap
            ?? draw.Surface.EmissiveMap) is not null;

    [MethodImpl(Inline)]
    private static Vector3Wide<TWidth> Vector<TWidth>(Wide<float, TWidth>* first)
        where TWidth : unmanaged => new(first[0], first[1], first[2]);

    [MethodImpl(Inline)]
    private static Vector3Wide<TWidth> SidesOf<TWidth>(Wide<float, TWidth>* row, in Vector3Wide<TWidth> ray)
        where TWidth : unmanaged =>
        new(Vector(row + Sides).Dot(ray), Vector(row + Sides + 3).Dot(ray), Vector(row + Sides + 6).Dot(ray));

    [MethodImpl(Inline)]
    private static Vector3Wide<TWidth> Mixed<TWidth>(
        Wide<float, TWidth>* first, int step, in Vector3Wide<TWidth> weights)
        where TWidth : unmanaged =>
        Vector(first).MulAdd(weights.X, Vector(first + step).MulAdd(weights.Y, Vector(first + 2 * step) * weights.Z));

    /// <summary>
    /// See <see cref="Reflections.BackFaces"/>. Seen from behind, the fragment's normal points inwards.
    /// </summary>
    [MethodImpl(Kernel)]
    private static void Encode<TWidth>(Vector4 range, ref Fragment<TWidth> f)
        where TWidth : unmanaged
    {
        Wide<float, TWidth> scale = -Reflections.BackFaces.NormalScale / (1 - f.Normal.Z).Max(0.1f);
        f.Color = new(
            f.Normal.X.MulAdd(scale, 0.5f), f.Normal.Y.MulAdd(scale, 0.5f), (f.Ray.Z * f.Distance - range.X) * range.Y);
    }

    [MethodImpl(Kernel)]
    private static void MeasureCurving<TWidth>(
        Wide<float, TWidth>* row, in PixelRays<TWidth> rays, in Vector3Wide<TWidth> weights,
        in Wide<float, TWidth> overSum, out Wide<float, TWidth> curving)
        where TWidth : unmanaged
    {
        Wide<float, TWidth> most = default;
        for (int axis = 0; axis < 2; axis++)
        {
            Vector3Wide<TWidth> step = SidesOf(row, axis == 0 ? rays.ByX : rays.ByY);
            Vector3Wide<TWidth> change = Mixed(row + Normals, 3, weights.MulAdd(-(step.X + step.Y + step.Z), step));
            most = most.Max(change.Dot(change));
        }

        // A triangle seen edge on would give any number at all.
        curving = (most.Sqrt() * overSum).Min(0.5f);
    }

    [MethodImpl(Kernel)]
    private static void Tint<TWidth>(
        Wide<float, TWidth>* colors, in Vector3Wide<TWidth> weights, ref Fragment<TWidth> f)
        where TWidth : unmanaged
    {
        Vector3Wide<TWidth> tint = Mixed(colors, 4, weights);
        f.Color *= new Vector3Wide<TWidth>(tint.X.Clamp(0, 1), tint.Y.Clamp(0, 1), tint.Z.Clamp(0, 1));
        f.Opacity *= weights.Dot(new(colors[3], colors[7], colors[11])).Clamp(0, 1);
    }

    [MethodImpl(Kernel)]
    private static void Locate<TWidth>(
        Wide<float, TWidth>* row, Wide<float, TWidth>* uv, in PixelRays<TWidth> rays, in Vector3Wide<TWidth> weights,
        in Wide<float, TWidth> overSum, out TexturePoint<TWidth> at)
        where TWidth : unmanaged
    {
        Vector3Wide<TWidth> u = new(uv[0], uv[2], uv[4]), v = new(uv[1], uv[3], uv[5]);
        (at.U, at.V) = (u.Dot(weights), v.Dot(weights));
        Vector3Wide<TWidth> toU = (u - new Vector3Wide<TWidth>(at.U, at.U, at.U)) * overSum;
        Vector3Wide<TWidth> toV = (v - new Vector3Wide<TWidth>(at.V, at.V, at.V)) * overSum;
        Vector3Wide<TWidth> byX = SidesOf(row, rays.ByX), byY = SidesOf(row, rays.ByY);
        (at.UByX, at.VByX, at.UByY, at.VByY) = (toU.Dot(byX), toV.Dot(byX), toU.Dot(byY), toV.Dot(byY));
    }

    [MethodImpl(Kernel)]
    [SkipLocalsInit]
    private static void ApplyMaps<TWidth>(
        Surface surface, Wide<float, TWidth>* row, ReadOnlySpan<TexturePoint<TWidth>> at, in Wide<float, TWidth> lanes,
        ref Fragment<TWidth> f)
        where TWidth : unmanaged
    {
        Texel<TWidth> texel;
        if (surface.ColorMap is { } color)
        {
            Sample(color, at, lanes, out texel);
            f.Color *= texel.Color;
            f.Opacity *= texel.Opacity;
        }

        if (surface.MetalRoughMap is { } metalRough)
        {
            Sample(metalRough, at, lanes, out texel);
            if (surface.IsGlossy)
                (f.Roughness, f.Reflectance) =
                    (1 - (1 - f.Roughness) * texel.Opacity, f.Reflectance * texel.Color * texel.Color);
            else
                (f.Roughness, f.Metallic) = (f.Roughness * texel.Color.Y, f.Metallic * texel.Color.Z);
        }

        if (surface.OcclusionMap is { } occlusion)
        {
            Sample(occlusion, at, lanes, out texel);
            f.Occlusion = texel.Color.X;
        }

        if (surface.EmissiveMap is { } emissive)
        {
            Sample(emissive, at, lanes, out texel);
            f.Emissive *= texel.Color;
        }

        if (surface.NormalMap is { } normal)
        {
            Sample(normal, at, lanes, out texel);
            Bend(row + Tangents, texel.Color.MulAdd(2, -Vector3.One), surface.NormalScale, ref f.Normal);
        }
    }

    [MethodImpl(Kernel)]
    [SkipLocalsInit]
    private static void Sample<TWidth>(
        TextureMap map, ReadOnlySpan<TexturePoint<TWidth>> sets, in Wide<float, TWidth> lanes, out Texel<TWidth> texel)
        where TWidth : unmanaged
    {
        ref readonly TexturePoint<TWidth> at = ref sets[map.OnSecondSet ? ^1 : 0];
        if (map.Placing is not { } m)
        {
            TextureSampler.Sample(map, at, lanes, out texel);
            return;
        }

        TexturePoint<TWidth> own;
        (own.U, own.V) = (at.U.MulAdd(m.M11, at.V.MulAdd(m.M21, m.M31)), at.U.MulAdd(m.M12, at.V.MulAdd(m.M22, m.M32)));
        (own.UByX, own.VByX) = (at.UByX.MulAdd(m.M11, at.VByX * m.M21), at.UByX.MulAdd(m.M12, at.VByX * m.M22));
        (own.UByY, own.VByY) = (at.UByY.MulAdd(m.M11, at.VByY * m.M21), at.UByY.MulAdd(m.M12, at.VByY * m.M22));
        TextureSampler.Sample(map, own, lanes, out texel);
    }

    [MethodImpl(Kernel)]
    private static void Bend<TWidth>(
        Wide<float, TWidth>* tangents, in Vector3Wide<TWidth> bump, float scale, ref Vector3Wide<TWidth> normal)
        where TWidth : unmanaged
    {
        Vector3Wide<TWidth> sideways = Vector(tangents).MulAdd(bump.X, Vector(tangents + 3) * bump.Y) * scale;
        normal = normal.MulAdd(bump.Z - sideways.Dot(normal), sideways).Normalized();
    }
}
