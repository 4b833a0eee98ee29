using Overlens.Geometry;

namespace Overlens.Media.Comics;

/// <summary>Finds room in a panel for its captions and bubbles, in the largest type that lets them all in.</summary>
internal sealed class BalloonPlacement
{
    /// <summary>Millimetres an em: 12 points, down to the 6 that can still be read in print.</summary>
    private const double LargestType = 4.2, SmallestType = 2.1;

    private const int TypeSizes = 8;

    /// <summary>Millimetres that a bubble keeps from the frame and from others, and from anyone who speaks.</summary>
    private const double Gap = 1.2, SpeakerGap = 3;

    /// <summary>The share of a panel that text may cover before it shrinks, and in the smallest type.</summary>
    private const double UsualCover = 0.35, MostCover = 0.7;

    /// <summary>Places tried along each side of a panel, and points tested along a tail.</summary>
    private const int Steps = 16;

    /// <summary>A pleasing bubble's width over its height.</summary>
    private const double BestAspect = 2;

    /// <summary>What a place's faults weigh, against 1 for lying a whole panel from the top.</summary>
    private const double DistanceCost = 0.6, ShapeCost = 0.25, DisorderCost = 1;

    private readonly Box _panel;
    private readonly double _size;
    private readonly List<Balloon> _placed = [];

    /// <summary>The speakers and the tails so far, which nothing may cover.</summary>
    private readonly List<Box> _clear;

    private BalloonPlacement(Box panel, double size, IEnumerable<Vec2> speakers) =>
        (_panel, _size, _clear) = (panel, size, [.. speakers.Select(speaker => Around(speaker, SpeakerGap))]);

    /// <summary>Captions first, then bubbles in their order; null if they don't fit.</summary>
    public static IReadOnlyList<Balloon>? Place(Box panel, IEnumerable<Remark> remarks)
    {
        (TextBlock[] Shapes, Vec2? Speaker)[] texts =
        [
            .. remarks.OrderBy(remark => remark.Speaker is not null).Select(remark => (
                TextBlock.Shapes(remark.Text),
                remark.Speaker is { } share
                    ? panel.Corner + new Vec2(share.X * panel.Width, share.Y * panel.Height)
                    : (Vec2?)null)),
        ];
        for (int step = 0; step < TypeSizes; step++)
        {
            double shrunk = step / (TypeSizes - 1.0);
            var attempt = new BalloonPlacement(
                panel, double.Lerp(LargestType, SmallestType, shrunk),
                texts.Select(text => text.Speaker).OfType<Vec2>());
            if (texts.All(text => attempt.Add(text.Shapes, text.Speaker))
                && attempt.Cover() <= double.Lerp(UsualCover, MostCover, shrunk * shrunk))
            {
                return attempt._placed;
            }
        }

        return null;
    }

    private static Box Around(Vec2 point, double reach) => new Box(point.X, point.Y, 0, 0).Grown(reach);

    private static IEnumerable<Vec2> AlongTail(Balloon balloon) => balloon.Tail is var (root, tip)
        ? Enumerable.Range(0, Steps + 1).Select(i => root + (tip - root) * ((double)i / Steps))
        : [];

    private double Cover() =>
        _placed.Sum(balloon => balloon.Box.Width * balloon.Box.Height) / (_panel.Width * _panel.Height);

    private bool Add(TextBlock[] shapes, Vec2? speaker)
    {
        foreach (Balloon balloon in shapes.SelectMany(shape => Places(shape, speaker)).Where(IsFree).OrderBy(Cost))
        {
            if (AlongTail(balloon).Any(point => _placed.Any(other => other.Box.Grown(Gap / 2).Contains(point))))
                continue;
            _placed.Add(balloon);
            _clear.AddRange(AlongTail(balloon).Select(point => Around(point, Gap)));
            return true;
        }

        return false;
    }

    /// <summary>A bubble floats anywhere inside the frame; a caption sits against its left or right side.</summary>
    private IEnumerable<Balloon> Places(TextBlock text, Vec2? speaker)
    {
        Box room = speaker is null ? _panel : _panel.Grown(-Gap);
        Vec2 size = Balloon.SizeFor(text, speaker is not null) * _size, play = room.Size - size;
        if (play.X < 0 || play.Y < 0)
            yield break;
        for (int y = 0; y <= Steps; y++)
        {
            for (int x = 0; x <= Steps; x += speaker is null ? Steps : 1)
                yield return new(
                    new(room.Left + play.X * x / Steps, room.Top + play.Y * y / Steps, size.X, size.Y), text,
                    _size, speaker);
        }
    }

    private bool IsFree(Balloon balloon) =>
        !_clear.Any(balloon.Box.Overlaps) && !_placed.Any(other => other.Box.Grown(Gap).Overlaps(balloon.Box));

    private double Cost(Balloon balloon)
    {
        Box box = balloon.Box;
        if (balloon.Speaker is not { } speaker)
        {
            // The first caption opens the panel at the top left, and further ones close it at the bottom right.
            Vec2 away = _placed.Count == 0
                ? box.Corner - _panel.Corner
                : _panel.Corner + _panel.Size - box.Corner - box.Size;
            return (away.Length + box.Height) / _panel.Height;
        }

        // A bubble that is above an earlier one, or beside it on the left, would be read first.
        int disorder = _placed.Count(earlier => earlier.Speaker is not null && box.Top < earlier.Box.Centre.Y
            && (box.Centre.X < earlier.Box.Centre.X || box.Centre.Y < earlier.Box.Top));
        return (box.Top - _panel.Top) / _panel.Height
            + DistanceCost * (speaker - box.Centre).Length / Math.Max(_panel.Width, _panel.Height)
            + ShapeCost * Math.Abs(Math.Log(box.Width / box.Height / BestAspect))
            + DisorderCost * disorder;
    }
}
