using System.Text;

namespace Overlens.Cli;

/// <summary>Standard output as UTF-8, with failures that name it.</summary>
internal sealed class StandardOutput : TextWriter
{
    private readonly Stream _stream = Console.OpenStandardOutput();

    public override Encoding Encoding => Encoding.UTF8;

    public override void Write(char value) => Write(value.ToString());

    public override void Write(char[] buffer, int index, int count) => Write(new string(buffer, index, count));

    public override void Write(string? value)
    {
        try
        {
            _stream.Write(Encoding.GetBytes(value ?? ""));
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            throw new IOException(
                $"Writing standard output failed: {e.Message.TrimEnd('.')}. Check that the disk has room.", e);
        }
    }
}
