using OpenCvSharp;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Media;
using Overlens.Scenes;
using Tracker = Overlens.Tracking.Tracker;

namespace Overlens.Tests.Rendering;

/// <summary>
/// A white tile is drawn beside a print, and its blur, grain and brightness are measured in the result.
/// </summary>
public class MatchingTests
{
    private const string Tile = """
        { "type": "plane", "size": 0.07, "translation": [0.125, 0, 0], "material": { "color": "#fff", "roughness": 1 } }
        """;

    private static readonly Lens Lens = PinholeLens.FromFieldOfView(640, 400, 50);
    private static readonly Print Tag = Print.OpenCvMarker(Staged.Family, 7);

    /// <summary>Turned a little, so that edges cross the pixels at every phase.</summary>
    private static readonly Pose View = Shot.At(Lens, 230, 200, pixels: 150, turn: 6, tilt: 10);

    [Theory]
    [InlineData(0.8, 2, 1)]
    [InlineData(1.5, 6, 1)]
    [InlineData(3, 3, 0.4)]
    public void BlurGrainAndExposureAreRecovered(double blur, double noise, double exposure)
    {
        using Frame video =
            Film(Tag, View, blur, noise, exposure), drawn = Staged.Draw(Staged.On(Tile), Lens, video, View);
        Assert.InRange(Blur(drawn, View, new(1, 0, 0)), 0.75 * blur, 1.25 * blur);
        Assert.InRange(Grain(drawn), 0.75 * noise, 1.25 * noise);
        Assert.InRange(
            drawn.Around(Lens.Project(View * new Vec3(0.125, 0, 0)), 20), 0.85 * 220 * exposure, 1.15 * 220 * exposure);
    }

