namespace Overlens.Simd;

/// <summary>Functions of float or integer lanes, made from their operations.</summary>
internal static class WideMath
{
    [MethodImpl(Inline)]
    public static Wide<T, TWidth> Clamp<T, TWidth>(this Wide<T, TWidth> a, Wide<T, TWidth> low, Wide<T, TWidth> high)
        where T : unmanaged
        where TWidth : unmanaged => a.Max(low).Min(high);

    /// <summary>Byte <paramref name="index"/> of each lane, the lowest being 0.</summary>
    [MethodImpl(Inline)]
    public static Wide<int, TWidth> Byte<TWidth>(this Wide<int, TWidth> a, int index)
        where TWidth : unmanaged => (a >> (8 * index)) & 0xFF;

    /// <summary>0 up to 0, 1 from 1 on, and smooth between.</summary>
    [MethodImpl(Inline)]
    public static Wide<float, TWidth> Ease<TWidth>(this Wide<float, TWidth> a)
        where TWidth : unmanaged
    {
        a = a.Clamp(0, 1);
        return a * a * a.MulAdd(-2, 3);
    }

    /// <summary>0 at whole numbers, 1 halfway between them, and straight from one to the other.</summary>
    [MethodImpl(Inline)]
    public static Wide<float, TWidth> Zigzag<TWidth>(this Wide<float, TWidth> a)
        where TWidth : unmanaged => (a - (a + 0.5f).Floor()).Abs() * 2;

    /// <summary>
    /// To within 0.05, which will do to choose a level of detail: a float's bits are nearly its logarithm.
    /// </summary>
    [MethodImpl(Inline)]
    public static Wide<float, TWidth> Log2<TWidth>(this Wide<float, TWidth> a)
        where TWidth : unmanaged => a.As<int>().ToFloats().MulAdd(1f / (1 << 23), -126.96f);

    /// <summary>For a from 0 to 1 and small powers, roughly; exact for a = 1 and for the power 1.</summary>
    [MethodImpl(Inline)]
    public static Wide<float, TWidth> Power<TWidth>(this Wide<float, TWidth> a, Wide<float, TWidth> power)
        where TWidth : unmanaged
    {
        // Schlick's rational stand-in is close for the fourth root, which is near 1.
        Wide<float, TWidth> root = a.Sqrt().Sqrt(), part = root / (1 - root).MulAdd(power, root + 1e-9f);
        return part * part * (part * part);
    }

    /// <summary>The angle of the point (x, y), to within 0.0001 radians.</summary>
    [MethodImpl(Inline)]
    public static Wide<float, TWidth> Atan2<TWidth>(this Wide<float, TWidth> y, Wide<float, TWidth> x)
        where TWidth : unmanaged
    {
        Wide<float, TWidth> t = x.Abs().Min(y.Abs()) / x.Abs().Max(y.Abs()).Max(1e-30f), t2 = t * t;
        Wide<float, TWidth> angle =
            t2.MulAdd(t2.MulAdd(t2.MulAdd(t2.MulAdd(0.0208351f, -0.085133f), 0.180141f), -0.3302995f), 0.999866f) * t;
        angle = (y.Abs() > x.Abs()).Select(MathF.PI / 2 - angle, angle);
        return (x < 0).Select(MathF.PI - angle, angle) | (y & -0f);
    }
}
