using System.Numerics;

namespace Overlens.Tests.Rendering;

/// <summary>What the suites that draw in the <see cref="Studio"/> have in common.</summary>
public abstract class StudioTests
{
    public static TheoryData<string> Lenses => [.. Studio.Lenses.Keys];

    protected static Vector3 Red => new(255, 0, 0);

    protected static Vector3 Green => new(0, 255, 0);

    protected static Vector3 Blue => new(0, 0, 255);

    /// <summary>The points of the ground's unit square in the middle of its left and right half.</summary>
    protected static Vector3 Left => new(-0.25f, 0, 0);

    protected static Vector3 Right => new(0.25f, 0, 0);

    protected static void Near(Vector3 expected, Vector3 found, float levels = 2) =>
        Assert.True(
            Vector3.Max(Vector3.Abs(expected - found), new(levels)) == new Vector3(levels),
            $"Expected {expected}, found {found}.");

    protected static Matrix4x4 Placed(float size, float x, float y, float z) =>
        Matrix4x4.CreateScale(size) * Matrix4x4.CreateTranslation(x, y, z);
}
