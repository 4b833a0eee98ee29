using System.Runtime.CompilerServices;
using static Overlens.Formats.Models.CornerTable;

namespace Overlens.Formats.Models;

/// <summary>
/// Turns an attribute's corrections into its whole values, by guessing each from those before it as Draco does.
/// </summary>
/// <param name="values">The corrections, which are replaced.</param>
/// <param name="width">How many make an entry.</param>
/// <param name="order">The entries' places on the mesh; null if it has no connectivity.</param>
/// <param name="positions">For each corner, its whole position; null if that is not known yet.</param>
internal sealed class Prediction(int[] values, int width, VertexOrder? order, Func<int, Prediction.Whole>? positions)
{
    public const int None = -2;

    private const int Difference = 0, Parallelogram = 1, Parallelograms = 4, Texture = 5, Normal = 6;
    private const int Wrapped = 1, Folded = 3, MostParallelograms = 4;

    /// <summary>Reads what the method and its transform need from after the corrections.</summary>
    public void Undo(ByteCursor source, int method, int transform)
    {
        method = order is null && method != None ? Difference : method;
        if (transform == Folded && width == 2 && method is Difference or Normal)
        {
            UndoDirections(source, method == Normal);
            return;
        }

        foreach (ref int value in values.AsSpan())
            value = value >>> 1 ^ -(value & 1);
        if (method == None)
            return;
        if (transform != Wrapped || method is not (Difference or Parallelogram or Parallelograms or Texture))
            throw new InvalidDataException("its Draco data has a prediction from before version 1.0");
        Flags?[] creases = [.. Enumerable.Range(0, method == Parallelograms ? MostParallelograms : 0)
            .Select(_ => source.Varint() > 0 ? new Flags(source) : null)];
        UndoValues(source, method, creases, method == Texture ? ReadSides(source) : []);
    }

