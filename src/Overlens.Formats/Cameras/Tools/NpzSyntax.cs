using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;

namespace Overlens.Formats;

/// <summary>
/// NumPy's .npz: a zip file of .npy files, each a signature, a Python dict as text, and the array's bytes. Small arrays
/// of numbers and single texts become fields. Pickled objects are never unpacked.
/// </summary>
internal static partial class NpzSyntax
{
    public const int MaxArrays = 256;

    /// <summary>Of an array's file. A camera matrix takes 200; larger ones hold points or maps.</summary>
    private const int MaxArrayBytes = 8192;

    private static readonly byte[] Signature = [0x93, .. "NUMPY"u8];

    public static bool Starts(ReadOnlySpan<byte> head) => head.StartsWith("PK\u0003\u0004"u8);

    public static DataNode Load(TextFile file) => file.Open(stream =>
    {
        try
        {
            using var zip = new ZipArchive(stream, ZipArchiveMode.Read);
            var root = new DataNode(file) { Kind = DataKind.Map };
            if (zip.Entries.Count > MaxArrays)
                throw file.Error($"has more than {MaxArrays} arrays. Save only the camera's.");
            foreach (ZipArchiveEntry entry in zip.Entries)
            {
                if (!entry.FullName.EndsWith(".npy", StringComparison.Ordinal))
                    throw file.Error("is a zip file, but not NumPy's. Unpack it, and give the camera file in it.");
                DataNode field = root.Add(entry.FullName[..^".npy".Length]);
                field.SetScalar("a large array, or not of numbers");
                if (entry.Length <= MaxArrayBytes)
                    Fill(field, Unpack(entry));
            }

            return root;
        }
        catch (Exception e) when (e is InvalidDataException or EndOfStreamException or NotSupportedException
            or ArgumentException)
        {
            throw file.Error("is a damaged .npz file. Copy it again as a binary file.", e);
        }
    });

    /// <summary>The base library doesn't compare the checksum, and a changed byte is another lens.</summary>
    private static byte[] Unpack(ZipArchiveEntry entry)
    {
        const uint Polynomial = 0xEDB88320;
        byte[] bytes = new byte[entry.Length >= 0 ? entry.Length : throw new InvalidDataException()];
        using Stream content = entry.Open();
        content.ReadExactly(bytes);
        uint sum = uint.MaxValue;
        for (int bit = 0; bit < 8 * bytes.Length; bit++)
            sum = sum >> 1 ^ ((sum ^ (uint)bytes[bit / 8] >> bit % 8) & 1) * Polynomial;
        return ~sum == entry.Crc32 ? bytes : throw new InvalidDataException();
    }

    private static void Fill(DataNode field, byte[] npy)
    {
        // The header ends with a line feed. Before it come the version, and its length in two or four bytes.
        int start = npy is [_, _, _, _, _, _, 1, ..] ? 10 : 12;
        if (!npy.StartsWith(Signature) || npy.AsSpan(start).IndexOf((byte)'\n') is not (> 0 and var length))
            throw new InvalidDataException();
        if (Header().Match(Encoding.Latin1.GetString(npy, start, length)) is not { Success: true, Groups: var parts })
            return;
        byte[] data = npy[(start + length + 1)..];
        (string type, bool bigEndian) = (parts["type"].Value, parts["order"].Value == ">");
        int[] shape = [.. parts["side"].Captures.Select(side => int.Parse(side.Value, CultureInfo.InvariantCulture))];
        if (type[0] == 'U')
        {
            if (shape.Length == 0)
                field.SetScalar(new UTF32Encoding(bigEndian, false).GetString(data).TrimEnd('\0'));
            return;
        }

        int size = type[1] - '0';
        if (shape.Aggregate((double)size, (bytes, side) => bytes * side) != data.Length)
            throw new InvalidDataException();
        string[] words = [.. data.Chunk(size).Select(bytes => Spell(type[0], bytes, bigEndian))];
        if (parts["columns"].Success && shape.Where(side => side > 1).ToArray() is [var rows, var columns])
            words = [.. words.Select((_, i) => words[i % columns * rows + i / columns])];
        if (shape.Length == 0)
            field.SetScalar(words[0]);
        else
            field.SetWords(words, 0);
    }

    private static string Spell(char kind, byte[] bytes, bool bigEndian)
    {
        if (bigEndian == BitConverter.IsLittleEndian && kind == 'f')
            Array.Reverse(bytes);
        return OpenCvMatrix.Spell(kind != 'f' ? (double)new System.Numerics.BigInteger(bytes, kind != 'i', bigEndian)
            : bytes.Length == sizeof(double) ? BitConverter.ToDouble(bytes)
            : BitConverter.ToSingle(bytes));
    }

    [GeneratedRegex(
        @"'descr': *'(?<order>[<>|])(?<type>f[48]|[iub][1248]|U[0-9]+)', *'fortran_order': *(False|(?<columns>True)), *"
        + @"'shape': *\(((?<side>[0-9]{1,9})L?(, *|(?=\))))*\)")]
    private static partial Regex Header();
}
