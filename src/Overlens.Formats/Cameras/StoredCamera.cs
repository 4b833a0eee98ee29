using System.Globalization;
using Overlens.Imaging;
using Overlens.Lenses;

namespace Overlens.Formats;

/// <summary>A camera file of any kind that has been read, and gives its lens at the sizes that it suits.</summary>
internal sealed class StoredCamera
{
    /// <summary>
    /// How far from the picture's centre, as a share of its side, the principal point of a file without a size may
    /// be. Real lenses are within a few percent; 640 pixels mistaken for 800, the nearest common modes, gives 0.1.
    /// </summary>
    private const double MaxCenterOffset = 0.08;

    /// <summary>A change of aspect, as a share, that is within the error of a borrowed calibration.</summary>
    private const double HarmlessStretch = 0.02;

    private const string SizeAdvice = "Add image_width and image_height, the size that it was calibrated at.";

    private readonly TextFile _file;
    private readonly ArToolKitCamera? _binary;
    private readonly CameraNumbers? _fields;

    public StoredCamera(string path)
    {
        (Path, _file) = (path, new(path, "camera file"));
        byte[] head = RegularFile.Head(path, ArToolKitCamera.MaxBytes + 1);
        _binary = ArToolKitCamera.TryRead(_file, head);
        Root = _binary is null ? CameraReaders.Load(_file, head) : null;
        _fields = Root is null ? null : CameraReaders.Read(Root);
    }

    public string Path { get; }

    /// <summary>All its values; null for ARToolKit's file.</summary>
    public DataNode? Root { get; }

    public bool IsText => _fields is not null;

    public PictureTurn? Turn => _fields?.Turn;

    /// <summary>At the size that it was calibrated at.</summary>
    public Lens ToLens() => _fields is null ? _binary!.ToLens(_binary.Width, _binary.Height)
        : _fields.HasSize ? _fields.ToLens(_fields.Intrinsics)
        : throw _file.Error($"has no picture size. {SizeAdvice}");

    /// <summary>Says what had to be assumed in reading it.</summary>
    public StoredCamera Told(Action<string> warn)
    {
        foreach (string warning in _fields?.Warnings ?? [])
            warn(warning);
        return this;
    }

    /// <summary>ARToolKit's files are stretched to any aspect, so they suit what lies the same way as they.</summary>
    public bool Suits(int width, int height) =>
        _fields is null ? Stretch(width, height) <= Stretch(height, width)
        : _fields.HasSize ? ToLens().Fits(width, height)
        : Math.Max(Math.Abs(_fields.Intrinsics.Cx / width - 0.5), Math.Abs(_fields.Intrinsics.Cy / height - 0.5))
            <= MaxCenterOffset;

    public Lens ToLens(int width, int height, Action<string> warn)
    {
        if (_fields is null)
        {
            if (Stretch(width, height) > HarmlessStretch)
            {
                warn($"'{Path}' is for {_binary!.Width}×{_binary.Height} pictures and was stretched to "
                    + $"{width}×{height}, as ARToolKit does. Poses will be off unless the camera stretches its "
                    + "picture too.");
            }

            return _binary!.ToLens(width, height);
        }

        Intrinsics k = _fields.Intrinsics;
        if (Suits(width, height))
        {
            return _fields.HasSize
                ? ToLens().Resize(width, height)
                : _fields.ToLens(k with { Width = width, Height = height });
        }

        if (!_fields.HasSize)
        {
            string point = string.Create(CultureInfo.InvariantCulture, $"({k.Cx:0}, {k.Cy:0})");
            throw _file.Error($"has no picture size, and its principal point {point} is far from the centre of the "
                + $"{width}×{height} footage. {SizeAdvice}");
        }

        throw _file.Error($"is for {k.Width}×{k.Height} pictures, but the footage is {width}×{height}, "
            + (Suits(height, width)
                ? "the same shape turned by 90°, and no flag says which way. Use the camera's original file, turn "
                    + "the footage back, or calibrate with the camera held this way."
                : "another aspect. Calibrate the camera in the mode that it recorded in."));
    }

    private double Stretch(int width, int height) =>
        Math.Abs(Math.Log((double)width * _binary!.Height / height / _binary.Width));
}
