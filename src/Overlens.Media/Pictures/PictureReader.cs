using System.Diagnostics.CodeAnalysis;
using Overlens.Imaging;
using Overlens.Media.Clips;

namespace Overlens.Media.Pictures;

/// <summary>One picture, or the pictures of a folder.</summary>
internal sealed class PictureReader : MediaReader
{
    private readonly string[] _paths;
    private Frame? _first;
    private int _next;

    // The white of 16-bit pictures only rises, so that a dark one among them stays dark. 0 before the first.
    private int _white;

    private PictureReader(string name, string[] paths, Frame first, Ratio rate)
        : base(name, first.Width, first.Height, paths.Length,
            new(rate) { Inputs = [name, .. paths], Turn = first.Turn ?? PictureTurn.None }) =>
        (_paths, _first) = (paths, first);

    /// <summary>A reader of one picture, whose frame it takes over.</summary>
    public static PictureReader OfStill(string path, Frame picture, Ratio rate) =>
        new(path, [path], picture, rate) { IsStill = true };

    public static PictureReader OfFile(string path, Ratio rate) => Start(path, new([path], []), rate, isStill: true);

    public static PictureReader OfFolder(string path, Ratio rate) =>
        Start(path, PictureFolder.Scan(path), rate, isStill: false);

    public override bool Read([NotNullWhen(true)] ref Frame? frame)
    {
        if (_next == _paths.Length)
            return false;

        // Let go first, since there may be no room for two large photos.
        frame?.Dispose();
        frame = null;
        frame = Interlocked.Exchange(ref _first, null) ?? PictureDecoder.Load(
            _paths[_next], brightest => _white = Math.Max(_white, WhiteLevel.Fitted(brightest)));
        Transparency.Underlay(frame, Transparency.White);
        frame.Encoding = ColorTags.Untagged.Encoding(frame.Height);
        frame.Turn ??= PictureTurn.None;
        frame.File = _paths[_next];
        frame.Time = Clip.Rate.TimeOf(_next++);
        return true;
    }

    private protected override IEnumerable<PictureTurn> Turns() =>
        base.Turns().Concat(_paths.Skip(1).Select(StoredTurn.Of).OfType<PictureTurn>());

    protected override void Dispose(bool disposing)
    {
        Interlocked.Exchange(ref _first, null)?.Dispose();
        base.Dispose(disposing);
    }

    private static PictureReader Start(string name, PictureFolder files, Ratio rate, bool isStill)
    {
        int white = 0;
        Frame first = PictureDecoder.Load(files.Pictures[0], brightest => white = WhiteLevel.Fitted(brightest));
        var reader = new PictureReader(name, files.Pictures, first, rate)
        {
            IsStill = isStill,
            Warnings = files.Warnings,
            _white = white,
        };
        if (white is > 0 and < WhiteLevel.Full)
            reader.Warn(
                $"{files.Pictures[0]} uses only the low {int.PopCount(white)} of its 16 bits, so it is brightened.");
        return reader;
    }
}