    [Theory]
    [InlineData(1.2, 4, 0.5)]
    [InlineData(2, 2, 1)]
    public void SoTheyAreFromAPicture(double blur, double noise, double exposure)
    {
        Print poster = Artwork.Abstract(3);
        Scene scene = Staged.On(Tile);
        var anchor = new Anchor(
            MarkerFamily.FromPicture("poster", poster.Picture))
        { Children = { scene.Nodes[0].Children[0] } };
        using Frame video = Film(poster, View, blur, noise, exposure), drawn = video.ConvertTo(PixelFormat.Rgb24);
        using var augmenter = new Augmenter(Lens, new() { Nodes = { anchor } });
        augmenter.Process(drawn);
        Assert.InRange(Blur(drawn, View, new(1, 0, 0)), 0.75 * blur, 1.25 * blur);
        Assert.InRange(Grain(drawn), 0.75 * noise, 1.25 * noise);
        Assert.InRange(
            drawn.Around(Lens.Project(View * new Vec3(0.125, 0, 0)), 20), 0.8 * 220 * exposure, 1.2 * 220 * exposure);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void ASmearRunsAlongTheMotionAlone(int frames)
    {
        using var augmenter = new Augmenter(Lens, Staged.On(Tile));
        (Frame drawn, Pose pose) = (null!, default);
        for (int i = 0; i < frames; i++)
        {
            pose = Shot.At(Lens, 200 + 16 * i, 200, pixels: 150, turn: 6, tilt: 10);
            drawn = Film(Tag, pose, 0.8, 1, 1, smear: 9).ConvertTo(PixelFormat.Rgb24);
            drawn.Time = i / 30.0;
            augmenter.Process(drawn, [new("", 7, default, pose, 0)]);
        }

        double along = Math.Sqrt(0.64 + 80 / 12.0);
        Assert.InRange(Blur(drawn, pose, new(1, 0, 0)), 0.75 * along, 1.25 * along);
        Assert.InRange(Blur(drawn, pose, new(0, 1, 0)), 0.5, 1.2);
    }

    [Fact]
    public void UnlitThingsStayExactBesideLitOnesAndTheRestKeepsEveryBit()
    {
        const string Unlit = """
            { "type": "plane", "size": 0.06, "material": { "type": "unlit", "color": "#ff00ff" } }
            """;
        using Frame video = Film(Tag, View, 2, 5, 0.5), under = video.ConvertTo(PixelFormat.Rgb24),
            alone = Staged.Draw(Staged.On(Unlit), Lens, video, View),
                both = Staged.Draw(Staged.On($"{Unlit}, {Tile}"), Lens, video, View);
        Assert.Equal((255, 0, 255), (both.At(230, 200, 0), both.At(230, 200), both.At(230, 200, 2)));
        Assert.InRange(Grain(both), 3.5, 6.5);
        for (int y = 0; y < Lens.Height; y++)
        {
            Assert.InRange(
                alone.Row(y)[..990].ToArray().Zip(both.Row(y).ToArray(), (a, b) => Math.Abs(a - b)).Max(), 0, 1);
            Assert.Equal(under.Row(y)[..450], both.Row(y)[..450]);
            Assert.Equal(under.Row(y)[1530..], both.Row(y)[1530..]);
        }
    }

    [Fact]
    public void NothingIsMatchedWhenThatIsOffOrTheMarkerIsNotThere()
    {
        Scene off = Staged.On(Tile);
        off.MatchesCamera = false;
        using Frame dim = Film(Tag, View, 2, 5, 0.4), plain = Staged.Plain(Lens, 120);
        using Frame unmatched =
            Staged.Draw(off, Lens, dim, View), unseen = Staged.Draw(Staged.On(Tile), Lens, plain, View);
        Assert.All([unmatched, unseen], drawn =>
        {
            Assert.InRange(Grain(drawn), 0, 0.5);
            Assert.InRange(drawn.Around(Lens.Project(View * new Vec3(0.125, 0, 0))), 150, 255);
        });
    }

    [Fact]
    public void AsphaltAroundSmallMarkersIsNotTakenForGrain()
    {
        string set = TestData.Path("real/aruco-video");
        Lens lens = CameraFile.Load($"{set}/camera.yml");
        Scene scene = Staged.On("""{ "type": "plane", "size": 0.1 }""", family: $"{set}/dictionary.yml");
        using var augmenter = new Augmenter(lens, scene, new() { Independent = true });
        using MediaReader clip = MediaReader.Open($"{set}/movie.mp4");
        double[] grains = [.. clip.Select(frame =>
        {
            using Frame drawn = augmenter.Process(frame).ConvertTo(PixelFormat.Rgb24);
            double[] levels =
                [.. drawn.Square(lens.Project(augmenter.Tracker.Markers[0].CameraFromMarker.Translation), 4)];
            return Math.Sqrt(levels.Average(level => Math.Pow(level - levels.Average(), 2)));
        }).Order()];
        Assert.InRange(grains[grains.Length * 95 / 100], 0, 1.5);
    }

    [Fact]
    public void AHighlightRollsOff()
    {
        using Frame video = Film(Tag, View, 0, 0, 1.1), drawn = Staged.Draw(Staged.On("""
            { "type": "sphere", "radius": 0.04, "translation": [0.12, 0, 0.04],
              "material": { "color": "#fff", "roughness": 0.3 } }
            """), Lens, video, View);
        Assert.InRange(drawn.Square(Lens.Project(View * new Vec3(0.12, 0, 0.04)), 60).Max(), 235, 254);
    }

    [Fact]
    public void AWhiteBallInTheDimPhotoHasThePapersColour()
    {
        Lens lens = CameraFile.Load(TestData.Path("real/aruco-video/camera.yml"));
        Scene scene = SceneFile.OnMarkers([TestData.Path("real/aruco-video/dictionary.yml")]);
        SceneFile.Set(scene, "ball.material.color=#fff");
        using Frame photo =
            ImageFile.Load(TestData.Path("reports/drawing/dim.png")), before = photo.ConvertTo(PixelFormat.Rgb24);
        using var augmenter = new Augmenter(lens, scene);
        using Frame drawn = augmenter.Process(photo.ConvertTo(PixelFormat.Rgb24));
        Pose pose = augmenter.Tracker.Markers.ToArray().Single(marker => marker.Id == 10).CameraFromMarker;
        for (int channel = 0; channel < 3; channel++)
        {
            double paper = before.Around(lens.Project(pose * new Vec3(0, -0.056, 0)), channel: channel);
            Assert.InRange(
                drawn.Around(lens.Project(pose * new Vec3(0, 0, 0.08)), 3, channel), 0.8 * paper, 1.2 * paper);
        }
    }

    [Fact]
    public void ThingsOnAnHlgClipHaveTheColoursThatTheyHaveOnThePlainOne()
    {
        using var folder = new ScratchFolder();
        string set = TestData.Path("real/aruco-video");
        Lens lens = CameraFile.Load($"{set}/camera.yml");
        double[] Plinth(string input, string output)
        {
            Tool.Run(folder, "augment", TestData.Path($"reports/drawing/{input}"), "--camera", $"{set}/camera.yml",
                "--markers", $"{set}/dictionary.yml", "--set", "ball.visible=false", "-o", output).Succeeded();
            using MediaReader source =
                MediaReader.Open(TestData.Path($"reports/drawing/{input}")), result = MediaReader.Open(folder[output]);
            using var tracker = new Tracker(lens, [new(MarkerSpec.Load($"{set}/dictionary.yml"))]);
            Pose pose = source.Select(frame => tracker.Track(frame)[0].CameraFromMarker).First();
            using Frame rgb = result.Select(frame => frame.ConvertTo(PixelFormat.Rgb24)).First();
            return [.. Enumerable.Range(0, 3)
                .Select(channel => rgb.Around(lens.Project(pose * new Vec3(0, 0, 0.03)), 3, channel))];
        }

        Assert.All(Plinth("hlg.mov", "a.mp4").Zip(Plinth("frame.png", "b.png")), pair =>
            Assert.InRange(pair.First - pair.Second, -25, 25));
    }

    [Fact]
    public void AHiddenMarkerFollowsTheLightAndIsSteady()
    {
        using var augmenter = new Augmenter(Lens, Staged.On("", "\"hideMarker\": true,"));
        foreach ((int i, double exposure) in ((double[])[1, 1, 1, 0.5, 0.5]).Index())
        {
            using Frame video = Film(Tag, View, 1, 1, exposure), drawn = video.ConvertTo(PixelFormat.Rgb24);
            drawn.Time = i / 30.0;
            augmenter.Process(drawn);
            Assert.All(drawn.Square(new(230, 200), 130), level =>
                Assert.InRange(level, 60 * exposure - 6, 60 * exposure + 6));
        }
    }

    [Fact]
    public void TheCommandPaintsRealMarkersOutAndLeavesWhatIsBesideThem()
    {
        using var folder = new ScratchFolder();
        string[] markers = ["--markers", TestData.Path("real/aruco-video/dictionary.yml")];
        Tool.Run(
            folder, ["augment", TestData.Path("reports/drawing/frame.png"), .. markers, "--camera",
                TestData.Path("real/aruco-video/camera.yml"), "--hide-markers", "--set", "ball.visible=false", "--set",
                "plinth.visible=false", "-o", "out.png"]).Succeeded();
        using Frame loaded = ImageFile.Load(folder["out.png"]), drawn = loaded.ConvertTo(PixelFormat.Rgb24);
        for (int channel = 0; channel < 3; channel++)
        {
            double board = drawn.Around(new(270, 300), 5, channel);
            Assert.All(drawn.Square(new(360, 190), 80, channel), level =>
                Assert.InRange(level, board - 22, board + 22));
        }

        Assert.InRange(drawn.Around(new(466, 270), 2), 0, 60);
    }

    [Fact]
    public void AMirrorShowsThePaperWhereItsRaysMeetThatAndOtherThings()
    {
        Pose view = Shot.At(Lens, 320, 270, pixels: 260, turn: 0, tilt: -58);
        using Frame video = Film(Tag, view, 0, 0, 1), under = video.ConvertTo(PixelFormat.Rgb24);
        using Frame drawn = Staged.Draw(Staged.On("""
            { "type": "sphere", "radius": 0.04, "translation": [0, 0, 0.06], "material": { "type": "mirror" } },
            { "type": "sphere", "radius": 0.03, "translation": [0.09, -0.04, 0.09],
              "material": { "type": "unlit", "color": "#f00" } }
            """, "\"shadow\": 0,"), Lens, video, view);
        (Vec3 center, int agreeing, int all, int red) = (view * new Vec3(0, 0, 0.06), 0, 0, 0);
        foreach ((int x, int y) in from y in Enumerable.Range(0, 400) from x in Enumerable.Range(0, 640) select (x, y))
        {
            Vec3 ray = Lens.Unproject(new(x, y));
            double inside = 0.038 * 0.038 - Math.Pow(center.Cross(ray).Length, 2);
            if (inside < 0)
                continue;
            Vec3 point = ray * (ray.Dot(center) - Math.Sqrt(inside + 0.04 * 0.04 - 0.038 * 0.038)),
                normal = (point - center).Normalized();
            Vec3 onward = ray - normal * (2 * ray.Dot(normal)),
                hit = point - onward * ((point - view.Translation).Dot(view.Axes.Z) / onward.Dot(view.Axes.Z));
            red += drawn.At(x, y, 0) > 200 && drawn.At(x, y) < 50 && onward.Dot(view.Axes.X) > 0.5 ? 1 : 0;
            if (onward.Dot(view.Axes.Z) < 0 && (hit - view.Translation).Length < 0.06)
                (agreeing, all) =
                    (agreeing + (drawn.At(x, y) > 120 == under.Around(Lens.Project(hit), 0) > 120 ? 1 : 0), all + 1);
        }

        Assert.InRange(agreeing, Math.Max(0.9 * all, 1000), all);
        Assert.InRange(red, 200, 3000);
    }

    [Fact]
    public void AMirrorRemembersWhatTheCameraHasSeen()
    {
        // The camera first looks past the marker at a green room, and then comes round to the other side.
        Scene scene = Staged.On(
            """{ "type": "sphere", "radius": 0.04, "translation": [0, 0, 0.04], "material": { "type": "mirror" } }""");
        using var augmenter = new Augmenter(Lens, scene);
        using Frame green = Staged.Plain(Lens, 0), dark = Staged.Plain(Lens, 20);
        for (int i = 1; i < green.Packed.Length; i += 3)
            green.Packed.Span[i] = 255;
        Pose back = Shot.At(Lens, 320, 250, 200, turn: 180, tilt: -85);
        augmenter.Process(green, [new("", 7, default, Shot.At(Lens, 320, 250, 200, turn: 0, tilt: -85), 0)]);
        dark.Time = 1;
        augmenter.Process(dark, [new("", 7, default, back, 0)]);
        Assert.InRange(dark.Around(Lens.Project(back * new Vec3(0, 0, 0.045))), 200, 255);
    }

    private static Frame Film(Print print, Pose pose, double blur, double noise, double exposure, int smear = 1)
    {
        using var shot = new Shot(Lens, ground: 60);
        shot.Add(print, pose);
        Cv2.Blur(shot.Light, shot.Light, new(smear, 1));
        shot.Light.ConvertTo(shot.Light, MatType.CV_32F, exposure);
        return shot.Develop(blur, noise);
    }

    private static double Grain(Frame drawn)
    {
        double[] levels = [.. drawn.Square(Lens.Project(View * new Vec3(0.125, 0, 0)), 20)];
        return Math.Sqrt(levels.Zip(levels[2..], (a, b) => (a - b) * (a - b)).Average() / 2);
    }

    /// <summary>The deviation of the tile's edge on one side, less what sampling adds.</summary>
    private static double Blur(Frame drawn, Pose pose, Vec3 side)
    {
        const int Reach = 12;
        double[] profile =
            [.. Enumerable.Range(-Reach, 2 * Reach + 1).Select(step => Enumerable.Range(-40, 81).Average(i =>
            drawn.Around(Lens.Project(pose * (new Vec3(0.125, 0, 0) + side * 0.035
                + new Vec3(side.Y, side.X, 0) * (i * 0.0005))) + new Vec2(side.X, -side.Y) * step, 0)))];
        double[] shares = [.. profile.Select(level =>
            (level - profile[^3..].Average()) / (profile[..3].Average() - profile[^3..].Average()))];
        return Math.Sqrt(Math.Max(Math.Pow(shares.Sum(p => p * (1 - p)), 2) * Math.PI - 1 / 6.0, 0));
    }
}
