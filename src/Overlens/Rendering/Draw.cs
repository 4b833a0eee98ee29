using System.Numerics;
using Overlens.Rendering.Reflections;
using Overlens.Rendering.Shadows;
using Overlens.Scenes;
using Overlens.Styles;

namespace Overlens.Rendering;

/// <summary>Which triangles are drawn, by whether their corners run anticlockwise in the picture.</summary>
[Flags]
internal enum Faces
{
    Anticlockwise = 1,
    Clockwise = 2,
    Both = Anticlockwise | Clockwise,
}

/// <summary>One mesh in one place.</summary>
/// <param name="Mesh">The triangles.</param>
/// <param name="Surface">Their look.</param>
/// <param name="Stage">Their light.</param>
/// <param name="CameraFromMesh">Where they are.</param>
/// <param name="NormalMatrix">Turns their normals, which are then to be reversed on triangles seen from behind.</param>
/// <param name="Front">Which way round the front of a triangle is: a mirroring transform swaps it.</param>
/// <param name="Faces">Which are drawn.</param>
internal readonly record struct Draw(
    Mesh Mesh, Surface Surface, Stage Stage, Matrix4x4 CameraFromMesh, Matrix4x4 NormalMatrix, Faces Front, Faces Faces)
{
    /// <summary>For a lit surface, the ramp that takes the light's place: its own, or the style's.</summary>
    public Paint? Paint { get; init; }

    /// <summary>What is around it, if it shows that.</summary>
    public Optics? Optics { get; init; }

    /// <summary>Its back faces, if it is glass.</summary>
    public BackFaces? Backs { get; init; }

    /// <summary>The object that it is part of; null for a shadow or an outline.</summary>
    public DrawnObject? Owner { get; init; }

    /// <summary>The shade that falls on it, if any can.</summary>
    public ShadowMap? Shade { get; init; }

    /// <summary>The real things that may hide it.</summary>
    public RealDepth? Real { get; init; }

    /// <summary>Whether it keeps its colours and its sharpness whatever the camera does.</summary>
    public bool IsExact { get; init; }

    public bool IsBlended => Surface.Alpha == AlphaMode.Blend && Surface.Kind != SurfaceKind.Phantom;

    /// <summary>Null if there is nothing to draw.</summary>
    public static Draw? Of(Stage stage, Mesh mesh, Surface surface, in Matrix4x4 cameraFromMesh)
    {
        if (!Matrix4x4.Invert(cameraFromMesh, out Matrix4x4 meshFromCamera) || mesh.Indices.Length == 0)
            return null;
        Vector3 eye = meshFromCamera.Translation;
        bool hidesItsBack = mesh.IsClosed && surface.Alpha == AlphaMode.Opaque
            && Vector3.Clamp(eye, mesh.Low, mesh.High) != eye;
        Faces front = cameraFromMesh.GetDeterminant() > 0 ? Faces.Anticlockwise : Faces.Clockwise;
        return new(
            mesh, surface, stage, cameraFromMesh, Matrix4x4.Transpose(meshFromCamera), front,
            surface.DoubleSided && !hidesItsBack ? Faces.Both : front);
    }
}
