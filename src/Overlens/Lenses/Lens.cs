using System.Numerics;
using Overlens.Geometry;
using Overlens.Imaging;

namespace Overlens.Lenses;

/// <summary>
/// Maps a pixel to a direction and back. Rays may point sideways or backwards. Lenses never change, so threads can
/// share one.
/// </summary>
public abstract class Lens
{
    /// <summary>Sizes such as 854×480 stand for 16:9, so aspects may differ by this share.</summary>
    private const double AspectTolerance = 0.005;

    /// <summary>The field of a typical webcam or phone.</summary>
    private const double AssumedDegrees = 60;

    private readonly Intrinsics _k;

    private protected Lens(Intrinsics intrinsics, ReadOnlySpan<double> coefficients)
    {
        (int width, int height, double fx, double fy, double cx, double cy) = _k = intrinsics;
        if (width <= 0 || height <= 0 || !(fx > 0 && fy > 0) || !double.IsFinite(fx + fy + cx + cy + _k.Skew))
            throw new ArgumentException("The size and focal lengths must be positive and finite.", nameof(intrinsics));
        Coefficients = [.. coefficients];
        if (!Coefficients.All(double.IsFinite))
            throw new ArgumentException("The distortion coefficients must be finite.", nameof(coefficients));
    }

    /// <summary>The picture's size, focal lengths and principal point.</summary>
    public Intrinsics Intrinsics => _k;

    /// <summary>The distortion coefficients, in the order that the lens was given them.</summary>
    public IReadOnlyList<double> Coefficients { get; }

    /// <summary>The picture's width in pixels.</summary>
    public int Width => _k.Width;

    /// <summary>The picture's height in pixels.</summary>
    public int Height => _k.Height;

    /// <summary>How the pictures that it describes were turned from their stored form; null if not known.</summary>
    internal PictureTurn? Turn { get; private set; }

    /// <summary>
    /// The pixel that sees a direction of any length. It may lie outside the picture, and is NaN for a direction
    /// that the lens can't see at all.
    /// </summary>
    [MethodImpl(Kernel)]
    public Vec2 Project(Vec3 ray)
    {
        Vec2 p = Distort(ray);
        return new(_k.Fx * p.X + _k.Skew * p.Y + _k.Cx, _k.Fy * p.Y + _k.Cy);
    }

    /// <summary>
    /// As <see cref="Project"/>, but beyond a polynomial's fold it is the formula's value, as OpenCV gives it. That
    /// is still NaN if it would come back into the picture.
    /// </summary>
    internal Vec2 Extrapolate(Vec3 ray)
    {
        if (Project(ray) is { IsFinite: true } seen)
            return seen;
        Vec2 p = DistortBeyond(ray), pixel = new(_k.Fx * p.X + _k.Skew * p.Y + _k.Cx, _k.Fy * p.Y + _k.Cy);
        return pixel.X < 0 || pixel.Y < 0 || pixel.X > Width || pixel.Y > Height ? pixel : Vec2.None;
    }

    /// <summary>The unit direction that a pixel sees, or NaN where the lens has none.</summary>
    [MethodImpl(Kernel)]
    public Vec3 Unproject(Vec2 pixel)
    {
        double y = (pixel.Y - _k.Cy) / _k.Fy;
        return Undistort(new((pixel.X - _k.Cx - _k.Skew * y) / _k.Fx, y));
    }

    /// <summary>The square whose corners are seen at four pixels; null unless they make a convex figure.</summary>
    internal SquareView? View(in Quad corners) => SquareView.FromCorners(
        [Unproject(corners[0]), Unproject(corners[1]), Unproject(corners[2]), Unproject(corners[3])]);

    /// <summary>
    /// Whether a picture of this size has the lens's aspect, so that <see cref="Resize"/> accepts it.
    /// </summary>
    internal bool Fits(int width, int height) => width > 0 && height > 0
        && Math.Abs(height - (double)Height * width / Width) <= Math.Max(1, AspectTolerance * height);

    /// <summary>The same lens for the same view at another resolution.</summary>
    /// <exception cref="InputException">The size has another aspect.</exception>
    public Lens Resize(int width, int height)
    {
        if (width == Width && height == Height)
            return this;
        if (!Fits(width, height))
        {
            throw new InputException(
                $"The lens is for {Width}×{Height} pictures, and {width}×{height} has another aspect. "
                + "Calibrate the camera in the mode and orientation that it recorded in.");
        }

        return Scaled(width, height);
    }

