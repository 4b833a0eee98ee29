using Overlens.Simd;

namespace Overlens.Displays;

/// <summary>
/// Covers each pixel's footprint, the parallelogram between the places of its neighbours, with a grid of bilinear taps.
/// They are taken from the level at which its shorter side is one to two texels long.
/// </summary>
/// <remarks>
/// A row of footprints is three lists of words. The first holds the first tap's column in <see cref="ContentLevels"/>,
/// in 128ths, above 9 bits of gain in 256ths. The second holds its row above 3 bits each for the further taps across
/// and down. The third holds the steps across and down, as four signed bytes in 64ths of a texel.
/// </remarks>
internal static unsafe class Footprints
{
    /// <summary>In texels. Taps that are further apart make a thin line ripple by more than a tenth.</summary>
    public const float TapSpacing = 1.25f;

    /// <summary>Along each side. A longer footprint takes a coarser level.</summary>
    public const int MostTaps = 8;

    /// <summary>
    /// Plans one row, from the places of its own pixels and of those above and below: all u, then all v at <paramref
    /// name="spacing"/>.
    /// </summary>
    [MethodImpl(Kernel)]
    public static void Plan<TWidth>(
        in ContentView view, float* above, float* own, float* below, int spacing, ushort* gains,
        int count, int* plan)
        where TWidth : unmanaged
    {
        (Projection projection, float width, float height, float rows) =
            (view.Projection, view.Width, view.Height, 2 * ContentLevels.RowsFor(view.Height));
        float jump = view.Jump;
        for (nint x = 0; x < count; x += Wide<float, TWidth>.Count)
        {
            Wide<float, TWidth> u = Wide<float, TWidth>.Load(own + x), v = Wide<float, TWidth>.Load(own + spacing + x);

            // Near a panorama's poles its rows are stretched and hold no detail. Taken at full width, they would ask
            // for a coarse level.
            Wide<float, TWidth> squeeze =
                projection == Projection.Panorama ? (v.Min(height - v).Abs() * (MathF.Tau / height)).Min(1) : 1;
            Wide<float, TWidth> across = Side(u, v, own + x - 1, own + x + 1, spacing, squeeze, jump,
                out Wide<float, TWidth> acrossU, out Wide<float, TWidth> acrossV);
            Wide<float, TWidth> down = Side(u, v, above + x, below + x, spacing, squeeze, jump,
                out Wide<float, TWidth> downU, out Wide<float, TWidth> downV);
            Wide<float, TWidth> longer = across.Max(down),
                gain = new Wide<int, TWidth>(Moves<TWidth>.LoadWords((byte*)(gains + x))).ToFloats();
            if (projection is Projection.Flat or Projection.Dome)
                gain *= (Inside(projection, u - width / 2, v - height / 2, width, height) / longer.Clamp(1e-6f,
                    width) + 0.5f).Clamp(0, 1);

            // A float's exponent is the level.
            Wide<int, TWidth> level = (across.Min(down).Max(longer * (2 / (MostTaps * TapSpacing))).Clamp(1,
                1 << ContentLevels.Deepest).As<int>() >> 23) - 127;
            Wide<float, TWidth> scale = ((127 - level) << 23).As<float>();
            Wide<float, TWidth> moreAcross = (across * scale * (1 / TapSpacing)).Min(MostTaps - 1).Floor();
            Wide<float, TWidth> moreDown = (down * scale * (1 / TapSpacing)).Min(MostTaps - 1).Floor();
            u = u.Clamp(0, width).MulAdd(scale * 128, 128 * (ContentLevels.Border - 0.5f) + 0.5f);
            v = (v.Clamp(0, height) - rows).MulAdd(scale,
                level.ToFloats().MulAdd(2 * ContentLevels.Border, rows + ContentLevels.Border - 0.5f))
                .MulAdd(128, 0.5f);
            Wide<int, TWidth> more = (moreAcross.MulAdd(8, moreDown)).Truncate();
            if ((more > 0).MaskBits() != 0)
            {
                Wide<float, TWidth> shareAcross = scale * 64 / (moreAcross + 1);
                Wide<float, TWidth> shareDown = scale * 64 / (moreDown + 1);
                (acrossU, acrossV, downU, downV) =
                    (Step(acrossU, shareAcross), Step(acrossV, shareAcross), Step(downU, shareDown),
                        Step(downV, shareDown));
                u -= acrossU.MulAdd(moreAcross, downU * moreDown);
                v -= acrossV.MulAdd(moreAcross, downV * moreDown);
                ((acrossU.Truncate() & 0xFF) | ((acrossV.Truncate() & 0xFF) << 8) | ((downU.Truncate() & 0xFF) << 16)
                    | (downV.Truncate() << 24))
                    .Store(plan + 2 * count + x);
            }

            ((u.Truncate() << 9) | (gain + 0.5f).Truncate()).Store(plan + x);
            ((v.Truncate() << 6) | more).Store(plan + count + x);
        }
    }

