using System.Buffers;
using System.Buffers.Binary;
using System.Text;
using System.Text.Unicode;

namespace Overlens.Desktop;

/// <summary>Reads OSC 1.0 packets, which may come from anyone.</summary>
internal static class OscReader
{
    /// <summary>Bundles within bundles. Senders use one or two levels, and each is a call on the stack.</summary>
    public const int MaxDepth = 8;

    /// <summary>Of one message, so that those that wait take little memory. A scene's longest text fits.</summary>
    public const int MaxMessageBytes = 8192, MaxArguments = 64;

    private const int TimeTagBytes = 8;

    private static readonly SearchValues<char> KnownTags = SearchValues.Create("ihfdsSrTF");

    /// <summary>
    /// Adds a packet's messages in their order, or none of them if it is malformed. A message that is too large, or has
    /// a number that isn't finite or a type that no field takes, is left out alone.
    /// </summary>
    public static bool TryRead(ReadOnlySpan<byte> packet, List<OscMessage> messages)
    {
        int before = messages.Count;
        if (TryReadElement(packet, messages, 1))
            return true;
        messages.RemoveRange(before, messages.Count - before);
        return false;
    }

    private static bool TryReadElement(ReadOnlySpan<byte> bytes, List<OscMessage> messages, int depth)
    {
        if (bytes.Length % 4 != 0)
            return false;
        if (!bytes.StartsWith(OscWriter.BundleMark))
            return TryReadMessage(bytes, messages);
        if (depth > MaxDepth || !TryTake(ref bytes, OscWriter.BundleMark.Length + TimeTagBytes, out _))
            return false;
        while (TryTake(ref bytes, sizeof(int), out ReadOnlySpan<byte> size))
        {
            if (!TryTake(ref bytes, BinaryPrimitives.ReadInt32BigEndian(size), out ReadOnlySpan<byte> element)
                || !TryReadElement(element, messages, depth + 1))
                return false;
        }

        return true;
    }

    private static bool TryReadMessage(ReadOnlySpan<byte> bytes, List<OscMessage> messages)
    {
        int size = bytes.Length;
        if (ReadString(ref bytes) is not ['/', ..] address || ReadString(ref bytes) is not [',', .. string tags])
            return false;

        // The specification has a receiver discard a message with a type that it doesn't know.
        if (size > MaxMessageBytes || tags.Length > MaxArguments || tags.AsSpan().ContainsAnyExcept(KnownTags))
            return true;
        object[] arguments = new object[tags.Length];
        for (int i = 0; i < tags.Length; i++)
        {
            if (ReadArgument(tags[i], ref bytes) is not { } argument)
                return false;
            arguments[i] = argument;
        }

        if (arguments.All(IsFinite))
            messages.Add(new(address, arguments));
        return bytes.IsEmpty;
    }

    private static bool IsFinite(object argument) => argument switch
    {
        float number => float.IsFinite(number),
        double number => double.IsFinite(number),
        _ => true,
    };

    private static object? ReadArgument(char tag, ref ReadOnlySpan<byte> bytes) => tag switch
    {
        'T' or 'F' => tag == 'T',
        's' or 'S' => ReadString(ref bytes),
        _ when TryTake(ref bytes, tag is 'h' or 'd' ? 8 : 4, out ReadOnlySpan<byte> value) => tag switch
        {
            'i' => BinaryPrimitives.ReadInt32BigEndian(value),
            'h' => BinaryPrimitives.ReadInt64BigEndian(value),
            'f' => BinaryPrimitives.ReadSingleBigEndian(value),
            'd' => BinaryPrimitives.ReadDoubleBigEndian(value),
            _ => (object)$"#{Convert.ToHexStringLower(value[..3])}",
        },
        _ => null,
    };

    /// <summary>The specification says ASCII, and senders use UTF-8 for the rest.</summary>
    private static string? ReadString(ref ReadOnlySpan<byte> bytes) =>
        bytes.IndexOf((byte)0) is >= 0 and int length
        && TryTake(ref bytes, OscWriter.Padded(length), out ReadOnlySpan<byte> text)
        && !text[length..].ContainsAnyExcept((byte)0) && Utf8.IsValid(text)
            ? Encoding.UTF8.GetString(text[..length])
            : null;

    private static bool TryTake(scoped ref ReadOnlySpan<byte> bytes, int count, out ReadOnlySpan<byte> taken)
    {
        bool fits = (uint)count <= (uint)bytes.Length;
        taken = fits ? bytes[..count] : default;
        bytes = bytes[taken.Length..];
        return fits;
    }
}
