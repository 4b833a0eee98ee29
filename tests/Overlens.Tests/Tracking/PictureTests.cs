using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Tracking;

namespace Overlens.Tests.Tracking;

public class PictureTests
{
    private static readonly Lens Lens = Shot.Webcam;
    private static readonly Print Poster = Artwork.Abstract(1);
    private static readonly MarkerFamily Family = MarkerFamily.FromPicture("poster", Poster.Picture);

    [Theory]
    [InlineData(100, 0, 0)]
    [InlineData(130, 140, 60)]
    [InlineData(250, 260, 45)]
    [InlineData(900, 80, 10)]
    public void APictureIsFoundFromAnyTurnSizeAndTilt(double pixels, double turn, double tilt)
    {
        Pose pose = Shot.At(Lens, 330, 250, pixels, turn, tilt);
        Marker found = Assert.Single(Find([Family], (Poster, pose)));
        Assert.InRange((found.CameraFromMarker.Translation - pose.Translation).Length, 0, 0.003 * pose.Translation.Z);
        Assert.InRange(double.RadiansToDegrees(found.CameraFromMarker.AngleTo(pose)), 0, 0.6);
        Assert.InRange(Shot.WorstCorner(found.Corners, Shot.Corners(Lens, pose)), 0, 0.25 + pixels / 1000);
    }

    [Fact]
    public void PicturesCopiesAndMarkersAreFoundTogether()
    {
        Print other = Artwork.Abstract(2), marker = Print.OpenCvMarker("DICT_6X6_250", 7);
        Marker[] found = Find(
            [MarkerFamily.FromPictures("two", [Poster.Picture, other.Picture]), MarkerFamily.FromName("DICT_6X6_250")],
            (Poster, Shot.At(Lens, 130, 130, 140)), (Poster, Shot.At(Lens, 490, 340, 150, 200)),
            (other, Shot.At(Lens, 470, 120, 130, 90)), (marker, Shot.At(Lens, 170, 350, 90)));
        Assert.Equal([0, 0, 1, 7], found.Select(one => one.Id));
    }

    [Fact]
    public void CardsOfADeckAreToldApartAndAnotherOfThemIsNone()
    {
        MarkerFamily deck =
            MarkerFamily.FromPictures("deck", Enumerable.Range(0, 12).Select(i => Artwork.Card(i).Picture));
        for (int i = 0; i < 16; i++)
        {
            Marker[] found = Find([deck], (Artwork.Card(i), Shot.At(Lens, 300, 240, 150 + 7 * i, 50 * i, 2 * i)));
            Assert.Equal(i < 12 ? [i] : [], found.Select(one => one.Id));
        }

        Print hidden = Artwork.Card(3).Painted(90, (x, y) => Math.Max(Math.Abs(x - 0.5), Math.Abs(y - 0.5)) < 0.22);
        Assert.Empty(Find([deck], (hidden, Shot.At(Lens, 300, 240, 220))));
    }

    [Fact]
    public void ANearlySymmetricLogoIsFoundTheRightWayRound()
    {
        Print logo = Artwork.Pinwheel();
        MarkerFamily family = MarkerFamily.FromPicture("logo", logo.Picture);
        for (int turn = 0; turn < 360; turn += 40)
        {
            Pose pose = Shot.At(Lens, 320, 240, 200, turn);
            Assert.InRange(
                Shot.WorstCorner(Assert.Single(Find([family], (logo, pose))).Corners, Shot.Corners(Lens, pose)), 0, 1);
        }

        Assert.Contains(new PictureCheck(family).Reasons, reason => reason.Contains("when turned"));
    }

    [Fact]
    public void TransparentPartsAreNotPartOfIt()
    {
        Pose pose = Shot.At(Lens, 320, 240, 200);
        MarkerFamily round = MarkerFamily.FromPicture("round", Artwork.Round(Poster));
        Print sticker = Poster.Painted(230, Artwork.IsOutside);
        Assert.InRange(
            Shot.WorstCorner(Assert.Single(Find([round], (sticker, pose))).Corners, Shot.Corners(Lens, pose)), 0, 0.4);
    }

    [Fact]
    public void APictureOnABoardGivesTheBoardItsPose()
    {
        var place = new Pose(new Vec3(0, 0, 0.5), new(0.2, 0.1, 0));
        var board = new Board("board", [new(Family, 0, Shot.Size, place)]);
        Pose pose = Shot.At(Lens, 320, 240, 220);
        Marker found = Find([board], (Poster, pose)).Single(one => one.Family == "board");
        Assert.InRange(((found.CameraFromMarker * place).Translation - pose.Translation).Length, 0, 0.0005);
        Assert.InRange((found.CameraFromMarker * place).AngleTo(pose), 0, 0.004);
    }

