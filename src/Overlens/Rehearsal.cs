using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Scenes;
using Overlens.Tracking;

namespace Overlens;

/// <summary>Tracks and draws on a tiny picture, so that the kernels get compiled.</summary>
internal static class Rehearsal
{
    private const int Side = 128, CellPixels = 8;

    /// <returns>The number of markers found, which must be 1 for all stages to have run.</returns>
    public static int Run(bool draws)
    {
        MarkerFamily family = MarkerFamily.FromCodes("rehearsal", side: 4, [0xB532], maxCorrectedBits: 0);
        using Frame frame = Picture(family);
        var lens = new BrownLens(new(Side, Side, Side, Side, Side / 2, Side / 2), -0.01, 0, 0, 0);
        var options = new TrackerOptions { Threads = 1 };
        if (!draws)
        {
            using var tracker = new Tracker(lens, [new(family)], options);
            return tracker.Track(frame).Length;
        }

        using var augmenter = new Augmenter(lens, DefaultScene.For([new(family)]), options);
        augmenter.Process(frame);
        return augmenter.Tracker.Markers.Length;
    }

    private static Frame Picture(MarkerFamily family)
    {
        int cells = family.Layout.Total;
        bool[] white = new bool[cells * cells];
        family.Draw(0, white);
        var frame = new Frame(Side, Side, PixelFormat.I420);
        frame.Packed.Span.Fill(byte.MaxValue);
        for (int y = 0; y < cells * CellPixels; y++)
        {
            for (int x = 0; x < cells; x++)
                frame.Row(y).Slice(x * CellPixels, CellPixels)
                    .Fill(white[y / CellPixels * cells + x] ? byte.MaxValue : default);
        }

        return frame;
    }
}
