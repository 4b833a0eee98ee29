using System.Numerics;
using Overlens.Geometry;

namespace Overlens.Displays;

/// <summary>How directions lie in a picture. display.fragment.glsl knows them by their numbers.</summary>
internal enum Projection
{
    Panorama,
    Dome,
    Flat,

    /// <summary>Square faces: +x, +y and +z in the upper row, and their opposites below.</summary>
    Cube,
}

/// <summary>All that decides which place of a picture a point of the surface shows.</summary>
/// <param name="Projection">How directions lie in the picture.</param>
/// <param name="Width">The picture's width.</param>
/// <param name="Height">The picture's height.</param>
/// <param name="Focal">Texels to a radian in the middle of a dome, a flat picture or a cube's face.</param>
/// <param name="Eye">Where the viewer is.</param>
/// <param name="Turn">Takes directions of the world to the content's.</param>
internal readonly record struct ContentView(
    Projection Projection, int Width, int Height, float Focal, Vector3 Eye, Matrix4x4 Turn)
{
    /// <summary>Neighbouring pixels whose places are this many texels apart lie on two sides of a seam.</summary>
    public float Jump => Projection == Projection.Cube ? 2 * SceneCube.Margin : Width / 2f;

    public static ContentView Of(DisplayContent content, int width, int height, Vec3 eye) => new(
        content.Projection, width, height, (float)FocalOf(content.Projection, content.Degrees, width, height),
        eye.ToSingle(), new Pose(content.ContentFromWorld, default).ToMatrix());

    /// <summary>Texels to a radian in the middle of a picture that shows so many degrees.</summary>
    public static double FocalOf(Projection projection, double degrees, int width, int height)
    {
        double half = double.DegreesToRadians(degrees) / 2;
        return projection switch
        {
            Projection.Dome => Math.Min(width, height) / 2.0 / half,
            Projection.Flat => Math.Max(width, height) / 2.0 / Math.Tan(half),
            Projection.Cube => height / 4.0 - SceneCube.Margin,
            _ => height / Math.PI,
        };
    }
}
