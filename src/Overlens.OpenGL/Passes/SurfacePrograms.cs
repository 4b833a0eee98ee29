using System.Numerics;
using Overlens.OpenGL.Objects;
using Overlens.OpenGL.Views;
using Overlens.Rendering;
using Overlens.Rendering.Reflections;
using Overlens.Rendering.Shadows;
using Overlens.Rendering.Software;
using Overlens.Scenes;
using Overlens.Styles;

namespace Overlens.OpenGL.Passes;

/// <summary>Each is a macro in the surface shaders, in capitals.</summary>
[Flags]
internal enum Features
{
    Lit = 1 << 0,
    Phantom = 1 << 1,
    Masked = 1 << 2,
    Blended = 1 << 3,
    VertexColors = 1 << 4,
    ColorMap = 1 << 5,
    MetalRoughMap = 1 << 6,
    NormalMap = 1 << 7,
    OcclusionMap = 1 << 8,
    EmissiveMap = 1 << 9,

    /// <summary>The view's texels are not the frame's pixels.</summary>
    Warped = 1 << 10,

    /// <summary>Each texel is shaded as at the centre of its pixel.</summary>
    Snapped = 1 << 11,
    Toon = 1 << 12,
    Gooch = 1 << 13,

    /// <summary>It has a cube to look its surroundings up in.</summary>
    Surrounded = 1 << 14,
    Mirror = 1 << 15,
    Glass = 1 << 16,

    /// <summary>Glass with back faces.</summary>
    Solid = 1 << 17,

    /// <summary>It shows the frame: glass through itself, and anything else as the mirrored ground.</summary>
    Backdrop = 1 << 18,

    /// <summary>It mirrors other virtual things.</summary>
    Others = 1 << 19,

    /// <summary>It has a shadow map.</summary>
    Shaded = 1 << 20,

    /// <summary>Real things may hide it.</summary>
    Hidden = 1 << 21,
    PartlyGlass = 1 << 22,
}

/// <summary>
/// A program for each combination of features that is drawn, and the setting of a draw's material and light.
/// </summary>
internal sealed class SurfacePrograms(GlDriver gl, int maxSide) : IDisposable
{
    public const int GridUnit = 6;

    private const Features Varying = Features.Lit | Features.VertexColors | Features.ColorMap | Features.Hidden;

    private readonly Dictionary<Features, ShaderProgram> _programs = [];
    private readonly Cache<Texture, TextureCopy> _textures = new(texture => new(gl, texture, maxSide));
    private readonly uint[] _samplers = new uint[18];

    public void Age() => _textures.Age();

