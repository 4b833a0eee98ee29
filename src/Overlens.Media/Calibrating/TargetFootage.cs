using System.Collections.Concurrent;
using Overlens.Calibration;
using Overlens.Imaging;
using Overlens.Media.Pictures;
using Overlens.Threading;

namespace Overlens.Media;

/// <summary>
/// One camera's photos or video of a target. Each thread holds one picture at a time, and only points are kept.
/// </summary>
internal sealed class TargetFootage : IDisposable
{
    /// <summary>
    /// About so many frames of a video are searched: the target moves little between them in a minute's take.
    /// </summary>
    private const int SearchedFrames = 300;

    /// <summary>What searching a photo of 50 megapixels takes. With less memory, fewer threads search.</summary>
    private const long BytesPerThread = 400 << 20;

    private readonly string[] _photos = [];
    private readonly string[] _skipped = [];
    private readonly MediaReader? _video;
    private readonly Lock _gate = new();
    private readonly ConcurrentDictionary<(int Width, int Height), Impression> _impressions = [];
    private int _next, _framesRead;

    /// <summary>Whether EXIF turns the photos in several ways, so that all they share is the sensor's frame.</summary>
    private bool _mixed;

    /// <param name="input">As <see cref="MediaReader.Open(string, double?)"/> takes it.</param>
    public TargetFootage(string input)
    {
        // Photos are not read through a MediaReader, so that threads can decode them and a damaged one is only left
        // out.
        if (Directory.Exists(input))
            (_photos, _skipped) = PictureFolder.Scan(input);
        else
            _video = MediaReader.Open(input);
        Name = _video?.Name ?? input;
    }

    public string Name { get; }

    public bool IsVideo => _video is { IsStill: false };

    /// <summary>About how many pictures there are, if that is known.</summary>
    public int? Count => _video is null ? _photos.Length : _video.FrameCount;

    public IReadOnlyList<string> Files => _video is null ? _photos : [.. _video.Clip.Inputs];

    public IReadOnlyList<string> Warnings => _video?.Warnings ?? _skipped;

    /// <summary>Whether a picture that shows the target is kept for a report.</summary>
    public bool KeepsExample { get; set; }

    /// <summary>Looks for the target in every photo, or in frames all through the video. Call it once.</summary>
    /// <param name="target">What to look for.</param>
    /// <param name="length">
    /// The count that spaces a video's searched frames; the same for both videos of a pair.
    /// </param>
    /// <param name="threads">0 for one a processor.</param>
    /// <param name="step">Called after each picture, from any thread. It may throw to stop the search.</param>
    public SearchedCamera Search(Target target, int? length, int threads, Action step)
    {
        PictureTurn[] turns = _video?.Clip.Turn is { } flagged
            ? [flagged]
            : [.. _photos.Select(StoredTurn.Of).OfType<PictureTurn>().Distinct()];
        _mixed = turns.Length > 1;
        PictureTurn? turn = _mixed ? PictureTurn.None : turns is [var only] && only != PictureTurn.None ? only : null;
        List<Exposure> pictures = [];
        long room = Math.Max(1, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / BytesPerThread);
        using var workers = new Workers((int)Math.Min(threads > 0 ? threads : Environment.ProcessorCount, room));
        workers.Run(workers.Count, (_, _) =>
        {
            Frame? frame = null;
            try
            {
                while ((_video is null
                    ? NextPhoto(ref frame)
                    : NextFrame(_video, ref frame, length, step)) is { } picture)
                {
                    Exposure searched = picture.Width > 0 ? Examine(target, picture, frame!) : picture;
                    lock (pictures)
                        pictures.Add(searched);
                    step();
                }
            }
            finally
            {
                // After a failure, the other threads are not to go on to the end.
                lock (_gate)
                    _next = -1;
                frame?.Dispose();
            }
        });
        return new(Name, [.. pictures.OrderBy(picture => picture.Number)], _impressions, turn)
        {
            Length = _video is null ? _photos.Length : _framesRead,
        };
    }

    public void Dispose() => _video?.Dispose();

    /// <summary>Where the length is unknown, the searched frames thin out as the video goes on.</summary>
    private static bool IsSearched(int frame, int? length) => frame % ((length ?? frame) / SearchedFrames + 1) == 0;

    private Exposure? NextPhoto(ref Frame? frame)
    {
        int number;
        lock (_gate)
        {
            if (_next < 0 || _next == _photos.Length)
                return null;
            number = _next++;
        }

        frame?.Dispose();
        frame = null;
        try
        {
            frame = ImageFile.Load(_photos[number]);
            frame = Transparency.Underlay(_mixed ? ExifOrientation.AsStored(frame) : frame, Transparency.White);
            return new(number, _photos[number], frame.Width, frame.Height, new([]));
        }
        catch (InputException error)
        {
            return new(number, _photos[number], 0, 0, new([], $"it can't be read ({error.Message.TrimEnd('.')})"));
        }
    }

    private Exposure? NextFrame(MediaReader video, ref Frame? frame, int? length, Action step)
    {
        lock (_gate)
        {
            while (_next >= 0)
            {
                // It stays so if reading ends or fails.
                (int number, _next) = (_next, -1);
                if (!video.Read(ref frame))
                    break;
                _next = _framesRead = number + 1;
                if (IsSearched(number, length))
                    return new(number, IsVideo ? $"{Name}, frame {number}" : Name, frame.Width, frame.Height, new([]));
                step();
            }

            return null;
        }
    }

    private Exposure Examine(Target target, Exposure picture, Frame frame)
    {
        using Frame? converted = frame.Format == PixelFormat.Gray8 ? null : frame.ConvertTo(PixelFormat.Gray8);
        Impression impression =
            _impressions.GetOrAdd((frame.Width, frame.Height), _ => new(new(), KeepsExample ? new() : null));
        impression.Area.Add(converted ?? frame);
        picture = picture with { Seen = target.Find(converted ?? frame) };
        if (picture.Found)
            impression.Example?.Offer(picture, frame);
        return picture;
    }
}
