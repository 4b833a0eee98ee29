using System.Numerics;
using Overlens.Imaging;
using Overlens.OpenGL.Objects;

namespace Overlens.OpenGL.Passes;

/// <summary>What the programs that include <c>video.glsl</c> need.</summary>
internal static class VideoShaders
{
    private static readonly string[] PlaneNames = ["plane0", "plane1", "plane2"];

    public static string[] Macros(PixelFormat format) =>
        [format.ToString().ToUpperInvariant(),
            $"CHROMA ivec2({(format.IsYuv && format != PixelFormat.I444 ? 2 : 1)}, {(format.PairsRows ? 2 : 1)})"];

    /// <summary>A colour transform for channels from 0 to 1.</summary>
    public static Matrix4x4 Matrix(in ColorTransform colors) => Matrix4x4.Create(
        new(colors.Matrix.X.ToSingle(), 0), new(colors.Matrix.Y.ToSingle(), 0), new(colors.Matrix.Z.ToSingle(), 0),
        new(colors.Offset.ToSingle() / 255, 1));

    public static void Bind(ShaderProgram program, PixelFormat format, Transfer transfer)
    {
        for (int i = 0; i < format.PlaneCount; i++)
            program.Set(PlaneNames[i], 2 + i, transfer.Plane(i));
    }
}
