using System.Text;

namespace Overlens.Formats;

/// <summary>Opens and decodes text for every reader, so that all take the same encodings and fail alike.</summary>
/// <param name="path">The file as the user named it.</param>
/// <param name="kind">What it should be, such as "camera file".</param>
internal sealed class TextFile(string path, string kind)
{
    /// <summary>The most that is held whole. A calibration that keeps all its image points is about a tenth.</summary>
    public const int MaxBytes = 16 << 20;

    /// <summary>What the decoder leaves in place of bytes that aren't UTF-8.</summary>
    public const char Undecodable = '\uFFFD';

    /// <summary>Comes along when a file is copied out of a manual or a chat.</summary>
    public const string CodeFence = "```";

    /// <summary>Pictures, videos and archives show a control byte well within this many.</summary>
    private const int SniffedBytes = 1024;

    /// <summary>The whole text, with every line ending in a bare line feed.</summary>
    public string ReadAll(int maxBytes = MaxBytes)
    {
        using StreamReader reader = Open();
        if (reader.BaseStream.Length > maxBytes)
            throw Error($"is larger than the limit of {maxBytes >> 20} MB. Check that it is the right file.");
        try
        {
            string text = reader.ReadToEnd().Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
            if (text.AsSpan().TrimStart().StartsWith(CodeFence, StringComparison.Ordinal))
                throw Error($"is wrapped in a Markdown code fence. Remove the lines with {CodeFence}.");
            return string.IsNullOrWhiteSpace(text) ? throw Empty() : text;
        }
        catch (IOException e)
        {
            throw Unreadable(e);
        }
    }

    /// <summary>The text of a file of any size. The reader's stream can seek.</summary>
    public StreamReader Open() =>
        Open(stream => new StreamReader(stream, Sniff(stream), detectEncodingFromByteOrderMarks: false));

    /// <summary>Hands the file's stream, which can seek, to a function that then owns it unless it throws.</summary>
    public T Open<T>(Func<Stream, T> take)
    {
        if (Directory.Exists(path))
            throw new InputException($"'{path}' is a folder. Name the {kind} itself.");

        Stream? stream = null;
        try
        {
            stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            if (!stream.CanSeek)
                stream = Drain(stream);
            T taken = take(stream);
            stream = null;
            return taken;
        }
        catch (Exception e) when (e is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InputException($"The {kind} '{path}' doesn't exist. Check its name and folder.", e);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw Unreadable(e);
        }
        finally
        {
            stream?.Dispose();
        }
    }

    /// <summary>An error whose first sentence goes on from the file's name: "has no ...".</summary>
    public InputException Error(string predicate, Exception? cause = null) => new(Sentence(predicate), cause);

    /// <summary>The same words, for a warning.</summary>
    public string Sentence(string predicate) => $"The {kind} '{path}' {predicate}";

    /// <summary>An error about a line or a field.</summary>
    public InputException ErrorAt(string place, string problem, Exception? cause = null) =>
        new($"In the {kind} '{path}', {place}: {problem}", cause);

    public InputException Empty() => Error("is empty. Save or copy it again.");

    public InputException Unreadable(Exception cause) =>
        Error($"can't be read: {cause.Message.TrimEnd('.')}. Check its permissions and its drive.", cause);

    /// <summary>For a file within the limits, where the program's memory is restricted.</summary>
    public InputException OutOfMemory(Exception cause) =>
        Error("needs more memory than this program may use. Make it smaller, or allow more memory.", cause);

    /// <summary>A value from the user in quotes, cut to fit in a message.</summary>
    public static string Quote(string value) => InputException.Quote(value);

    /// <summary>A pipe can be read only once, so it is kept in memory.</summary>
    private MemoryStream Drain(Stream pipe)
    {
        using (pipe)
        {
            var copy = new MemoryStream();
            Span<byte> chunk = stackalloc byte[SniffedBytes];
            for (int count; (count = pipe.Read(chunk)) > 0;)
            {
                copy.Write(chunk[..count]);
                if (copy.Length > MaxBytes)
                    throw Error($"is a pipe with more than {MaxBytes >> 20} MB. Save it to a file first.");
            }

            copy.Position = 0;
            return copy;
        }
    }

    /// <summary>
    /// Each of these encodings has a preamble, so the reader skips a byte-order mark if there is one.
    /// </summary>
    private Encoding Sniff(Stream stream)
    {
        Span<byte> head = stackalloc byte[SniffedBytes];
        head = head[..stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
        stream.Position = 0;
        return EncodingOf(head)
            ?? throw Error("is not text. Check that it is the right file, and unpack it if it is compressed.");
    }

    /// <summary>The encoding that a file's first bytes show, or null if they are no text.</summary>
    public static Encoding? EncodingOf(ReadOnlySpan<byte> head)
    {
        head = head[..Math.Min(head.Length, SniffedBytes)];

        // Without a mark, UTF-16 shows in the zero halves of the first characters, which are ASCII in every format.
        Encoding encoding = head switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => Encoding.UTF8,
        };
        return encoding.GetString(head).Any(c => c < ' ' && !char.IsWhiteSpace(c)) ? null : encoding;
    }
}