    private Stack<bool> ReadSides(ByteCursor source)
    {
        (int count, var changes, var sides) = (source.Int32(), new Flags(source), new Stack<bool>());
        ByteCursor.Require(width == 2 && positions is not null && count <= values.Length);
        for (bool side = true; sides.Count < count;)
            sides.Push(side = side == changes.Next());
        return sides;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void UndoValues(ByteCursor source, int method, Flags?[] creases, Stack<bool> sides)
    {
        (int least, int most) = (source.Int32(), source.Int32());
        ByteCursor.Require(least <= most);
        Span<int> guess = stackalloc int[width];
        for (int entry = 0, at = 0; at < values.Length; entry++, at += width)
        {
            guess.Clear();
            bool guessed = entry == 0 || method switch
            {
                Parallelogram => AddParallelogram(order!.Corners[entry], entry, guess),
                Parallelograms => MeanOfParallelograms(entry, creases, guess),
                Texture => FollowShape(entry, sides, guess),
                _ => false,
            };
            for (int i = 0; i < width; i++)
            {
                int value = Math.Clamp(guessed ? guess[i] : values[at - width + i], least, most) + values[at + i];
                values[at + i] =
                    value > most ? value - (most - least + 1) : value < least ? value + most - least + 1 : value;
            }
        }
    }

    /// <summary>
    /// If the triangle across from a corner is known, adds the point that makes a parallelogram of it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool AddParallelogram(int corner, int entry, Span<int> sum)
    {
        if (order!.Table.Opposites[corner] is not (>= 0 and var across))
            return false;
        (int far, int a, int b) = (order.EntryAt(across), order.EntryAt(Next(across)), order.EntryAt(Previous(across)));
        if (Math.Max(far, Math.Max(a, b)) >= entry)
            return false;
        for (int i = 0; i < sum.Length; i++)
            sum[i] += values[a * width + i] + values[b * width + i] - values[far * width + i];
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool MeanOfParallelograms(int entry, Flags?[] creases, Span<int> guess)
    {
        Span<int> corners = stackalloc int[MostParallelograms];
        (int first, int count, int used, bool rightwards) = (order!.Corners[entry], 0, 0, false);
        for (int corner = first; corner >= 0
            && count < corners.Length; corner = order.Table.Around(first, corner, ref rightwards))
        {
            if (AddParallelogram(corner, entry, []))
                corners[count++] = corner;
        }

        foreach (int corner in corners[..count])
        {
            ByteCursor.Require(creases[count - 1] is not null);
            used += !creases[count - 1]!.Next() && AddParallelogram(corner, entry, guess) ? 1 : 0;
        }

        foreach (ref int part in guess)
            part /= Math.Max(used, 1);
        return used > 0;
    }

    /// <summary>Gives a triangle the shape in the texture that it has in space, on the side that a flag says.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool FollowShape(int entry, Stack<bool> sides, Span<int> guess)
    {
        int corner = order!.Corners[entry], from = order.EntryAt(Next(corner)), to = order.EntryAt(Previous(corner));
        if (from >= entry)
            return false;
        (long u, long v) = (guess[0], guess[1]) = (values[2 * from], values[2 * from + 1]);
        (long du, long dv) = to < entry ? (values[2 * to] - u, values[2 * to + 1] - v) : default;
        if ((du | dv) == 0)
            return true;
        Whole start =
            positions!(Next(corner)), side = positions(Previous(corner)) - start, tip = positions(corner) - start;
        (long length, long along) = (side.Dot(side), side.Dot(tip));
        if (length == 0)
            return true;
        Whole off = tip - new Whole(side.X * along / length, side.Y * along / length, side.Z * along / length);
        long away = Root((ulong)off.Dot(off) * (ulong)length) * (sides.Pop() ? 1 : -1);
        guess[0] = (int)((u * length + du * along + dv * away) / length);
        guess[1] = (int)((v * length + dv * along - du * away) / length);
        return true;

        static long Root(ulong square)
        {
            ulong root = Math.Min((ulong)Math.Sqrt(square), uint.MaxValue - 1);
            return (long)(root * root > square ? root - 1 : (root + 1) * (root + 1) <= square ? root + 1 : root);
        }
    }

    /// <summary>Leaves points of an <see cref="Octahedron"/>, counted from its corner.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void UndoDirections(ByteCursor source, bool fromFaces)
    {
        (int most, _) = (source.Int32(), source.Int32());
        ByteCursor.Require(most is >= 3 and < 1 << 30 && (!fromFaces || positions is not null));
        int half = (1 << int.Log2(most)) - 1;
        (var octahedron, Flags? flips, (int S, int T) last) =
            (new Octahedron(half), fromFaces ? new(source) : null, (-half, -half));
        for (int at = 0; at < values.Length; at += 2)
        {
            if (flips is not null && AreaNormal(order!.Corners[at / 2]) is var normal)
                last = octahedron.Fold(normal.X, normal.Y, normal.Z, flips.Next());
            last = octahedron.Correct(last, values[at], values[at + 1]);
            (values[at], values[at + 1]) = (last.S + half, last.T + half);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Whole AreaNormal(int first)
    {
        (Whole middle, Whole sum, bool rightwards) = (positions!(first), default, false);
        for (int corner = first; corner >= 0; corner = order!.Table.Around(first, corner, ref rightwards))
        {
            (Whole a, Whole b) = (positions(Next(corner)) - middle, positions(Previous(corner)) - middle);
            sum = new(sum.X + a.Y * b.Z - a.Z * b.Y, sum.Y + a.Z * b.X - a.X * b.Z, sum.Z + a.X * b.Y - a.Y * b.X);
        }

        long excess = Math.Max(Math.Abs(sum.X) + Math.Abs(sum.Y) + Math.Abs(sum.Z) >> 29, 1);
        return new(sum.X / excess, sum.Y / excess, sum.Z / excess);
    }

    /// <summary>A quantized position. Guesses must come out the same to the last bit everywhere.</summary>
    internal readonly record struct Whole(long X, long Y, long Z)
    {
        public static Whole operator -(Whole a, Whole b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

        public long Dot(Whole other) => X * other.X + Y * other.Y + Z * other.Z;
    }
}
