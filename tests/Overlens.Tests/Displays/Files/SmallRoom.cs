using System.Text;
using Overlens.Calibration;
using Overlens.Displays;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Lenses;
using Overlens.Scenes;

namespace Overlens.Tests.Displays.Files;

/// <summary>A wall at z = 3 that meets one at x = 1, small projectors and a small stereo rig.</summary>
internal static class SmallRoom
{
    public static Mesh Walls => new(
        [new(-4, -3, 3), new(1, -3, 3), new(1, 3, 3), new(-4, 3, 3), new(1, -3, -1), new(1, 3, -1)],
        [0, 2, 1, 0, 3, 2, 1, 5, 4, 1, 2, 5]);

    /// <summary>Two that overlap, of different resolutions.</summary>
    public static (string Name, Lens Lens, Pose ProjectorFromWorld)[] Projectors =>
    [
        ("p2", new PinholeLens(new(128, 96, 150, 150, 63.5, 47.5)), new(new(0, -0.25, 0), new(0.1, 0, 0))),
        ("p10", new PinholeLens(new(160, 96, 170, 170, 79.5, 55)), new(new(0.05, -0.3, 0), new(-0.1, 0.1, 0))),
    ];

    /// <summary>
    /// The first of those, and a fisheye that also looks past the walls and whose name needs escaping.
    /// </summary>
    public static Display Planned() => Display.Create(
        Walls,
        [Projectors[0], ("Süd & 'co'", new FisheyeLens(new(64, 48, 22, 22, 31.5, 23.5), -0.01),
            new(new(0.02, 0, 0.03), new(0, 0, -1)))], threads: 1);

    /// <summary>Where a ray from within the room meets a wall.</summary>
    public static Vec3 Hit(Pose fromWorld, Vec3 ray)
    {
        Pose toWorld = fromWorld.Inverse();
        (Vec3 from, Vec3 along) = (toWorld.Translation, toWorld.Axes * ray);
        return from + along * Math.Min((3 - from.Z) / along.Z, along.X > 0 ? (1 - from.X) / along.X : double.MaxValue);
    }

    /// <summary>Writes rig.yml and captures/PROJECTOR/SIDE/N.pgm, numbered without leading zeros.</summary>
    public static void Photograph(ScratchFolder folder)
    {
        const int Width = 400, Height = 300, Fine = 3;
        Lens camera = PinholeLens.FromFieldOfView(Width, Height, 85);
        var rig = new StereoRig(camera, camera, new(new Vec3(0, -0.1, 0), new(0.5, 0, 0)));
        RigFile.Save(rig, folder["rig.yml"]);
        foreach ((string side, Pose cameraFromWorld) in
            ((string, Pose)[])[("left", Pose.Identity), ("right", rig.RightFromLeft)])
        {
            Vec3[] seen =
            [
                .. from pixel in Enumerable.Range(0, Width * Height)
                   from part in Enumerable.Range(0, Fine * Fine)
                   select Hit(
                       cameraFromWorld,
                       camera.Unproject(
                           new(pixel % Width + (part % Fine - 1.0) / Fine, pixel / Width
                               + (part / Fine - 1.0) / Fine))),
            ];
            foreach ((string name, Lens lens, Pose pose) in Projectors)
            {
                (int Pixel, int X, int Y)[] lit = [.. seen.Select(point => lens.Project(pose * point))
                    .Select((p, i) =>
                        (Pixel: i / (Fine * Fine), X: (int)Math.Floor(p.X + 0.5), Y: (int)Math.Floor(p.Y + 0.5)))
                    .Where(p => p.X >= 0 && p.Y >= 0 && p.X < lens.Width && p.Y < lens.Height)];
                var code = new GrayCode(lens.Width, lens.Height);
                string path = Directory.CreateDirectory(folder[$"captures/{name}/{side}"]).FullName;
                for (int i = 0; i < code.Count; i++)
                {
                    byte[] picture = new byte[Width * Height];
                    foreach ((int pixel, int x, int y) in lit)
                        picture[pixel] += (byte)(code.IsLit(i, x, y) ? 24 : 1);
                    File.WriteAllBytes(
                        Path.Join(path, $"{i}.pgm"),
                        [.. Encoding.ASCII.GetBytes($"P5\n{Width} {Height}\n255\n"), .. picture]);
                }
            }
        }
    }
}
