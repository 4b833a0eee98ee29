using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;

namespace Overlens.Tests.Lenses;

public sealed class TurnedPictureTests
{
    private static readonly Intrinsics K = new(640, 480, 600, 590, 331, 228);

    private static readonly double[] Bend = [-0.2, 0.05, 0.004, -0.007, 0.01, 0.02, 0, 0, 0.003, -0.002, 0.005, 0.001];

    private static readonly Lens[] Lenses =
    [
        new PinholeLens(K), new PinholeLens(K with { Skew = 4 }), new BrownLens(K, Bend.AsSpan(0, 4)),
        new BrownLens(K, Bend), new BrownLens(K with { Skew = -3 }, Bend), new FisheyeLens(K, 0.02, -0.01),
        new PanoramaLens(640, 480),
        OffCenterLens.Create(new(K, Bend), new(new(1.02, 0, 0), new(0.01, 0.98, 0), new(0.02, -0.03, 1)))!,
    ];

    public static TheoryData<int> Orientations { get; } = [1, 2, 3, 4, 5, 6, 7, 8];

    [Theory]
    [MemberData(nameof(Orientations))]
    public void EveryModelSeesEachRayWhereTheTurnedPictureShowsIt(int exif)
    {
        PictureTurn turn = PictureTurn.FromExif(exif);
        (int width, int height) = turn.Size(320, 240);
        using var frame = new Frame(width, height, PixelFormat.Gray8) { Turn = turn };
        foreach (Lens lens in Lenses)
        {
            (Lens stored, Lens shown) = (lens.Resize(320, 240), lens.KnownAs(PictureTurn.None).For(frame));
            foreach (Vec2 pixel in new Vec2[] { new(3, 5), new(310, 20), new(100, 230) })
            {
                Vec3 ray = stored.Unproject(pixel);
                (Vec2 place, Vec2 side) = (Shown(exif, pixel, 319, 239), Shown(exif, new(ray.X, ray.Y), 0, 0));
                var turned = new Vec3(side.X, side.Y, ray.Z);
                Assert.InRange((shown.Project(turned) - place).Length, 0, 1e-6);
                Assert.InRange((shown.Unproject(place) - turned).Length, 0, 1e-9);
            }

            Assert.Same(shown, shown.For(frame));
        }
    }

    [Theory]
    [MemberData(nameof(Orientations))]
    public void ALensGoesFromAnyTurnToAnyOther(int exif)
    {
        Lens stored = Lenses[3].KnownAs(PictureTurn.None), known = stored.Turned(PictureTurn.FromExif(exif));
        foreach (PictureTurn turn in Enumerable.Range(1, 8).Select(PictureTurn.FromExif))
        {
            (int width, int height) = turn.Size(640, 480);
            using var frame = new Frame(width, height, PixelFormat.Gray8) { Turn = turn };
            Assert.Equal(stored.For(frame).Intrinsics, known.For(frame).Intrinsics);
            Assert.Equal(stored.For(frame).Coefficients, known.For(frame).Coefficients);
        }
    }

    /// <summary>EXIF's table, for a picture whose last column and row are given.</summary>
    private static Vec2 Shown(int exif, Vec2 p, int right, int bottom) => exif switch
    {
        1 => p,
        2 => new(right - p.X, p.Y),
        3 => new(right - p.X, bottom - p.Y),
        4 => new(p.X, bottom - p.Y),
        5 => new(p.Y, p.X),
        6 => new(bottom - p.Y, p.X),
        7 => new(bottom - p.Y, right - p.X),
        _ => new(p.Y, right - p.X),
    };
}