    /// <summary>Readies a draw's program with all but the view's uniforms.</summary>
    public ShaderProgram Use(in Draw draw, Features ofView)
    {
        Features features = FeaturesOf(draw);
        features |= (features & Varying) != 0 ? ofView : 0;
        if (!_programs.TryGetValue(features, out ShaderProgram? program))
            program = _programs[features] = Compile(features);

        Surface surface = draw.Surface;
        program.Use();
        program.Set("cameraFromMesh", draw.CameraFromMesh);
        program.Set("baseColor", surface.Color);
        program.Set("cutoff", surface.Cutoff);
        SetPlacings(program, draw);
        Bind("colorMap", 1, Features.ColorMap, surface.ColorMap);
        Bind("realDepth", 12, Features.Hidden, draw.Real?.Map);
        if ((draw.Real?.Lens ?? draw.Optics?.Backdrop?.Lens) is { } lens)
        {
            Bind("lensTable", 9, Features.Hidden | Features.Backdrop, lens.Map);
            program.Set("decoding", new Vector4(LensTable.Decoding, lens.Scale));
        }

        if ((features & Features.Lit) == 0)
            return program;

        program.Set("normalMatrix", draw.NormalMatrix);
        program.Set("emissive", surface.Emissive);
        program.Set("metallic", surface.Metallic);
        program.Set("roughness", surface.Roughness);
        program.Set("reflectance", surface.Reflectance);
        program.Set("glossy", surface.IsGlossy ? 1 : 0);
        program.Set("sheen", surface.Sheen);
        program.Set("coat", surface.Coat);
        program.Set("transmission", surface.Transmission);
        program.Set("normalScale", surface.NormalScale);
        Bind("metalRoughMap", 2, Features.MetalRoughMap, surface.MetalRoughMap);
        Bind("normalMap", 3, Features.NormalMap, surface.NormalMap);
        Bind("occlusionMap", 4, Features.OcclusionMap, surface.OcclusionMap);
        Bind("emissiveMap", 5, Features.EmissiveMap, surface.EmissiveMap);
        SetLight(program, draw.Stage);
        Bind("shadowMap", 11, Features.Shaded, draw.Shade?.Map);
        if (draw.Shade is { } shade)
            SetShade(program, shade, draw.Stage.Shadow);
        if (draw.Paint is { } paint)
            program.Set("ramp", paint.Describe(stackalloc Vector4[Paint.MaxParameters]));
        if (draw.Optics is { } optics)
        {
            OpticsUniforms.Set(program, draw);
            Bind("cube", 7, Features.Surrounded, optics.Cube.Map);
            Bind("backs", 8, Features.Solid, draw.Backs?.Map);
            Bind("others", 8, Features.Others, optics.Others);
            Bind("backdrop", 10, Features.Backdrop, optics.Backdrop?.Picture);
        }

        return program;

        void Bind(string name, int unit, Features feature, TextureMap? map)
        {
            if ((features & feature) != 0)
                program.Set(name, unit, _textures[map!.Texture].Current(), SamplerFor(map));
        }
    }

    public void Dispose()
    {
        foreach (ShaderProgram program in _programs.Values)
            program.Dispose();
        _textures.Dispose();
        gl.DeleteSamplers(_samplers);
    }

    private static Features FeaturesOf(in Draw draw)
    {
        Surface s = draw.Surface;
        bool lit = s.Kind is not (SurfaceKind.Unlit or SurfaceKind.Phantom) || draw.Shade is not null;
        bool glass = s.Kind == SurfaceKind.Glass;
        bool mapped = draw.Mesh.TexCoords is not null;
        if (s.Kind == SurfaceKind.Phantom && s.Alpha != AlphaMode.Mask && !lit)
            return Features.Phantom;
        return If(lit, Features.Lit) | If(s.Kind == SurfaceKind.Phantom, Features.Phantom)
            | If(s.Alpha == AlphaMode.Mask, Features.Masked) | If(s.Alpha == AlphaMode.Blend, Features.Blended)
            | If(draw.Mesh.Colors is not null, Features.VertexColors)
            | If(mapped && s.ColorMap is not null, Features.ColorMap)
            | If(lit, If(draw.Paint is ToonPaint, Features.Toon) | If(draw.Paint is GoochPaint, Features.Gooch))
            | If(draw.Optics is not null, Features.Surrounded) | If(s.Kind == SurfaceKind.Mirror, Features.Mirror)
            | If(glass, Features.Glass | If(draw.Backs?.Map is not null, Features.Solid))
            | If(s.IsPartlyGlass, Features.PartlyGlass)
            | If(glass ? draw.Optics?.Backdrop is not null : draw.Optics?.ShowsGround == true, Features.Backdrop)
            | If(!glass && draw.Optics?.Others is not null, Features.Others)
            | If(draw.Shade is not null, Features.Shaded) | If(draw.Real is not null, Features.Hidden)
            | If(lit && mapped, If(s.MetalRoughMap is not null, Features.MetalRoughMap)
                | If(s.NormalMap is not null, Features.NormalMap)
                | If(s.OcclusionMap is not null, Features.OcclusionMap)
                | If(s.EmissiveMap is not null, Features.EmissiveMap));

        static Features If(bool condition, Features feature) => condition ? feature : 0;
    }

