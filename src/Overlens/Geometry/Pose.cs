using System.Numerics;

namespace Overlens.Geometry;

/// <summary>A rigid motion: a turn, then a shift. <c>cameraFromMarker * point</c> is in the camera's frame.</summary>
public readonly record struct Pose
{
    /// <summary>A pose from OpenCV's <c>rvec</c> and <c>tvec</c>.</summary>
    public Pose(Vec3 rotation, Vec3 translation)
        : this(Mat3.Rotation(rotation), translation)
    {
    }

    internal Pose(in Mat3 axes, Vec3 translation) => (Axes, Translation) = (axes, translation);

    /// <summary>The pose that moves nothing.</summary>
    public static Pose Identity => new(Mat3.Identity, default);

    /// <summary>The axis of the turn times its angle in radians: OpenCV's <c>rvec</c>.</summary>
    public Vec3 Rotation => Axes.ToAxisAngle();

    /// <summary>Where the origin goes, in metres: OpenCV's <c>tvec</c>.</summary>
    public Vec3 Translation { get; }

    internal Mat3 Axes { get; }

    /// <summary>Moves a point.</summary>
    public static Vec3 operator *(in Pose pose, Vec3 point) => pose.Axes * point + pose.Translation;

    /// <summary>Chains two poses: <c>aFromB * bFromC</c> is <c>aFromC</c>.</summary>
    public static Pose operator *(in Pose a, in Pose b) => new(a.Axes * b.Axes, a * b.Translation);

    /// <summary>The motion that undoes this one.</summary>
    public Pose Inverse() => new(Axes.Transposed(), -Axes.TransposedTimes(Translation));

    /// <summary>
    /// The same motion for <see cref="Vector3.Transform(Vector3, Matrix4x4)"/>, which takes row vectors.
    /// </summary>
    public Matrix4x4 ToMatrix() => Matrix4x4.Create(
        new Vector4(Axes.X.ToSingle(), 0),
        new Vector4(Axes.Y.ToSingle(), 0),
        new Vector4(Axes.Z.ToSingle(), 0),
        new Vector4(Translation.ToSingle(), 1));

    /// <summary>The angle in radians of the turn between the two poses.</summary>
    internal double AngleTo(in Pose other) => (Axes.Transposed() * other.Axes).ToAxisAngle().Length;
}
