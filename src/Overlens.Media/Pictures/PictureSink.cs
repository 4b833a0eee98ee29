using Overlens.Imaging;
using Overlens.Media.Files;
using Overlens.Pipeline;

namespace Overlens.Media.Pictures;

/// <summary>Takes one frame and writes it as a picture.</summary>
internal sealed class PictureSink : FrameSink
{
    private readonly string _name;
    private readonly PictureEncoder _encoder;
    private readonly PendingFile _file;
    private bool _written;

    public PictureSink(string path, string[] inputs)
    {
        string extension = Path.GetExtension(path).ToLowerInvariant();
        if (!PictureEncoder.Extensions.Contains(extension))
        {
            throw new InputException(
                $"Can't tell what kind of picture {path} should be. "
                + $"End its name in one of {string.Join(", ", PictureEncoder.Extensions)}.");
        }

        (_name, _file, _encoder) = (path, new(path, inputs), new(extension));
    }

    public override void Write(Frame frame)
    {
        if (_written)
        {
            throw new InputException(
                $"{_name} can hold one picture, but there are more frames. Write a video, such as .mp4, or a folder.");
        }

        using Stream stream = _file.OpenWrite();
        _encoder.Write(frame, stream, _name);
        _written = true;
    }

    public override void Complete()
    {
        if (!_written)
            throw OutputErrors.NoFrames(_name);
        _file.Commit();
    }

    protected override void Dispose(bool disposing)
    {
        _encoder.Dispose();
        _file.Dispose();
        base.Dispose(disposing);
    }
}
