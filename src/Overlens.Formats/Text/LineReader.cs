namespace Overlens.Formats;

/// <summary>Gives the lines of a file of any size through one buffer, without allocating for each.</summary>
internal sealed class LineReader(TextFile file) : IDisposable
{
    /// <summary>In characters: room for over ten thousand markers in a frame.</summary>
    private const int MaxLineLength = 4 << 20;

    private readonly StreamReader _reader = file.Open();
    private char[] _buffer = new char[16 << 10];
    private int _start, _end;
    private bool _afterReturn;

    /// <summary>The number of the last line given, from 1.</summary>
    public long Number { get; private set; }

    /// <summary>The line is valid until the next call.</summary>
    public bool TryRead(out ReadOnlySpan<char> line)
    {
        while (true)
        {
            // The line feed of a CRLF may arrive only with the next read.
            if (_afterReturn && _start < _end)
                (_start, _afterReturn) = (_buffer[_start] == '\n' ? _start + 1 : _start, false);

            int length = _buffer.AsSpan(_start.._end).IndexOfAny('\r', '\n');
            if (length < 0 && Refill())
                continue;

            line = length < 0 ? _buffer.AsSpan(_start.._end) : _buffer.AsSpan(_start, length);
            if (length < 0 && line.IsEmpty)
                return false;
            _afterReturn = length >= 0 && _buffer[_start + length] == '\r';
            _start = Math.Min(_start + line.Length + 1, _end);
            Number++;

            // Marks turn up in the middle where files were joined, and at the start after a rewind.
            line = line.TrimStart('\uFEFF');
            return true;
        }
    }

    public void Rewind()
    {
        _reader.BaseStream.Position = 0;
        _reader.DiscardBufferedData();
        (_start, _end, _afterReturn, Number) = (0, 0, false, 0);
    }

    public void Dispose() => _reader.Dispose();

    private bool Refill()
    {
        _buffer.AsSpan(_start.._end).CopyTo(_buffer);
        (_start, _end) = (0, _end - _start);
        if (_end >= MaxLineLength)
            throw file.ErrorAt($"line {Number + 1}", $"it has over {MaxLineLength} characters. Check the line ends.");
        if (_end == _buffer.Length)
            Array.Resize(ref _buffer, 2 * _end);
        try
        {
            int count = _reader.Read(_buffer.AsSpan(_end));
            _end += count;
            return count > 0;
        }
        catch (IOException e)
        {
            throw file.Unreadable(e);
        }
    }
}
