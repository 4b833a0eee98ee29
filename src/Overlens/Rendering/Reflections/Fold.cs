using System.Numerics;
using Overlens.Rendering.Software;
using Overlens.Scenes;
using Overlens.Simd;

namespace Overlens.Rendering.Reflections;

/// <summary>
/// Folds a frame around an object into a whole surrounding (Ropinski, Wachenfeld and Hinrichs, 2004). With z pointing
/// from the eye through the object, its screen rectangle becomes the face behind it, the band from there halfway to the
/// frame's rim the four side faces. The rings of that fold are rounded and grow smoothly with the angle from z, so
/// there is no kink along a diagonal nor between faces. They would all meet in a point behind the camera, so that side
/// shows the top of the frame, which has most of the room.
/// </summary>
internal readonly struct Fold : IDirectionColors
{
    /// <summary>The rectangle is this much larger than the object, and between these shares of the lit area.</summary>
    private const float Growth = 1.15f, LeastShare = 0.08f, MostShare = 0.7f;

    /// <summary>Values of -z between which the fold gives way to the top of the frame.</summary>
    private const float Beside = 0.1f, Behind = 0.55f;

    private readonly TextureMap _video;

    /// <param name="video">The frame, at any resolution.</param>
    /// <param name="area">Its lit part.</param>
    /// <param name="low">The least corner of the object's box in the frame, which may be outside it.</param>
    /// <param name="high">The greatest.</param>
    public Fold(TextureMap video, in LitArea area, Vector2 low, Vector2 high)
    {
        (_video, Area) = (video, area);
        (OuterCenter, OuterHalf) = ((area.Low + area.High) / 2, (area.High - area.Low) / 2);
        InnerHalf = Vector2.Clamp((high - low) * (Growth / 2), OuterHalf * LeastShare, OuterHalf * MostShare);

        // As far from the middle as keeps every ring inside the next.
        Vector2 room = (OuterHalf - InnerHalf) * 0.9f;
        Vector2 off = Vector2.Clamp(((low + high) / 2 - OuterCenter) / room, -Vector2.One, Vector2.One);
        float reach = area.IsRound ? off.Length() : MathF.Sqrt((off * off).Length());
        InnerCenter = OuterCenter + off * room / Math.Max(reach, 1);
    }

    public LitArea Area { get; }

    /// <summary>A premultiplied panorama of what is really there, as far as that is known.</summary>
    public TextureMap? Seen { get; init; }

    public Matrix4x4 SeenFromCube { get; init; }

    public Vector2 InnerCenter { get; }

    public Vector2 InnerHalf { get; }

    public Vector2 OuterCenter { get; }

    public Vector2 OuterHalf { get; }

    /// <summary>Where unit directions are in the frame, and how many pixels a radian is there.</summary>
    [MethodImpl(Kernel)]
    public void Locate<TWidth>(in Vector3Wide<TWidth> direction, out Vector3Wide<TWidth> placeAndScale)
        where TWidth : unmanaged
    {
        Wide<float, TWidth> sine = direction.X.MulAdd(direction.X, direction.Y * direction.Y).Sqrt().Max(1e-6f);
        Wide<float, TWidth> x = direction.X / sine, y = direction.Y / sine;
        Wide<float, TWidth> turn = sine.Atan2(direction.Z) * (4 / MathF.PI);
        Wide<float, TWidth> squaring = Area.IsRound ? 1 : 1 / (x * x * x * x + y * y * y * y).Sqrt().Sqrt();

        // In eighths of a turn the rectangle is reached at 1, halfway at 3 and the rim at 4. The bend between the first
        // two stretches is rounded off, and the parabola runs through the other three points.
        Wide<float, TWidth> beyond = turn - 1, soft = (beyond + beyond.MulAdd(beyond, 0.04f).Sqrt()) * 0.5f - 0.005f;
        Wide<float, TWidth> inner = (turn - soft).Max(0), outer = soft * soft.MulAdd(1 / 12f, 1 / 12f);
        Wide<float, TWidth> acrossHalf = outer.MulAdd(OuterHalf.X - InnerHalf.X, inner * InnerHalf.X);
        Wide<float, TWidth> downHalf = outer.MulAdd(OuterHalf.Y - InnerHalf.Y, inner * InnerHalf.Y);
        placeAndScale = new(
            (x * squaring).MulAdd(acrossHalf, outer.MulAdd(OuterCenter.X - InnerCenter.X, InnerCenter.X)),
            (y * squaring).MulAdd(downHalf, outer.MulAdd(OuterCenter.Y - InnerCenter.Y, InnerCenter.Y)),
            (acrossHalf + downHalf) * 0.5f / sine);
    }

    [MethodImpl(Kernel)]
    public void Look<TWidth>(in Vector3Wide<TWidth> direction, float spread, out Vector3Wide<TWidth> color)
        where TWidth : unmanaged
    {
        Locate(direction, out Vector3Wide<TWidth> place);
        Wide<float, TWidth> behind = (direction.Z.MulAdd(-1 / (Behind - Beside), -Beside / (Behind - Beside))).Ease();
        Sample(place.X, place.Y, (place.Z * spread).Min(OuterHalf.Y), behind < 1, out color);
        if ((behind > 0).MaskBits() != 0)
        {
            Vector2 scale = OuterHalf * (Area.IsRound ? new Vector2(0.7f, 0.4f) : new(1, 0.55f));
            Wide<float, TWidth> flat = 1 / (1 - direction.Z).Max(1);
            Sample(
                (direction.X * flat).MulAdd(scale.X, OuterCenter.X),
                (direction.Y * flat).MulAdd(scale.Y, OuterCenter.Y - 0.55f * OuterHalf.Y), flat * (scale.X * spread),
                behind > 0, out Vector3Wide<TWidth> top);
            color = (top - color).MulAdd(behind, color);
        }

        if (Seen is null)
            return;
        Panorama.Sample(Seen, direction.Turned(SeenFromCube), spread, behind >= 0, out Texel<TWidth> known);
        color = color.MulAdd(1 - known.Opacity, known.Color);
    }

    [MethodImpl(Kernel)]
    private void Sample<TWidth>(
        in Wide<float, TWidth> x, in Wide<float, TWidth> y, in Wide<float, TWidth> blur, in Wide<float, TWidth> lanes,
        out Vector3Wide<TWidth> color)
        where TWidth : unmanaged
    {
        TextureSampler.SampleAt(
            _video, x * (1 / Area.Size.X), y * (1 / Area.Size.Y),
            (blur * (_video.Texture.Levels[0].Width / Area.Size.X)).Log2(), lanes, out Texel<TWidth> texel);
        color = texel.Color;
    }
}
