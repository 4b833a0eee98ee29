using Overlens.Imaging;

namespace Overlens.Tracking.World;

/// <summary>How tracking the room has gone, for the summary.</summary>
internal sealed class WorldNotes
{
    /// <summary>The mean grey level below which a frame is dark, and the features below which it is plain.</summary>
    private const int DarkLevel = 30, FewFeatures = 40;

    public int Frames { get; private set; }

    public int Placed { get; private set; }

    /// <summary>Frames that had a map and no place in it; of all without a place, the dark and the plain ones.</summary>
    public int Lost { get; private set; }

    public int Dark { get; private set; }

    public int Plain { get; private set; }

    /// <summary>How often a map was given up for a new one.</summary>
    public int Restarts { get; set; }

    public bool HadGround { get; set; }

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
