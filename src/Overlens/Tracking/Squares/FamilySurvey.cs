using Overlens.Markers;

namespace Overlens.Tracking.Squares;

/// <summary>Works out which built-in families a picture shows, for a user who doesn't know what was printed.</summary>
internal static class FamilySurvey
{
    /// <summary>
    /// For each built-in family that a survey was sure of, the most seen first: how many different markers, how they
    /// were odd, and all families that have them, smallest first.
    /// </summary>
    public static IEnumerable<(int Markers, Oddity Oddity, MarkerFamily Seen, string[] Families)> Findings(
        TrackingNotes notes) =>
        from seen in notes.Sure
        let family = BuiltInFamilies.Find(seen.Key.Family.Name) as CodeFamily
        where family is not null
        orderby seen.Value.Count descending, family.Name
        select (seen.Value.Count, seen.Key.Oddity, seen.Key.Family, MarkerFamily.Names.Select(MarkerFamily.FromName)
            .OfType<CodeFamily>().Where(other => Holds(other, family, seen.Value)).OrderBy(other => other.Count)
            .Select(other => other.Name).ToArray());

    private static bool Holds(CodeFamily other, CodeFamily family, HashSet<int> ids) =>
        other.Layout.Border == family.Layout.Border && other.Layout.Bits.SequenceEqual(family.Layout.Bits)
        && ids.All(id => other.Nearest(family.Codes[id]).Errors == 0);
}
