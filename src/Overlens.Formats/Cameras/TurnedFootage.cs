using Overlens.Imaging;
using Overlens.Lenses;

namespace Overlens.Formats;

/// <summary>
/// Footage whose flags or EXIF may turn it, and the choice of which turn a camera file is for. A file may describe the
/// sensor's own picture or the one that is shown, and shape tells those apart only after a quarter turn.
/// </summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Width">The first frame's width, as shown.</param>
/// <param name="Height">The first frame's height, as shown.</param>
/// <param name="Turns">The turns that occur, each once, the first frame's first. Empty if they are not known.</param>
internal sealed record TurnedFootage(string Name, int Width, int Height, PictureTurn[] Turns)
{
    /// <summary>The lens of the first frame. It knows its turn, so it follows the other frames' too.</summary>
    public Lens LensOf(StoredCamera camera, Action<string> warn)
    {
        if (Turns.Length == 0 || (camera.Turn ?? Guess(camera, warn)) is not { } own)
            return camera.ToLens(Width, Height, warn);

        PictureTurn needed = own.Inverse.Then(Turns[0]);
        (int width, int height) = needed.Size(Width, Height);
        return camera.Suits(width, height)
            ? camera.ToLens(width, height, warn).KnownAs(own).Turned(needed)
            : camera.ToLens(Width, Height, warn).KnownAs(own);
    }

    private static string Words(PictureTurn turn) => turn.Exif switch
    {
        1 => "as stored",
        3 => "turned by half",
        6 => "turned a quarter clockwise",
        8 => "turned a quarter anticlockwise",
        var number => $"mirrored (EXIF orientation {number})",
    };

    private PictureTurn? Guess(StoredCamera camera, Action<string> warn)
    {
        PictureTurn first = Turns[0];
        (int width, int height) = first.Size(Width, Height);
        (bool asStored, bool asShown) = (camera.Suits(width, height), camera.Suits(Width, Height));
        if (Turns.Length == 1)
        {
            if (first == PictureTurn.None || !asStored)
                return asShown && first != PictureTurn.None ? first : null;

            // Calibrating on such footage gives a file for the shown picture, so that comes first where both suit.
            return Assume(asShown ? first : PictureTurn.None, $"is shown {Words(first)}");
        }

        // One camera was held in several ways, and all that they have in common is its sensor.
        const string Mixed = "has pictures that are turned in different ways";
        return asStored ? Assume(PictureTurn.None, Mixed)
            : camera.Suits(height, width) && Turns.Any(turn => turn.Swaps)
                ? Assume(Turns.First(turn => turn.Swaps), Mixed)
            : null;

        PictureTurn Assume(PictureTurn turn, string how)
        {
            string other = turn == PictureTurn.None ? "3 if they were turned by half" : "1 if they were not turned";
            warn($"{Name} {how}, and '{camera.Path}' doesn't say how its own pictures were. It is taken to be for "
                + $"pictures {Words(turn)}; if not, poses are off. "
                + (camera.IsText
                    ? $"Add {CameraFields.TurnName}: {turn.Exif} to it if that is right, or {other}."
                    : $"A camera file in OpenCV's format can say it, as {CameraFields.TurnName}."));
            return turn;
        }
    }
}
