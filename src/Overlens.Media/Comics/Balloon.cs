using Overlens.Geometry;
using Overlens.Media.Printing;
using SkiaSharp;

namespace Overlens.Media.Comics;

/// <summary>Text in its place: an oval with a tail towards its speaker, or a yellow box if it has none.</summary>
/// <param name="Box">The bounds, without the tail.</param>
/// <param name="Text">The lines.</param>
/// <param name="TextSize">Millimetres an em.</param>
/// <param name="Speaker">A point outside the box, if any.</param>
internal readonly record struct Balloon(Box Box, TextBlock Text, double TextSize, Vec2? Speaker)
{
    /// <summary>Millimetres: about the weight of the letters.</summary>
    public const double Pen = 0.4;

    /// <summary>The oval is a superellipse of this power, which wastes less of a panel than an ellipse's 2.</summary>
    private const double Power = 2.5;

    /// <summary>Ems: the room around text, and the width of a tail's root.</summary>
    private const double OvalPadding = 0.35, BoxPadding = 0.5, TailRoot = 1.1;

    /// <summary>A tail goes this share of the way to the speaker, so that it hides little of them.</summary>
    private const double TailReach = 0.7;

    /// <summary>Enough that no corner shows in print.</summary>
    private const int OvalCorners = 120;

    private static readonly SKColor Yellow = new(255, 232, 130);

    /// <summary>Where the tail leaves the oval, and where it ends.</summary>
    public (Vec2 Root, Vec2 Tip)? Tail
    {
        get
        {
            if (Speaker is not { } speaker)
                return null;
            Vec2 root = Rim(speaker - Box.Centre);
            return (root, root + (speaker - root) * TailReach);
        }
    }

    /// <summary>The width and height that a text needs, in ems.</summary>
    public static Vec2 SizeFor(TextBlock text, bool spoken) => spoken
        ? (text.Size + new Vec2(OvalPadding, OvalPadding) * 2) * Math.Pow(2, 1 / Power)
        : text.Size + new Vec2(BoxPadding * 2, BoxPadding);

    public IEnumerable<Mark> Marks(double pen = Pen)
    {
        Vec2[] outline = Tail is var (root, tip) ? Oval(root, tip) : Box.Outline;
        return
        [
            new Shape(default, [outline], Speaker is null ? Yellow : SKColors.White),
            new Strokes(default, [[.. outline, outline[0]]], pen, SKColors.Black),
            .. Text.Marks(Box, TextSize, centred: Speaker is not null),
        ];
    }

    /// <summary>Once round from the tail, which takes the place of the corners near its root.</summary>
    private Vec2[] Oval(Vec2 root, Vec2 tip)
    {
        List<Vec2> outline = [tip];
        Vec2 towards = root - Box.Centre;
        double start = Math.Atan2(towards.Y / Box.Height, towards.X / Box.Width);
        for (int i = 0; i < OvalCorners; i++)
        {
            (double sin, double cos) = Math.SinCos(start + Math.Tau * i / OvalCorners);
            Vec2 corner = Rim(new(cos * Box.Width, sin * Box.Height));
            if ((corner - root).Length > TailRoot * TextSize / 2)
                outline.Add(corner);
        }

        return [.. outline];
    }

    private Vec2 Rim(Vec2 direction) => Box.Centre + direction * Math.Pow(
        Math.Pow(Math.Abs(2 * direction.X / Box.Width), Power)
            + Math.Pow(Math.Abs(2 * direction.Y / Box.Height), Power),
        -1 / Power);
}
