using Overlens.Markers;
using Overlens.Tracking.Squares;
using static System.FormattableString;

namespace Overlens.Tracking;

/// <summary>What a tracker's user should be told about the frames so far, in sentences.</summary>
public sealed class TrackingAdvice
{
    private const int MostNamesListed = 6;

    internal TrackingAdvice(string input, MarkerTarget[] sought, TrackingNotes notes, IEnumerable<string>? ofWorld)
    {
        Findings = [.. Survey(notes)];
        Warnings =
        [
            .. Faults(input, [.. sought.Where(target => target.Markers is not Place)], notes),
            .. from place in sought.Select(target => target.Markers).OfType<Place>().Distinct()
               where place != Place.Ground || ofWorld is null
               select $"No picture shows where '{place}' is. "
                   + (place == Place.Ground
                       ? "It takes a video and --world." : "It takes a tracker's poses: augment --hand."),
            .. ofWorld ?? [],
        ];
        if (notes.GuessedLensTurn)
        {
            Warnings =
            [
                .. Warnings,
                $"{input} is shown turned, and the lens was fitted to it by shape, which can't tell a half turn or a "
                + "mirror. If the camera was calibrated on unturned pictures, add image_orientation: 1 to its file.",
            ];
        }

        if (notes.Estimated is { Intrinsics: var k })
        {
            double degrees = 360 * double.AtanPi(k.Width / (2 * k.Fx));
            Findings =
            [
                .. Findings,
                Invariant($"Tilted views give a focal length of about {k.Fx:F0} px, which is {degrees:F0}° across. ")
                + "Poses are for that from when it was known. overlens calibrate measures it, and the distortion.",
            ];
        }
    }

    /// <summary>
    /// Which families were seen, after a <see cref="TrackerOptions.Survey"/>, and the focal length if it was estimated.
    /// </summary>
    public IReadOnlyList<string> Findings { get; }

    /// <summary>What went wrong, and what to do about it.</summary>
    public IReadOnlyList<string> Warnings { get; }

    private static string Count(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    private static IEnumerable<string> Survey(TrackingNotes notes)
    {
        foreach ((int count, Oddity oddity, MarkerFamily seen, string[] families) in FamilySurvey.Findings(notes))
        {
            if ((oddity & Oddity.Mirrored) != 0)
                continue;
            string border = string.Concat(
                notes.OtherBorders.Where(other => other.Family == seen).Select(other => Invariant($"@{other.Border}")));
            (string how, string flag) = oddity == Oddity.Inverted ? (", white on black", " --inverted") : ("", "");
            string others = families.Length > 1 ? $" They are also in {string.Join(", ", families[1..])}." : "";
            yield return $"{Count(count, "different marker")} of {families[0]}{how}: "
                + $"use --markers {families[0]}{border}{flag}.{others}";
        }

        foreach ((int side, int count) in UnknownMarkers(notes))
        {
            yield return $"{Count(count, "square marker")} of {side}×{side} cells that no built-in family "
                + "has. Give --markers the dictionary file that they were made from.";
        }
    }

    private IEnumerable<string> Faults(string input, MarkerTarget[] sought, TrackingNotes notes)
    {
        (long markers, HashSet<string> found) = (notes.Reported, [.. notes.ReportedNames]);
        foreach ((MarkerFamily family, double border) in notes.IsSurvey ? [] : notes.OtherBorders)
        {
            yield return Invariant($"The border of the {family.Name} markers in {input} takes {border} of their side, ")
                + Invariant($"not {Math.Round(family.Layout.Border, 4)}. The corners are those of the black square. ")
                + Invariant($"Name them {family.Name}@{border} to find them sooner and when they are small.");
        }

        if (notes.Mirrored > markers)
        {
            yield return $"The markers in {input} only read mirrored, as a selfie camera shows them. "
                + "Turn mirroring off, or flip the picture first, as FFmpeg's hflip filter does.";
        }
        else if (markers == 0 && sought.Length > 0 && sought.All(target => target.Markers is PictureFamily))
        {
            yield return $"{Names(sought)} was not found in {input}. It must be flat, unmirrored and about 100 pixels "
                + "wide or more. overlens marker check tells whether a picture has the detail for it.";
        }
        else if (markers == 0 && sought.Length > 0 && Findings.Count == 0)
        {
            yield return notes.IsSurvey
                ? $"No marker of a built-in family was found in {input}. Check that the markers have a white margin "
                    + "and are sharp and at least 15 pixels wide."
                : $"No marker of {Names(sought)} was found in {input}. Check the family (--markers auto tells it), "
                    + "that the markers have a white margin and are sharp and at least 15 pixels wide, and whether "
                    + "they are white on black (--inverted).";
        }
        else if (notes.IsSurvey && Findings.Count == 0)
        {
            yield return $"The squares that were read in {input} are too few, small or blurred to tell their family "
                + "for sure. Try a closer picture.";
        }

        if (notes.Confused is var (first, second))
        {
            yield return $"Something in {input} looked like both {first} and {second}, and got no pose while it did. "
                + "It may be another of their kind, or what tells them apart may be covered or too small.";
        }

        foreach ((Board board, int frames) in notes.AssumedLayouts)
        {
            yield return $"In {Count(frames, "frame")} of {input}, the markers of {board.Name} fit both the "
                + "present and the legacy layout, and the spec was believed. If the print has the other, those poses "
                + "are a square off. Show the whole board once.";
        }

        foreach (Board board in sought.Select(target => target.Markers).OfType<Board>().Distinct())
        {
            if (!found.Contains(board.Name) && board.Markers.Any(marker => found.Contains(marker.Family.Name)))
            {
                yield return $"{board.Name} got no pose in {input}, though markers of its family were seen. Check its "
                    + "columns, rows and ids against the print, and show more of it.";
            }
        }
    }

    /// <summary>A few of a known family that are too spoilt to read are no other dictionary.</summary>
    private static IEnumerable<(int Side, int Count)> UnknownMarkers(TrackingNotes notes) =>
        notes.Unknown.Index().Where(unknown => unknown.Item > notes.Sure
            .Where(known => known.Key.Family.Layout.Span - 2 == unknown.Index).Sum(known => known.Value.Count));

    private static string Names(MarkerTarget[] sought)
    {
        string[] names =
            [.. sought.Select(target => $"{target.Markers}{(target.Id is { } id ? $" id {id}" : "")}").Distinct()];
        return string.Join(
            " or ", names.Length > MostNamesListed ? sought.Select(target => $"{target.Markers}").Distinct() : names);
    }
}
