using System.Numerics;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Rendering;
using Overlens.Rendering.Reflections;
using Overlens.Scenes;

namespace Overlens.Tests.Support;

/// <summary>
/// Draws on both renderers and compares them. Things stand on a tilted ground whose unit is some 140 pixels, away from
/// the lens's axis: in the fisheye, where three faces of a cube meet.
/// </summary>
internal sealed class Studio
{
    public static readonly Vector3 Backdrop = new(90, 110, 130);

    private readonly Matrix4x4 _cameraFromGround;

    public Studio(string lens)
    {
        Rays = new(Lenses[lens]);
        Vec2 center = Rays.Lens.Project(lens == "fisheye" ? new(1, -1, 1) : new(0.3, 0.15, 1));
        _cameraFromGround = Matrix4x4.CreateScale(0.1f) * Shot.At(Rays.Lens, center.X, center.Y, 140).ToMatrix();
    }

    public static IReadOnlyDictionary<string, Lens> Lenses { get; } = new Dictionary<string, Lens>
    {
        ["pinhole"] = new PinholeLens(new(641, 481, 560, 555, 323.4, 236.7) { Skew = 1.5 }),
        ["endoscope"] = new BrownLens(new(768, 576, 533.5, 533.5, 378.7, 285.9), -0.36, 0.16, 0.001, 0.001, -0.02),
        ["fisheye"] = new FisheyeLens(new(800, 800, 230, 230, 398.9, 400.6), -0.012, 0.002, 0, 0),
    };

    public RayMap Rays { get; }

    public DrawList Draws { get; } = new();

    public Stage Stage { get; private set; } = null!;

    /// <summary>A texture from each texel's 0xRRGGBBAA.</summary>
    public static Texture Paint(int width, int height, Func<int, int, uint> texel)
    {
        using var picture = new Frame(width, height, PixelFormat.Rgba);
        for (int i = 0; i < width * height; i++)
            System.Buffers.Binary.BinaryPrimitives.WriteUInt32BigEndian(
                picture.Packed.Span[(4 * i)..], texel(i % width, i / width));
        return new(picture);
    }

    public static Surface Unlit(float red, float green, float blue, float opacity = 1) =>
        new()
        {
            Kind = SurfaceKind.Unlit,
            Color = new(red, green, blue, opacity),
            Alpha = opacity < 1 ? AlphaMode.Blend : AlphaMode.Opaque,
        };

    public void Add(Mesh mesh, Surface surface, Matrix4x4? groundFromMesh = null) =>
        Draws.Add(Stage, mesh, surface, (groundFromMesh ?? Matrix4x4.Identity) * _cameraFromGround);

    /// <summary>Adds a light whose place is given on the ground: w = 0 for a direction, 1 for a point.</summary>
    public void Light(Vector4 place, Vector3 power)
    {
        place = Vector4.Transform(place, _cameraFromGround);
        Stage.Add(new(place.W == 0 ? Vector4.Normalize(place) : place, power));
    }

    /// <summary>
    /// Draws steps one after another, checks each renderer's last picture, and then that the two agree.
    /// </summary>
    /// <param name="arrange">Adds the things of a step.</param>
    /// <param name="check">Is given the RGB that shows at a point of the ground.</param>
    /// <param name="shadow">How dark the shadows are.</param>
    /// <param name="steps">How many frames.</param>
    public void Compare(Action<int> arrange, Action<Func<Vector3, Vector3>> check, float shadow = 0, int steps = 1)
    {
        using var background = new Frame(Rays.Width, Rays.Height, PixelFormat.Rgb24);
        for (int i = 0; i < background.Packed.Length; i++)
            background.Packed.Span[i] = (byte)Backdrop[i % 3];
        var darkness = new Texture(2, 1);
        using Frame cpu = Draw("cpu"), gl = Draw("gl");
        double psnr = Psnr.OverDrawn(cpu, gl, background);
        check(point => Look(cpu, point));
        check(point => Look(gl, point));
        Assert.True(psnr >= Psnr.Agreement, $"The renderers agree to {psnr:F1} dB only.");

        Frame Draw(string kind)
        {
            using var drawing = Renderers.Open(kind);
            var frame = new Frame(Rays.Width, Rays.Height, PixelFormat.Rgb24);
            for (int step = 0; step < steps; step++)
            {
                Draws.Begin();
                Stage = Draws.AddStage(_cameraFromGround, shadow);
                arrange(step);
                Draws.End();

                // Metals have nothing to mirror here, so that the lights alone show.
                foreach (DrawnObject thing in Draws.Objects)
                    (thing.Optics.Cube, thing.Optics.CubeFromCamera) = (Panorama.CubeOf(darkness), Matrix4x4.Identity);
                background.CopyTo(frame);
                drawing.Renderer.Render(Draws, Rays, frame);
            }

            return frame;
        }
    }

    private Vector3 Look(Frame frame, Vector3 point)
    {
        Vec2 pixel = Rays.Lens.Project(Vec3.From(Vector3.Transform(point, _cameraFromGround)));
        Span<byte> rgb = frame.Row((int)Math.Round(pixel.Y))[(3 * (int)Math.Round(pixel.X))..];
        return new(rgb[0], rgb[1], rgb[2]);
    }
}