    [Fact]
    public void APictureIsAddedToARunningTrackerAndFollowedWithoutAllocating()
    {
        Frame[] frames = [.. Enumerable.Range(0, 12)
            .Select(i => i == 6 ? Film() : Film((Poster, Shot.At(Lens, 300 + 3 * i, 240, 180, i))))];
        using var tracker = new Tracker(Lens, [new(MarkerFamily.FromName("DICT_6X6_250"))], new() { Threads = 1 });
        Assert.Equal(0, tracker.Track(frames[0]).Length);
        int found = 0;
        tracker.Found += (_, _) => found++;
        tracker.Add(new MarkerTarget(Family));
        Assert.Equal((1, 1), (tracker.Track(frames[0]).Length, found));
        long Run()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            foreach (Frame frame in frames)
                found += tracker.Track(frame).Length;
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Run();
        found = 0;
        Assert.Equal(0, Run());
        Assert.InRange(found, 11, 14);
    }

    [Theory]
    [InlineData(true, 900)]
    [InlineData(false, 900)]
    [InlineData(true, 380)]
    public void TheFocalLengthIsFoundFromTiltedViews(bool picture, double focal)
    {
        var lens = new PinholeLens(new(640, 480, focal, focal, 319.5, 239.5));
        MarkerTarget target = new(picture ? Family : MarkerFamily.FromName("DICT_6X6_250"));
        using Tracker tracker = new(null, [target], new() { EstimateFocalLength = true }), plain = new(null, [target]);
        for (int tilt = 0; tilt <= 40; tilt += 4)
        {
            using var shot = new Shot(lens);
            Pose pose = Shot.At(lens, 320, 240, 220, tilt: tilt);
            shot.Add(picture ? Poster : Print.OpenCvMarker("DICT_6X6_250", 7), pose);
            using Frame frame = shot.Develop();
            Marker found = Assert.Single(tracker.Track(frame).ToArray());
            Assert.Equal(plain.Track(frame)[0].Corners, found.Corners);
            Assert.True(tilt > 0 || tracker.EstimatedLens is null);
            if (tilt == 40)
                Assert.InRange(Shot.WorstCorner(
                    Shot.Corners(tracker.EstimatedLens!, found.CameraFromMarker), found.Corners), 0, 1);
        }

        Assert.Equal(focal, tracker.EstimatedLens!.Intrinsics.Fx, 0.05 * focal);
        Assert.Null(plain.EstimatedLens);
        Assert.Contains("focal length", Assert.Single(tracker.Advise("clip").Findings));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(20, 300)]
    [InlineData(70, 64)]
    public void OddFramesAreSearchedWithoutHarm(int width, int height)
    {
        using var tracker = new Tracker(null, [new(Family)]);
        using var frame = new Frame(width, height, PixelFormat.Gray8);
        new Random(1).NextBytes(frame.Packed.Span);
        Assert.Equal(0, tracker.Track(frame).Length + tracker.Track(frame).Length);
    }

    [Theory]
    [InlineData(40, 40, true, "at least 48")]
    [InlineData(700, 60, true, "as long as wide")]
    [InlineData(200, 200, false, "blank")]
    public void WhatCannotBeTrackedIsRefused(int width, int height, bool detailed, string cause)
    {
        using var picture = new Frame(width, height, PixelFormat.Gray8);
        picture.Packed.Span.Fill(200);
        if (detailed)
            new Random(1).NextBytes(picture.Packed.Span);
        Assert.Contains(cause, Assert.Throws<InputException>(() => MarkerFamily.FromPicture("it", picture)).Message);
    }

    [Theory]
    [InlineData(48, 48)]
    [InlineData(48, 480)]
    [InlineData(2000, 200)]
    public void ExtremeShapesArePreparedAndChecked(int width, int height)
    {
        using var picture = new Frame(width, height, PixelFormat.Gray8);
        for (int i = 0; i < width * height; i++)
            picture.Row(i / width)[i % width] = Poster.Picture.Row(i / width % Artwork.Side)[i % width % Artwork.Side];
        var check = new PictureCheck(MarkerFamily.FromPicture("it", picture));
        using Frame detail = check.DrawDetail();
        Assert.Equal((double)width / height, (double)detail.Width / detail.Height, 0.1);
        Assert.InRange(check.Stars, 0, 5);
    }

    private static Frame Film(params (Print Print, Pose Pose)[] prints)
    {
        using var shot = new Shot(Lens);
        foreach ((Print print, Pose pose) in prints)
            shot.Add(print, pose);
        return shot.Develop();
    }

    private static Marker[] Find(Trackable[] sought, params (Print Print, Pose Pose)[] prints)
    {
        using var tracker =
            new Tracker(Lens, sought.Select(one => new MarkerTarget(one)), new() { Independent = true });
        using Frame frame = Film(prints);
        return tracker.Track(frame).ToArray();
    }
}
