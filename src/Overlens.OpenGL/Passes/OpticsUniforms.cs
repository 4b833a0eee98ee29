using System.Numerics;
using Overlens.OpenGL.Objects;
using Overlens.Rendering;
using Overlens.Rendering.Reflections;
using Overlens.Scenes;

namespace Overlens.OpenGL.Passes;

/// <summary>The numbers that <c>mirrors.glsl</c> and <c>glass.glsl</c> take.</summary>
internal static class OpticsUniforms
{
    public static void Set(ShaderProgram program, in Draw draw)
    {
        (Optics optics, Surface surface) = (draw.Optics!, draw.Surface);
        program.Set("cubeFromCamera", optics.CubeFromCamera);
        program.Set("cubeMean", optics.Cube.Mean);
        program.Set(
            "cubeLevels",
            new Vector4(optics.Cube.Finest, optics.Cube.Coarsest, optics.Cube.TexelAngle, optics.Fold is null ? 0 : 1));
        program.Set("cubeGain", optics.Gain);
        program.Set("othersView", new Vector4(optics.Center, optics.OthersReach));
        program.Set("groundPoint", draw.Stage.CameraFromGround?.W ?? default);
        if (optics.Backdrop is { } backdrop)
        {
            program.Set("litCircle", new Vector3(backdrop.Area.Center, backdrop.Area.Radius));
            program.Set("backdropView", new Vector2((float)backdrop.Lens.Lens.Intrinsics.Fx, backdrop.IsClear ? 1 : 0));
        }

        if (draw.Backs is not { } backs)
            return;
        program.Set("glass", new Vector4(surface.Ior, surface.Dispersion, surface.Fresnel ? 1 : 0, backs.Radius));
        program.Set("bending", surface.Bending);
        program.Set("backsFromCamera", backs.OwnFromCamera);
        program.Set("backsView", new Vector4(backs.Scale, backs.Near, backs.Depth));
    }
}
