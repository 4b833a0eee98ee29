using System.Numerics;

namespace Overlens.Formats.Models;

/// <summary>The most that a model may hold. Each is far above what can be drawn at a video's rate.</summary>
internal static class ModelLimits
{
    /// <summary>In all of a model's files together, unpacked.</summary>
    public const int Bytes = 512 << 20;

    /// <summary>Each use of a mesh counts.</summary>
    public const int Triangles = 10_000_000;

    /// <summary>In one list. Up to here a float holds an index exactly.</summary>
    public const int Vertices = 1 << 24;

    /// <summary>
    /// Transforms, placed meshes and materials. Each use counts, so a few lines can't grow into billions.
    /// </summary>
    public const int Nodes = 250_000;

    /// <summary>Levels of nodes within nodes. The readers recurse, and this fits the smallest thread's stack.</summary>
    public const int Depth = 256;

    /// <summary>Numbers taken from a glTF's buffers, where many meshes and curves can name the same bytes.</summary>
    public const int Numbers = 200_000_000;

    /// <summary>Tests of a corner against an ear, in cutting up concave faces: a few seconds' worth.</summary>
    public const int EarTests = 400_000_000;

    /// <summary>In one texture, and in all together.</summary>
    public const int TexturePixels = 8192 * 8192, AllTexturePixels = 4 * TexturePixels;

    /// <summary>The square of a difference of two such numbers still fits a float.</summary>
    public const float Magnitude = 1e15f;

    /// <summary>False for NaN too.</summary>
    public static bool IsInRange(double value) => Math.Abs(value) <= Magnitude;

    public static bool IsInRange(Vector4 values) => Vector4.LessThanOrEqualAll(Vector4.Abs(values), new(Magnitude));
}

/// <summary>Counts something towards its limit.</summary>
internal sealed class Allowance(TextFile file, int limit, string what)
{
    private long _used;

    /// <summary>Refuses the file if so many more would be too many.</summary>
    public void Check(long count)
    {
        if (count > limit - _used)
            throw file.Error(
                FormattableString.Invariant($"is past the limit of {limit:N0} {what}. Simplify it in a modeller."));
    }

    public void Spend(long count)
    {
        Check(count);
        _used += count;
    }
}
