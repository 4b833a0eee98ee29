using OpenCvSharp;
using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Media;
using Overlens.Peers;
using Tracker = Overlens.Tracking.Tracker;

namespace Overlens.Benchmarks;

internal static class PictureBenchmark
{
    private const int Many = 100;

    public static void Run()
    {
        Cv2.SetNumThreads(1);
        string set = Path.Combine(SharedData.Folder, "synthetic/handled/webcam");
        Frame[] frames =
            Gray(Path.Combine(set, "clip.mp4")), pictures = Gray(Path.Combine(SharedData.Folder, "pictures"));
        Frame sought = Gray(Path.Combine(SharedData.Folder, "pictures/painting-starry-night.jpg"))[0];
        Lens lens = CameraFile.Load(Path.Combine(set, "camera.yml"));
        using var orb = new OrbTracker(sought);

        long before = GC.GetTotalMemory(forceFullCollection: true);
        using Tracker many = Seek(lens, Parts(pictures).Take(Many - 1).Prepend(sought), stills: true);
        double each = (GC.GetTotalMemory(forceFullCollection: true) - before) / 1e6 / Many;
        using Tracker one = Seek(lens, [sought], stills: true), video = Seek(lens, [sought], stills: false);

        // Until then the card is in view throughout.
        const int Items = 210;
        Race.Run(
            "Tracking a picture in synthetic/handled/webcam (640×480), one thread, a frame", Items, rounds: 4,
            Counting("OpenCV: ORB, matching and a homography", Items, i => orb.Find(frames[i])),
            Counting("Overlens, searching each frame", Items, i => one.Track(frames[i]).Length > 0),
            Counting($"Overlens, searching for {Many} pictures", Items, i => many.Track(frames[i]).Length > 0),
            Counting("Overlens as video, its searches included", Items, i => video.Track(frames[i]).Length > 0));
        Race.Run(
            "Preparing one of the pictures, against one search", pictures.Length, rounds: 4,
            new("OpenCV's search", i => orb.Find(frames[i])),
            new("Overlens, with a new tracker", i => Seek(lens, [pictures[i]], stills: true).Dispose(), () =>
                $"{each:F2} MB each"));
    }

    private static Runner Counting(string name, int items, Func<int, bool> find)
    {
        bool[] found = new bool[items];
        return new(name, i => found[i] = find(i), () => $"{found.Count(one => one)} of {items} found");
    }

    private static Tracker Seek(Lens lens, IEnumerable<Frame> pictures, bool stills) =>
        new(lens, [new(MarkerFamily.FromPictures("pictures", pictures))], new() { Independent = stills, Threads = 1 });

    private static Frame[] Gray(string path)
    {
        if (Directory.Exists(path))
            return [.. Directory.GetFiles(path, "*.jpg").Order().SelectMany(Gray)];
        using MediaReader reader = MediaReader.Open(path);
        return [.. reader.Select(frame => frame.ConvertTo(PixelFormat.Gray8))];
    }

    /// <summary>Mirrored and sheared copies, which are other pictures with as much detail.</summary>
    private static IEnumerable<Frame> Parts(Frame[] pictures)
    {
        for (int shift = 0; ; shift++)
        {
            foreach (Frame picture in pictures)
            {
                using Frame copy = picture.ConvertTo(PixelFormat.Gray8);
                for (int y = 0; y < copy.Height; y++)
                {
                    for (int x = 0; x < copy.Width; x++)
                        copy.Row(y)[^(x + 1)] = picture.Row(y)[(x + y * shift / 3) % copy.Width];
                }

                yield return copy;
            }
        }
    }

    /// <summary>The usual recipe: 1,000 features, Lowe's ratio test, MAGSAC++.</summary>
    private sealed class OrbTracker : IDisposable
    {
        private readonly ORB _orb = ORB.Create(1000);
        private readonly BFMatcher _matcher = new(NormTypes.Hamming);
        private readonly Mat _known = new(), _seen = new();
        private readonly KeyPoint[] _points;

        public OrbTracker(Frame picture)
        {
            using Mat mat = OpenCv.ToMat(picture);
            _orb.DetectAndCompute(mat, null, out _points, _known);
        }

        public bool Find(Frame frame)
        {
            using Mat mat = OpenCv.ToMat(frame);
            _orb.DetectAndCompute(mat, null, out KeyPoint[] points, _seen);
            DMatch[] good = [.. _matcher.KnnMatch(_known, _seen, 2)
                .Where(pair => pair.Length == 2 && pair[0].Distance < 0.8 * pair[1].Distance).Select(pair => pair[0])];
            if (good.Length < 10)
                return false;
            using Mat homography = Cv2.FindHomography(
                good.Select(match => new Point2d(_points[match.QueryIdx].Pt.X, _points[match.QueryIdx].Pt.Y)),
                good.Select(match => new Point2d(points[match.TrainIdx].Pt.X, points[match.TrainIdx].Pt.Y)),
                HomographyMethods.USAC_MAGSAC);
            return !homography.Empty();
        }

        public void Dispose()
        {
            foreach (IDisposable part in (IDisposable[])[_orb, _matcher, _known, _seen])
                part.Dispose();
        }
    }
}
