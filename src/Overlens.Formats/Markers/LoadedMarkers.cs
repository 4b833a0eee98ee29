using System.Runtime.CompilerServices;
using Overlens.Markers;

namespace Overlens.Formats;

/// <summary>
/// Keeps one object for equal families and boards. A tracker gives each square to one family, so a pattern that is
/// loaded alone and again for a board must be the same. They are compared by content, so an edited file is new.
/// </summary>
internal static class LoadedMarkers
{
    /// <summary>A set that keeps nothing alive.</summary>
    private static readonly ConditionalWeakTable<Trackable, object?> Known = [];

    private static readonly Lock Gate = new();

    /// <summary>The equal of <paramref name="fresh"/> that is in use already, or else itself.</summary>
    public static T Share<T>(T fresh)
        where T : Trackable
    {
        lock (Gate)
        {
            foreach ((Trackable known, _) in Known)
            {
                if (known.Name == fresh.Name && AreEqual(known, fresh))
                    return (T)known;
            }

            Known.Add(fresh, null);
            return fresh;
        }
    }

    private static bool AreEqual(Trackable first, Trackable second) => (first, second) switch
    {
        (PatternFamily a, PatternFamily b) =>
            a.Layout.Border == b.Layout.Border && a.Gray.AsSpan().SequenceEqual(b.Gray),
        (CodeFamily a, CodeFamily b) =>
            (a.Layout.Span, a.Layout.Border, a.CorrectedBits) == (b.Layout.Span, b.Layout.Border, b.CorrectedBits)
                && a.Codes.SequenceEqual(b.Codes),
        (PictureFamily a, PictureFamily b) => a.Count == b.Count
            && a.Pictures.Zip(b.Pictures)
                .All(pair => pair.First.File == pair.Second.File && pair.First.IsSameAs(pair.Second)),
        (Board a, Board b) => a.Markers.SequenceEqual(b.Markers) && a.Squares.SequenceEqual(b.Squares),
        _ => false,
    };
}
