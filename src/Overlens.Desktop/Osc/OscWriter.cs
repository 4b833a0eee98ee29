using System.Buffers.Binary;
using System.Text;

namespace Overlens.Desktop;

/// <summary>Writes OSC 1.0 bundles that fit a datagram, without allocating.</summary>
internal sealed class OscWriter
{
    /// <summary>Bytes. Ethernet's 1,500 less the IPv6 and UDP headers, so that no datagram is sent in pieces.</summary>
    public const int MaxBytes = 1452;

    /// <summary>The time tag that means "at once".</summary>
    private const long Immediately = 1;

    private readonly byte[] _bytes = new byte[MaxBytes];
    private int _length, _messageStart;
    private bool _overflowed;

    public static ReadOnlySpan<byte> BundleMark => "#bundle\0"u8;

    public ReadOnlySpan<byte> Written => _bytes.AsSpan(0, _length);

    /// <summary>The bytes that a string takes: one to four zeros bring it to a multiple of four.</summary>
    public static int Padded(int length) => (length + 4) & ~3;

    /// <summary>Forgets what was written.</summary>
    public void BeginBundle()
    {
        BundleMark.CopyTo(_bytes);
        BinaryPrimitives.WriteInt64BigEndian(_bytes.AsSpan(BundleMark.Length), Immediately);
        _length = BundleMark.Length + sizeof(long);
    }

    /// <summary>Starts a message. The tags, such as <c>,if</c>, are those of the arguments that follow.</summary>
    public OscWriter Begin(string address, string tags)
    {
        (_messageStart, _overflowed) = (_length, false);
        return Add(0).Add(address).Add(tags);
    }

    public OscWriter Add(int value)
    {
        if (Reserve(sizeof(int)) is { IsEmpty: false } room)
            BinaryPrimitives.WriteInt32BigEndian(room, value);
        return this;
    }

    public OscWriter Add(float value) => Add(BitConverter.SingleToInt32Bits(value));

    public OscWriter Add(string value)
    {
        if (Reserve(Padded(Encoding.UTF8.GetByteCount(value))) is { IsEmpty: false } room)
            room[Encoding.UTF8.GetBytes(value, room)..].Clear();
        return this;
    }

    /// <summary>Ends the message. False if it didn't fit, and then the bundle is as it was before.</summary>
    public bool TryEnd()
    {
        if (_overflowed)
            _length = _messageStart;
        else
            BinaryPrimitives.WriteInt32BigEndian(_bytes.AsSpan(_messageStart), _length - _messageStart - sizeof(int));
        return !_overflowed;
    }

    private Span<byte> Reserve(int count)
    {
        _overflowed |= count > MaxBytes - _length;
        if (_overflowed)
            return default;
        _length += count;
        return _bytes.AsSpan(_length - count, count);
    }
}
