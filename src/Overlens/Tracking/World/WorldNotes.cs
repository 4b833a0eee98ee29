using Overlens.Imaging;
using Overlens.Tracking.Poses;

namespace Overlens.Tracking.World;

/// <summary>How tracking the room has gone, for the summary.</summary>
internal sealed class WorldNotes
{
    /// <summary>The mean grey level below which a frame is dark, and the features below which it is plain.</summary>
    private const int DarkLevel = 30, FewFeatures = 40;

    private int Frames { get; set; }

    private int Placed { get; set; }

    /// <summary>
    /// Frames that had a map and no place in it; of all without a place, the dark and the plain ones.
    /// </summary>
    private int Lost { get; set; }

    private int Dark { get; set; }

    private int Plain { get; set; }

    /// <summary>How often a map was given up for a new one.</summary>
    public int Restarts { get; set; }

    public bool HadGround { get; set; }

    public IEnumerable<string> Advice(string input, Catalog sought, bool calibrated)
    {
        int unplaced = Frames - Placed;
        if (Lost > 0 || (Placed == 0 && sought.IsEmpty))
        {
            yield return (Placed == 0 ? $"The room could not be tracked in {input}. "
                    : $"The camera's place was lost in {Lost} of {Frames} frames of {input}, and nothing is inferred "
                        + "there. ")
                + (2 * Dark > unplaced ? "It is too dark. Add light."
                    : 2 * Plain > unplaced ? "The view is too plain or blurred. Keep things with detail in sight."
                    : "Turn more slowly, and come back to a view that it has had.");
        }

        if (Restarts > 0 && Lost > 0)
            yield return $"The room's map was started anew in {input}, so the world is another from there on.";
        if (Placed > 0 && sought.GroundSize is not null && !HadGround)
            yield return $"No ground was found in {input}. Move the camera sideways over a floor or table with some "
                + "detail.";
        if (Placed > 0 && !calibrated)
            yield return "Without the camera's lens, things drift as it turns. Give --camera a file from overlens "
                + "calibrate.";
    }

    public unsafe void Add(bool placed, bool hasMap, Scan scan)
    {
        (Frames, Placed, Lost) = (Frames + 1, Placed + (placed ? 1 : 0), Lost + (hasMap && !placed ? 1 : 0));
        if (placed)
            return;
        (LumaView small, long sum) = (scan.Levels[scan.Levels.Count - 1], 0);
        for (int i = 0; i < small.Width * small.Height; i++)
            sum += small.Row(i / small.Width)[i % small.Width];
        if (sum < (long)DarkLevel * small.Width * small.Height)
            Dark++;
        else if (scan.Features.Features.Length < FewFeatures)
            Plain++;
    }
}