    /// <summary>What a planned row reads of the picture.</summary>
    [MethodImpl(Kernel)]
    public static ContentPart Reach<TWidth>(float* own, int spacing, int count, int* plan)
        where TWidth : unmanaged
    {
        Wide<float, TWidth> left = -ContentPlaces.Nowhere, top = left, right = left, bottom = left;
        Wide<int, TWidth> lowest = 0;
        for (nint x = 0; x < count; x += Wide<float, TWidth>.Count)
        {
            Wide<int, TWidth> lit = (Wide<int, TWidth>.Load(plan + x) & 0x1FF) > 0;
            Wide<float, TWidth> u = Wide<float, TWidth>.Load(own + x), v = Wide<float, TWidth>.Load(own + spacing + x),
                counts = lit.As<float>();
            (left, top) = (counts.Select(left.Max(-u), left), counts.Select(top.Max(-v), top));
            (right, bottom) = (counts.Select(right.Max(u), right), counts.Select(bottom.Max(v), bottom));
            lowest = lowest.Max(Wide<int, TWidth>.Load(plan + count + x) & lit);
        }

        return new(
            new(-left.Largest(), -top.Largest()), new(right.Largest(), bottom.Largest()), lowest.Largest() >> 13);
    }

    /// <summary>
    /// The shorter of the steps to both neighbours, which crosses no seam or shadow's edge, and its length; 0 if both
    /// cross a seam.
    /// </summary>
    [MethodImpl(Inline)]
    private static Wide<float, TWidth> Side<TWidth>(
        Wide<float, TWidth> u, Wide<float, TWidth> v, float* before, float* after, int spacing,
        Wide<float, TWidth> squeeze,
            float jump,
        out Wide<float, TWidth> du, out Wide<float, TWidth> dv)
        where TWidth : unmanaged
    {
        Wide<float, TWidth> backU = (u - Wide<float, TWidth>.Load(before)) * squeeze,
            backV = v - Wide<float, TWidth>.Load(before + spacing);
        Wide<float, TWidth> onU = (Wide<float, TWidth>.Load(after) - u) * squeeze;
        Wide<float, TWidth> onV = Wide<float, TWidth>.Load(after + spacing) - v;
        Wide<float, TWidth> back = backU.MulAdd(backU, backV * backV), on = onU.MulAdd(onU, onV * onV);
        Wide<float, TWidth> first = back < on;
        du = first.Select(backU, onU);
        dv = first.Select(backV, onV);
        Wide<float, TWidth> length = back.Min(on).Sqrt();
        return length & (length < jump);
    }

    [MethodImpl(Inline)]
    private static Wide<float, TWidth> Step<TWidth>(Wide<float, TWidth> side, Wide<float, TWidth> share)
        where TWidth : unmanaged => side.MulAdd(share, 0.5f).Floor().Max(-127).Min(127);

    /// <summary>Texels from a place, counted from the middle, to the rim of what the picture shows.</summary>
    [MethodImpl(Inline)]
    private static Wide<float, TWidth> Inside<TWidth>(
        Projection projection, Wide<float, TWidth> u, Wide<float, TWidth> v,
        float width, float height)
        where TWidth : unmanaged => projection == Projection.Dome
        ? Math.Min(width, height) / 2 - u.MulAdd(u, v * v).Sqrt()
        : (width / 2 - u.Abs()).Min(height / 2 - v.Abs());
}