    /// <summary>
    /// The lens of a frame as it is shown: at its size, and turned with it where EXIF or a video's rotation flag has
    /// turned it. A lens that has the frame's shape stays as it is, unless it is known to be for another turn.
    /// </summary>
    /// <exception cref="InputException">The frame has another aspect.</exception>
    public Lens For(Frame frame)
    {
        try
        {
            return Turned(TurnTo(frame.Width, frame.Height, frame.Turn)).Resize(frame.Width, frame.Height);
        }
        catch (InputException error) when (frame.File is not null)
        {
            throw new InputException($"{frame.File} doesn't fit the camera. {error.Message}", error);
        }
    }

    /// <summary>
    /// The off-axis projection of the undistorted view, for your own engine. It takes row vectors in the camera's
    /// frame (x right, y down, z forward) to OpenGL's clip space (y up, depth -1 to 1).
    /// </summary>
    public Matrix4x4 ProjectionMatrix(double near, double far)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(near);
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(far, near);
        return new Matrix4x4
        {
            M11 = (float)(2 * _k.Fx / Width),
            M21 = (float)(2 * _k.Skew / Width),
            M31 = (float)(2 * (_k.Cx + 0.5) / Width - 1),
            M22 = (float)(-2 * _k.Fy / Height),
            M32 = (float)(1 - 2 * (_k.Cy + 0.5) / Height),
            M33 = (float)((far + near) / (far - near)),
            M43 = (float)(-2 * far * near / (far - near)),
            M34 = 1,
        };
    }

    /// <summary>The user's lens for a frame, or the one that is assumed when there is none.</summary>
    internal static Lens ForFrame(Lens? calibrated, Frame frame)
    {
        if (calibrated is not null)
            return calibrated.For(frame);

        // The field is that of the picture as it is shown.
        Intrinsics k = PinholeLens.FromFieldOfView(frame.Width, frame.Height, AssumedDegrees).Intrinsics;
        double longer = Math.Max(frame.Width * frame.PixelAspect, frame.Height) / Math.Max(frame.Width, frame.Height);
        return new PinholeLens(k with { Fx = k.Fx * longer / frame.PixelAspect, Fy = k.Fy * longer });
    }

    /// <summary>What takes this lens to pictures that are shown at a size after a turn; none if nothing does.</summary>
    internal PictureTurn TurnTo(int width, int height, PictureTurn? shown)
    {
        if (shown is not { } turn || (Turn is null && Fits(width, height)))
            return PictureTurn.None;

        // A program that turns the pixels themselves leaves no flag, and then only the shape tells.
        PictureTurn needed = (Turn ?? PictureTurn.None).Inverse.Then(turn);
        (int across, int down) = needed.Size(width, height);
        return Fits(across, down) ? needed : PictureTurn.None;
    }

    /// <summary>The same lens for its picture turned, with the camera's x and y along the new picture's.</summary>
    internal Lens Turned(PictureTurn turn)
    {
        if (turn == PictureTurn.None)
            return this;
        Lens turned = (turn.Swaps && _k.Skew != 0 ? null : With(_k.Turned(turn), turn)) ?? new SidewaysLens(this, turn);
        turned.Turn = Turn?.Then(turn);
        return turned;
    }

    /// <summary>The same numbers, known to be for pictures that were turned in this way.</summary>
    internal Lens KnownAs(PictureTurn? turn)
    {
        var copy = (Lens)MemberwiseClone();
        copy.Turn = turn;
        return copy;
    }

    /// <summary>At any size, whatever its aspect.</summary>
    internal Lens Scaled(int width, int height)
    {
        // The picture's outer edge, at -0.5, is what stays put.
        double sx = (double)width / Width, sy = (double)height / Height;
        Lens scaled =
            With(new(width, height, _k.Fx * sx, _k.Fy * sy, (_k.Cx + 0.5) * sx - 0.5, (_k.Cy + 0.5) * sy - 0.5)
            {
                Skew = _k.Skew * sx,
            });
        scaled.Turn = Turn;
        return scaled;
    }

    /// <summary>From a ray to the picture at focal length 1, centred on the principal point.</summary>
    private protected abstract Vec2 Distort(Vec3 ray);

    private protected virtual Vec2 DistortBeyond(Vec3 ray) => Vec2.None;

    private protected abstract Vec3 Undistort(Vec2 point);

    private protected abstract Lens With(Intrinsics intrinsics);

    /// <summary>This model with its distortion turned too; null if the model can't hold that.</summary>
    private protected virtual Lens? With(Intrinsics intrinsics, PictureTurn turn) => null;
}
