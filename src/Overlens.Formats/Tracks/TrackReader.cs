using Overlens.Tracking;

namespace Overlens.Formats;

/// <summary>
/// Reads poses in the format of <see cref="TrackWriter"/>, frame by frame, in memory that doesn't grow with the
/// file. A marker without a family has "", without an id 0, without an error 0, and without corners NaN.
/// </summary>
public sealed class TrackReader : IDisposable
{
    private readonly TextFile _file;
    private readonly LineReader _lines;
    private readonly TrackLine _line = new();
    private int _linesWithData, _lineFrame = -1, _askedFrame;
    private double? _focal;
    private bool _disposed;

    private TrackReader(TextFile file) => (_file, _lines) = (file, new(file));

    /// <summary>Every family that the file names, and "" if a marker has none. Letter case doesn't count.</summary>
    public IReadOnlyCollection<string> Families => _line.Families;

    /// <summary>The last frame's number plus one.</summary>
    public int FrameCount { get; private set; }

    /// <summary>Opens a file and checks all of it, so that a bad line is found before any long work starts.</summary>
    /// <exception cref="InputException">The file can't be used. The message gives the line.</exception>
    public static TrackReader Open(string path)
    {
        var reader = new TrackReader(new(path, "pose file"));
        try
        {
            reader.Validate();
            return reader;
        }
        catch
        {
            reader.Dispose();
            throw;
        }
    }

    /// <summary>A frame's markers, valid until the next call. A frame that has no line has none.</summary>
    /// <param name="frame">The frame's number, no lower than in the call before.</param>
    public ReadOnlySpan<Marker> Read(int frame)
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        ArgumentOutOfRangeException.ThrowIfLessThan(frame, _askedFrame);
        _askedFrame = frame;
        if (frame >= FrameCount)
            return [];
        while (_lineFrame < frame)
        {
            if (!Advance())
                throw _file.Error("became shorter while it was being read. Wait until it is written, and try again.");
        }

        _focal = _lineFrame == frame ? _line.Focal : _focal;
        return _lineFrame == frame ? _line.Markers : [];
    }

    /// <summary>
    /// The estimated focal length that the poses last read are for, in pixels of a frame so wide. Null if they are for
    /// a camera file's lens or for 60°.
    /// </summary>
    public double? FocalLength(int width) => _focal * width;

    /// <summary>Closes the file.</summary>
    public void Dispose()
    {
        _disposed = true;
        _lines.Dispose();
    }

    /// <summary>This pass also grows every buffer to its final size.</summary>
    private void Validate()
    {
        while (Advance())
            FrameCount = _lineFrame + 1;
        if (FrameCount == 0)
            throw _file.Empty();
        _lines.Rewind();
        (_linesWithData, _lineFrame) = (0, -1);
    }

    private bool Advance()
    {
        try
        {
            while (_lines.TryRead(out ReadOnlySpan<char> text))
            {
                if (!_line.Parse(text))
                    continue;
                int frame = _line.Frame ?? _linesWithData;
                if (frame <= _lineFrame)
                {
                    throw new FormatException(
                        $"frame {frame} comes after frame {_lineFrame}. Give each frame one line, in rising order.");
                }

                (_lineFrame, _linesWithData) = (frame, _linesWithData + 1);
                return true;
            }

            return false;
        }
        catch (FormatException e)
        {
            throw _file.ErrorAt($"line {_lines.Number}", e.Message, e.InnerException);
        }
    }
}
