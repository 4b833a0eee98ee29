using System.Numerics;
using Overlens.Simd;

namespace Overlens.Styles.Filters;

/// <summary>
/// What a filter reads and writes for one row. A row is four runs of 16-bit values from 0 to 255 (red, green, blue,
/// mask), <see cref="Pitch"/> apart, each with its end pixels repeated to both sides.
/// </summary>
internal readonly unsafe struct Rows(
    ushort** input, ushort* output, PlanarPicture? side, float* scratch, int width, int y)
{
    public const int MaxRadius = 32, Mask = 3, SpareRuns = 7;

    public readonly ushort* Output = output;
    public readonly int Width = width, Y = y, Pitch = PitchFor(width);

    /// <summary>The filter's side picture. A reduced one has its few rows, each widened to the full width.</summary>
    public PlanarPicture Side => side!;

    /// <summary>The input row so many below the one being made.</summary>
    public ushort* this[int below] => input[below];

    public static int PitchFor(int width) => ((width + 31) & -32) + 2 * MaxRadius;

    /// <summary>Weights of red, green and blue in brightness.</summary>
    public static Vector3 Luma => new(0.3f, 0.59f, 0.11f);

    /// <summary>One of the spare runs of floats, with as much room to both sides as a row has.</summary>
    public float* Scratch(int index) => scratch + index * Pitch + MaxRadius;

    [MethodImpl(Inline)]
    public static Wide<float, TWidth> Load<TWidth>(ushort* values)
        where TWidth : unmanaged => new Wide<int, TWidth>(Moves<TWidth>.LoadWords((byte*)values)).ToFloats();

    [MethodImpl(Inline)]
    public static void Store<TWidth>(ushort* values, Wide<float, TWidth> value)
        where TWidth : unmanaged =>
        Moves<TWidth>.StoreWords((value + 0.5f).Truncate().Clamp(0, 255).Bits, (byte*)values);

    [MethodImpl(Inline)]
    public Vector3Wide<TWidth> Color<TWidth>(ushort* red)
        where TWidth : unmanaged => new(Load<TWidth>(red), Load<TWidth>(red + Pitch), Load<TWidth>(red + 2 * Pitch));

    /// <summary>Writes pixels of the output, rounded.</summary>
    [MethodImpl(Inline)]
    public void Put<TWidth>(int x, in Vector3Wide<TWidth> color)
        where TWidth : unmanaged
    {
        Store(Output + x, color.X);
        Store(Output + Pitch + x, color.Y);
        Store(Output + 2 * Pitch + x, color.Z);
    }

    /// <summary>Writes a colour with a line over it, and the line's coverage, from 0 to 1, into the mask.</summary>
    [MethodImpl(Inline)]
    public void PutLine<TWidth>(int x, in Vector3Wide<TWidth> ground, Vector3 ink, Wide<float, TWidth> coverage)
        where TWidth : unmanaged
    {
        Put(x, (ink * 255 - ground).MulAdd(coverage, ground));
        Store(Output + Mask * Pitch + x, coverage * 255);
    }
}
