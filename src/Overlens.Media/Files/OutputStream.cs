namespace Overlens.Media.Files;

/// <summary>An unbuffered output whose failures name it as the user knows it. It owns the stream.</summary>
internal sealed class OutputStream(Stream stream, string name) : Stream
{
    public override bool CanRead => false;

    public override bool CanSeek => stream.CanSeek;

    public override bool CanWrite => true;

    public override long Length => stream.Length;

    public override long Position
    {
        get => stream.Position;
        set => stream.Position = value;
    }

    /// <summary>Without a buffer, so that a full disk shows in a write and never in Dispose.</summary>
    public static OutputStream Open(string path, FileMode mode, string name)
    {
        try
        {
            var file = new FileStream(path, mode, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
            if (!file.CanSeek)
                Pipes.Enlarge(file.SafeFileHandle);
            return new(file, name);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw OutputErrors.WriteFailed(name, e);
        }
    }

    /// <summary>A pipe whose reader has gone is an error here, so that the work stops.</summary>
    public static OutputStream Standard() =>
        new(Console.IsOutputRedirected ? Pipes.StandardOutput() : Console.OpenStandardOutput(), "standard output");

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        try
        {
            stream.Write(buffer);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw OutputErrors.WriteFailed(name, e);
        }
        catch (ArgumentOutOfRangeException e)
        {
            // This is how .NET reports the file system's limit, such as FAT32's 4 GB, which raw video soon meets.
            throw OutputErrors.WriteFailed(name, OutputErrors.TooLarge, e);
        }
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Flush() => stream.Flush();

    public override long Seek(long offset, SeekOrigin origin) => stream.Seek(offset, origin);

    public override void SetLength(long value) => stream.SetLength(value);

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        stream.Dispose();
        base.Dispose(disposing);
    }
}
