using Overlens.Geometry;

namespace Overlens.Tracking.Squares.Fitting;

/// <summary>
/// How a print, as seen, departs from the flat and ideal one; by default, not at all. Lengths are shares of its side.
/// The bend is a polynomial shift of the square's coordinates that is zero at the corners, so it stands for curled
/// paper, a rolling shutter and a wrong lens alike, and the view stays that of the four corners.
/// </summary>
internal struct PrintShape
{
    /// <summary>The bend's highest degree, which follows a wave and a half across the marker.</summary>
    public const int MaxDegree = 6;

    /// <summary>The number of the bend's terms along each axis, up to <see cref="MaxDegree"/>.</summary>
    public const int MaxTerms = (MaxDegree + 1) * (MaxDegree + 2) / 2 - 4;

    /// <summary>
    /// Indices in <see cref="Offsets"/>: what all four sides share, and the first slant; and their count.
    /// </summary>
    public const int AllSides = 4, Slants = 5, OffsetCount = 9;

    /// <summary>
    /// How far the top, right, bottom and left of the outline lie outside the square; then all four; then how much
    /// farther each does at its end of higher u or v than at its middle, as after a crooked cut.
    /// </summary>
    public InlineArray9<float> Offsets;

    /// <summary>For each term, its shift along u and along v.</summary>
    public Coefficients Bend;

    /// <summary>The bend's degree, or 0 if it is flat.</summary>
    public int Degree;

    /// <summary>Pixels by which exposure and gamma spread white into black, across u and across v.</summary>
    public (float U, float V) Bloom;

    /// <summary>Whether it is flat and its outline is the square.</summary>
    public readonly bool IsIdeal => Degree == 0 && !HasOffsets;

    public readonly bool HasOffsets => ((ReadOnlySpan<float>)Offsets).ContainsAnyExcept(0);

    /// <summary>By how much the middles of the four sides bulge outwards, on average.</summary>
    public readonly double Swelling => (Bent(1, 0.5).X - Bent(0, 0.5).X + Bent(0.5, 1).Y - Bent(0.5, 0).Y - 2) / 4;

    /// <summary>Each term's powers of u and v, by rising degree.</summary>
    public static (int U, int V)[] Powers { get; } =
    [
        .. from degree in Enumerable.Range(2, MaxDegree - 1)
           from v in Enumerable.Range(0, degree + 1)
           where degree - v > 1 || v > 1
           select (degree - v, v),
    ];

    /// <summary>The number of terms up to a degree.</summary>
    public static int Terms(int degree) => degree < 2 ? 0 : (degree + 1) * (degree + 2) / 2 - 4;

    /// <summary>The shape whose top, right, bottom and left sides bulge outwards by so much at their middles.</summary>
    public static PrintShape Bulging(ReadOnlySpan<float> sides)
    {
        var shape = new PrintShape { Degree = 3 };
        shape.Bend[2 * Term(2, 0) + 1] = (sides[2] - sides[0]) / 2;
        shape.Bend[2 * Term(2, 1) + 1] = (sides[2] + sides[0]) / 2;
        shape.Bend[2 * Term(0, 2)] = (sides[1] - sides[3]) / 2;
        shape.Bend[2 * Term(1, 2)] = (sides[1] + sides[3]) / 2;
        return shape;
    }

    /// <summary>
    /// The factors of the terms at x, which runs from -1 to 1: 1, x, then integrated Legendre polynomials, which are
    /// zero at both ends and about 1 at most.
    /// </summary>
    [MethodImpl(Inline)]
    public static void Factors(float x, Span<float> factors)
    {
        float x2 = x * x, arch = 1 - x2;
        (factors[0], factors[1], factors[2], factors[3]) = (1, x, arch, 2.6f * x * arch);
        factors[4] = (5 * x2 - 1) * arch;
        factors[5] = 1.5f * x * (7 * x2 - 3) * arch;
        factors[6] = ((21 * x2 - 14) * x2 + 1) * arch;
    }

    /// <summary>How far a side of the outline lies outside the square, at a u or v along it.</summary>
    [MethodImpl(Inline)]
    public readonly double Offset(int side, double along = 0.5) =>
        Offsets[side] + Offsets[AllSides] + Offsets[Slants + side] * (2 * along - 1);

    /// <summary>The point of the flat square on which a point of the print is seen.</summary>
    [MethodImpl(Kernel)]
    public readonly Vec2 Bent(double u, double v)
    {
        // Beyond the outline nothing holds the polynomial, so it is not followed there.
        Span<float> byU = stackalloc float[MaxDegree + 1], byV = stackalloc float[MaxDegree + 1];
        Factors(Within(u), byU);
        Factors(Within(v), byV);
        float du = 0, dv = 0;
        ReadOnlySpan<(int U, int V)> powers = Powers.AsSpan(0, Terms(Degree));
        for (int term = 0; term < powers.Length; term++)
        {
            float value = byU[powers[term].U] * byV[powers[term].V];
            (du, dv) = (du + value * Bend[2 * term], dv + value * Bend[2 * term + 1]);
        }

        return new(u + du, v + dv);
    }

    /// <summary>From the square's coordinate to a factor's argument.</summary>
    [MethodImpl(Inline)]
    public static float Within(double u) => float.ClampNative((float)(2 * u - 1), -1.05f, 1.05f);

    /// <inheritdoc cref="SquareView.Turned"/>
    public readonly PrintShape Turned(int turns)
    {
        PrintShape shape = this;
        for (int turn = 0; turn < turns; turn++)
        {
            // A quarter turn is a mirroring in the diagonal, then one of the new v.
            shape = shape.Mirrored();
            (shape.Offsets[0], shape.Offsets[2]) = (shape.Offsets[2], shape.Offsets[0]);
            Span<float> slants = shape.Offsets[Slants..];
            (slants[0], slants[1], slants[2], slants[3]) = (slants[2], -slants[1], slants[0], -slants[3]);
            for (int term = 0; term < Terms(Degree); term++)
                shape.Bend[2 * term + 1 - Powers[term].V % 2] *= -1;
        }

        return shape;
    }

    /// <summary>The same with u and v exchanged.</summary>
    public readonly PrintShape Mirrored()
    {
        PrintShape shape = this;
        shape.Bloom = (Bloom.V, Bloom.U);
        for (int side = 0; side < 4; side++)
            (shape.Offsets[side], shape.Offsets[Slants + side]) = (Offsets[3 - side], Offsets[Slants + 3 - side]);
        for (int term = 0; term < Terms(Degree); term++)
        {
            int other = Term(Powers[term].V, Powers[term].U);
            (shape.Bend[2 * term], shape.Bend[2 * term + 1]) = (Bend[2 * other + 1], Bend[2 * other]);
        }

        return shape;
    }

    private static int Term(int u, int v) => u + v == 2 ? v / 2 : Terms(u + v - 1) + v;

    [InlineArray(2 * MaxTerms)]
    public struct Coefficients
    {
        private float _first;
    }
}
