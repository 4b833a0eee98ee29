namespace Overlens.Markers;

/// <summary>
/// A family's layout and codes as they are kept in <c>Tables/*.bin</c>: one byte each for the span, the margin,
/// whether the inside is light and the number of bits; a signed byte each for every bit's x and y; then the codes to
/// the end, little-endian, in as few whole bytes as they need.
/// </summary>
internal sealed record CodeTable(CellLayout Layout, UInt128[] Codes)
{
    /// <summary>
    /// AprilTag's tables are a megabyte, so the core for browsers is built without them. A site brings those that its
    /// scene needs, as files in this folder.
    /// </summary>
    public const string BrowserFolder = "/tables/", LeftOutPrefix = "tag";

    public static Stream? Open(string name) => typeof(CodeTable).Assembly.GetManifestResourceStream(name);

    public static CodeTable Load(string name)
    {
        using var reader = new BinaryReader(Open(name) ?? File.OpenRead(BrowserFolder + name));
        (int span, int margin, bool lightInside) = (reader.ReadByte(), reader.ReadByte(), reader.ReadBoolean());
        var bits = new (int X, int Y)[reader.ReadByte()];
        for (int i = 0; i < bits.Length; i++)
            bits[i] = (reader.ReadSByte(), reader.ReadSByte());

        int codeBytes = (bits.Length + 7) / 8;
        byte[] rest = reader.ReadBytes((int)reader.BaseStream.Length);
        var codes = new UInt128[rest.Length / codeBytes];
        for (int i = 0; i < codes.Length; i++)
        {
            ulong code = 0;
            for (int b = 0; b < codeBytes; b++)
                code |= (ulong)rest[i * codeBytes + b] << (8 * b);
            codes[i] = code;
        }

        return new(new(span, margin, lightInside, bits), codes);
    }
}