    private static void SetPlacings(ShaderProgram program, in Draw draw)
    {
        ReadOnlySpan<TextureMap?> maps =
            [draw.Surface.ColorMap, draw.Surface.MetalRoughMap, draw.Surface.OcclusionMap, draw.Surface.EmissiveMap];
        Span<Vector4> rows = stackalloc Vector4[2 * maps.Length];
        for (int i = 0; i < maps.Length; i++)
        {
            Matrix3x2 m = maps[i]?.Placing ?? Matrix3x2.Identity;
            float set = maps[i]?.OnSecondSet == true && draw.Mesh.SecondTexCoords is not null ? 1 : 0;
            (rows[2 * i], rows[2 * i + 1]) = (new(m.M11, m.M21, m.M31, set), new(m.M12, m.M22, m.M32, 0));
        }

        program.Set("placings", rows);
    }

    private static void SetLight(ShaderProgram program, Stage stage)
    {
        Span<Vector4> lights = stackalloc Vector4[2 * stage.Lights.Length];
        for (int i = 0; i < stage.Lights.Length; i++)
            (lights[2 * i], lights[2 * i + 1]) = (stage.Lights[i].Place, new(stage.Lights[i].Power, 0));
        program.Set("lights", lights);
        program.Set("lightCount", stage.Lights.Length);
        program.Set("up", stage.Up);
        program.Set("sky", stage.Sky);
        program.Set("ground", stage.Ground);
        program.Set("white", stage.Tone.White);
        program.Set("black", new Vector4(stage.Tone.Black, stage.Tone.Knee));
    }

    private static void SetShade(ShaderProgram program, ShadowMap shade, float darkness)
    {
        program.Set("shadowFromCamera", Matrix4x4.Transpose(shade.Planes));
        program.Set("alongColumns", shade.AlongColumns);
        program.Set("alongRows", shade.AlongRows);
        program.Set("shadowRim", new Vector3(shade.Last, darkness));
        program.Set("shadowScale", new Vector4(shade.Bottom, shade.Range, shade.Spread, shade.Contact));
        program.Set("taps", Blockers.Taps);
    }

    private ShaderProgram Compile(Features features) =>
        new(gl, "surface.vertex",
            ["pixel", "lens", "lighting", "blockers", "ramps", "mirrors", "glass", "surface.fragment"],
        [
            $"MAX_LIGHTS {Stage.MaxLights}", $"GRID_CELLS {Face.Cells}", $"MAX_RAMP {Paint.MaxParameters}", "RAMP ramp",
            FormattableString.Invariant($"NORMAL_SCALE {BackFaces.NormalScale}"), $"TAPS {Blockers.Taps.Length}",
            .. Enum.GetValues<Features>().Where(one => features.HasFlag(one))
                .Select(one => one.ToString().ToUpperInvariant()),
        ]);

    private uint SamplerFor(TextureMap map)
    {
        ref uint sampler = ref _samplers[(map.Blocky ? 9 : 0) + 3 * (int)map.WrapU + (int)map.WrapV];
        if (sampler == 0)
        {
            sampler = gl.GenSampler();
            gl.SamplerParameter(sampler, GLEnum.TextureMinFilter, (int)GLEnum.LinearMipmapLinear);
            gl.SamplerParameter(sampler, GLEnum.TextureMagFilter, (int)(map.Blocky ? GLEnum.Nearest : GLEnum.Linear));
            gl.SamplerParameter(sampler, GLEnum.TextureWrapS, Mode(map.WrapU));
            gl.SamplerParameter(sampler, GLEnum.TextureWrapT, Mode(map.WrapV));
        }

        return sampler;

        static int Mode(Wrap wrap) =>
            (int)(wrap == Wrap.Repeat ? GLEnum.Repeat : wrap == Wrap.Clamp ? GLEnum.ClampToEdge
                : GLEnum.MirroredRepeat);
    }
}
