using System.Numerics;
using System.Runtime.InteropServices;
using OpenCvSharp;
using Overlens.Displays;
using Overlens.Geometry;
using Overlens.Lenses;
using Overlens.Media;

namespace Overlens.Tests.Displays.Files;

public sealed class DisplayFolderTests : IDisposable
{
    /// <summary>As the first release wrote it. Never change this text: it must open for ever.</summary>
    private const string Version1 = """
        {
          "version": 1,
          "projectors": [
            {
              "name": "front",
              "lens": {
                "image_width": 3,
                "image_height": 2,
                "camera_matrix": [[330.5, 0, 1], [0, 331.5, 0.5], [0, 0, 1]],
                "distortion_model": "equidistant",
                "distortion_coefficients": [-0.007, 0.001, 0, -5.8E-05]
              },
              "projectorFromWorld": { "rotation": [0, 0.25, 0], "translation": [0.1, -0.2, 1.5] }
            }
          ]
        }
        """;

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void ADisplayComesBackAsItWasSaved()
    {
        Display saved = SmallRoom.Planned();
        DisplayFolder.Save(saved, _folder["room"] + "/");
        Display loaded = DisplayFolder.Load(_folder["room"]);

        Assert.Equal(Corners(saved), Corners(loaded));
        Assert.Equal(saved.Projectors.Select(one => one.Name), loaded.Projectors.Select(one => one.Name));
        Assert.Contains(saved.Projectors[1].Points, point => float.IsNaN(point.X));
        foreach ((Projector before, Projector after) in saved.Projectors.Zip(loaded.Projectors))
        {
            Vec3 point = new(0.3, 0.2, 3);
            Assert.Equal(
                0, (before.Lens.Project(before.ProjectorFromWorld * point)
                    - after.Lens.Project(after.ProjectorFromWorld * point)).Length, 1e-9);
            Assert.Equal(before.Points, after.Points);
            Assert.All(before.Weights.Zip(after.Weights), pair =>
                Assert.Equal(pair.First, pair.Second, 0.51f / ushort.MaxValue));
        }

        static IEnumerable<Vector3> Corners(Display display) =>
            display.Surface.Indices.Select(i => display.Surface.Positions[i]);
    }

    [Fact]
    public void OpenCvReadsTheMaps()
    {
        Display display = SmallRoom.Planned();
        DisplayFolder.Save(display, _folder.Root);
        using Mat blend = Cv2.ImRead(_folder["p2.blend.png"], ImreadModes.Unchanged),
            points = Cv2.ImRead(_folder["p2.points.pfm"], ImreadModes.Unchanged);

        Assert.Equal(MatType.CV_16UC1, blend.Type());
        Projector projector = display.Projectors[0];
        Assert.InRange(projector.WeightAt(40, 20), 0.05, 0.95);
        Assert.Equal(projector.WeightAt(40, 20) * ushort.MaxValue, blend.At<ushort>(20, 40), 0.51);
        Vec3f bgr = points.At<Vec3f>(20, 40);
        Assert.Equal(projector.PointAt(40, 20), new Vec3(bgr.Item2, bgr.Item1, bgr.Item0));
    }

    [Theory]
    [InlineData(16, 1)]
    [InlineData(16, 3)]
    [InlineData(16, 4)]
    [InlineData(8, 1)]
    [InlineData(8, 3)]
    public void RetouchedWeightsCount(int bits, int channels)
    {
        const int PngFilter = 19, AllFilters = 248;
        DisplayFolder.Save(SmallRoom.Planned(), _folder.Root);
        int most = (1 << bits) - 1;
        var random = new Random(1);

        // Bands of ramps, curves and noise lead the encoder to use each of PNG's filters.
        int[] levels = [.. Enumerable.Range(0, 128 * 96).Select(i => (i % 128, i / 128) switch
        {
            (_, < 16) => random.Next(most),
            (var x, < 32) => x * 257 % most,
            (var x, < 64 and var y) => (x * y * 5 + random.Next(40)) % most,
            var (x, y) => (x / 7 * 1031 + y / 5 * 4099) % most,
        })];
        using Mat whole = Mat.FromPixelData(96, 128, MatType.CV_32SC1, levels), gray = new(), picture = new();
        whole.ConvertTo(gray, bits == 16 ? MatType.CV_16U : MatType.CV_8U);
        Cv2.Merge([.. Enumerable.Repeat(gray, channels)], picture);
        Cv2.ImWrite(_folder["p2.blend.png"], picture, [(int)ImwriteFlags.PngCompression, 9, PngFilter, AllFilters]);

        Assert.Equal(
            levels.Select(level => level / (float)most), DisplayFolder.Load(_folder.Root).Projectors[0].Weights);
    }

    [Fact]
    public void Version1Opens()
    {
        WriteVersion1(Version1);
        Display display = DisplayFolder.Load(_folder.Root);

        Projector front = Assert.Single(display.Projectors);
        Assert.Equal(new Intrinsics(3, 2, 330.5, 331.5, 1, 0.5), Assert.IsType<FisheyeLens>(front.Lens).Intrinsics);
        Assert.Equal([-0.007, 0.001, 0, -5.8e-5], front.Lens.Coefficients);
        Assert.Equal(
            0, (front.ProjectorFromWorld * new Vec3(0, 0, 1)
                - new Vec3(0.1 + Math.Sin(0.25), -0.2, 1.5 + Math.Cos(0.25))).Length, 1e-12);
        Assert.Equal((new Vec3(0, 1, 2), new Vec3(15, 16, 17)), (front.PointAt(0, 1), front.PointAt(2, 0)));
        Assert.Equal(0.2, front.WeightAt(1, 1), 1e-6);
        Assert.Equal((new Vector3(0, -1, 3), new Vector3(1, 2, 3)), (display.Surface.Low, display.Surface.High));
    }

    [Theory]
    [InlineData("\"version\": 1", "\"version\": 2", "Update Overlens")]
    [InlineData("\"version\": 1,", "", "'version' is missing")]
    [InlineData("front", "../front", "can't name")]
    [InlineData("front", "/tmp/front", "can't name")]
    [InlineData("front", "a\\\\b", "can't name")]
    [InlineData("front", "C:front", "can't name")]
    [InlineData("front", "", "can't name")]
    [InlineData("front", "back", "back.points.pfm does not exist")]
    [InlineData("\"image_width\": 3", "\"image_width\": 30000", "front.points.pfm is 3×2")]
    [InlineData("distortion_model", "kind", "'distortion_model' is missing")]
    [InlineData("0.25", "0,25", "rotation")]
    public void ABadIndexIsRefused(string old, string changed, string message)
    {
        WriteVersion1(Version1.Replace(old, changed, StringComparison.Ordinal));
        Assert.Contains(message, Assert.Throws<InputException>(() => DisplayFolder.Load(_folder.Root)).Message);
    }

    [Theory]
    [InlineData("display.json")]
    [InlineData("p2.points.pfm")]
    [InlineData("p2.blend.png")]
    public void ACutOrMissingFileIsNamed(string name)
    {
        DisplayFolder.Save(SmallRoom.Planned(), _folder.Root);
        byte[] whole = File.ReadAllBytes(_folder[name]);
        foreach (int length in (int[])[0, 2, 20, whole.Length / 2, whole.Length - 20, -1])
        {
            File.Delete(_folder[name]);
            if (length >= 0)
                File.WriteAllBytes(_folder[name], whole[..length]);
            Assert.Contains(name, Assert.Throws<InputException>(() => DisplayFolder.Load(_folder.Root)).Message);
        }
    }

    [Fact]
    public void AFlippedBitInTheWeightsIsNoticed()
    {
        DisplayFolder.Save(SmallRoom.Planned(), _folder.Root);
        byte[] whole = File.ReadAllBytes(_folder["p2.blend.png"]);
        for (int at = 50; at < whole.Length - 20; at += whole.Length / 30)
        {
            File.WriteAllBytes(_folder["p2.blend.png"], [.. whole[..at], (byte)(whole[at] ^ 4), .. whole[(at + 1)..]]);
            Assert.Contains(
                "p2.blend.png", Assert.Throws<InputException>(() => DisplayFolder.Load(_folder.Root)).Message);
        }
    }

    [Theory]
    [InlineData("../out")]
    [InlineData("P2")]
    public void ABadNameLeavesNothingBehind(string name)
    {
        Display display = Display.Create(
            SmallRoom.Walls, [SmallRoom.Projectors[0], SmallRoom.Projectors[1] with { Name = name }], threads: 1);
        Assert.Contains(
            name, Assert.Throws<InputException>(() => DisplayFolder.Save(display, _folder["room"])).Message);
        Assert.Empty(_folder.Entries);
    }

    /// <summary>The points are big-endian, as another program may leave them.</summary>
    private void WriteVersion1(string index)
    {
        _folder.Write("display.json", index);
        _folder.Write("surface.obj", "v 0 -1 3\nv 1 -1 3\nv 0 2 3\nf 1 2 3\n");
        float[] values = [.. Enumerable.Range(0, 18).Select(i => (float)i)];
        File.WriteAllBytes(
            _folder["front.points.pfm"],
            [
                .. "PF\n3 2\n1.0\n"u8,
                .. MemoryMarshal.AsBytes(values.AsSpan()).ToArray().Chunk(4).SelectMany(Enumerable.Reverse),
            ]);
        using var blend = new Mat(2, 3, MatType.CV_16UC1, new Scalar(13107));
        Cv2.ImWrite(_folder["front.blend.png"], blend);
    }
}
