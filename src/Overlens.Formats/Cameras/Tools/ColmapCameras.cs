using System.Buffers.Binary;
using System.Globalization;
using System.Text.RegularExpressions;
using static Overlens.Formats.CameraNumbers;

namespace Overlens.Formats;

/// <summary>
/// COLMAP's cameras.txt, with a line of id, model, width, height and parameters for each camera, and cameras.bin, which
/// has a count and then the same, little-endian. Both become a list of the first two cameras, each a list of words.
/// </summary>
internal static partial class ColmapCameras
{
    private const int HeadBytes = 32;

    /// <summary>By the number that cameras.bin has for them. Those that Overlens lacks have no focal lengths.</summary>
    private static readonly (string Name, int Focals, int Terms)[] Models =
    [
        ("SIMPLE_PINHOLE", 1, 0), ("PINHOLE", 2, 0), ("SIMPLE_RADIAL", 1, 1), ("RADIAL", 1, 2), ("OPENCV", 2, 4),
        ("OPENCV_FISHEYE", 2, 4), ("FULL_OPENCV", 2, 8), ("FOV", 0, 0), ("SIMPLE_RADIAL_FISHEYE", 1, 1),
        ("RADIAL_FISHEYE", 1, 2), ("THIN_PRISM_FISHEYE", 0, 0), ("RAD_TAN_THIN_PRISM_FISHEYE", 0, 0),
        ("SIMPLE_DIVISION", 0, 0), ("DIVISION", 0, 0), ("SIMPLE_FISHEYE", 1, 0), ("FISHEYE", 2, 0), ("EUCM", 0, 0),
        ("EQUIRECTANGULAR", 0, 0),
    ];

    /// <summary>The high bytes of the count and of the model are zeros, which no text has in those places.</summary>
    public static bool Starts(ReadOnlySpan<byte> head) => head is [_, _, _, 0, 0, 0, 0, 0, _, _, _, _, _, 0, 0, 0, ..];

    public static DataNode LoadBinary(TextFile file)
    {
        byte[] bytes = new byte[HeadBytes + sizeof(double) * Models.Max(Count)];
        int length = file.Open(stream =>
        {
            using (stream)
                return stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        });
        (string Name, int, int) model = bytes[12] < Models.Length ? Models[bytes[12]] : ($"number {bytes[12]}", 0, 0);
        long cameras = BinaryPrimitives.ReadInt64LittleEndian(bytes);
        if (cameras == 0 || length < HeadBytes + sizeof(double) * Count(model))
            throw file.Error("starts like COLMAP's cameras.bin, but has no whole camera. Export it again.");
        string[] words =
        [
            "1", model.Name, Whole(16), Whole(24),
            .. Enumerable.Range(0, Count(model)).Select(i => OpenCvMatrix.Spell(
                BinaryPrimitives.ReadDoubleLittleEndian(bytes.AsSpan(HeadBytes + sizeof(double) * i)))),
        ];
        return Tree(file, Enumerable.Repeat((0, words), (int)Math.Min(cameras, 2)));

        string Whole(int at) =>
            BinaryPrimitives.ReadUInt64LittleEndian(bytes.AsSpan(at)).ToString(CultureInfo.InvariantCulture);
    }

    /// <summary>Null if the text is of another kind.</summary>
    public static DataNode? TryParse(TextFile file, string text) =>
        WordLine.Split(file, text).FirstOrDefault() is { } first && Line().IsMatch(first.Text)
            ? Tree(file, WordLine.ReadAll(file, text).Take(2)
                .Select(line => (line.Number, line.Words)))
            : null;

    /// <summary>Null for the values of another kind of file.</summary>
    public static CameraNumbers? Read(DataNode root)
    {
        if (root.Find("COLMAP") is not { Children: [var line, ..] } cameras
            || line.Children.ToArray() is not [_, var name, var width, var height, .. var numbers])
            return null;
        (string Name, int Focals, int Terms) model =
            Models.FirstOrDefault(known => known.Name.Equals(name.Text(), StringComparison.OrdinalIgnoreCase));
        if (model.Focals == 0)
            throw Distortion.Lacking(line, name.Text());
        double[] p = Array.ConvertAll(numbers, number => number.Number());
        if (p.Length != Count(model))
            throw line.Error($"{model.Name} has {Count(model)} parameters, not {p.Length}. Export the file again.");
        double[] terms = [.. p[(model.Focals + 2)..], .. new double[Math.Max(4 - model.Terms, 0)]];
        var camera = new CameraNumbers(
            Matrix(
                line, (width.Integer(1, MaxPixels), height.Integer(1, MaxPixels)), p[0], p[model.Focals - 1],
                p[model.Focals], p[model.Focals + 1]),
            Distortion.Of(model.Name.EndsWith("FISHEYE", StringComparison.Ordinal), line, terms));
        return camera.FromHalfPixels().FirstOfSeveral(cameras.Children.Count > 1, root.File);
    }

    private static int Count((string Name, int Focals, int Terms) model) =>
        model.Focals == 0 ? 0 : model.Focals + 2 + model.Terms;

    private static DataNode Tree(TextFile file, IEnumerable<(int Line, string[] Words)> cameras)
    {
        var root = new DataNode(file) { Kind = DataKind.Map };
        DataNode list = root.Add("COLMAP");
        list.Kind = DataKind.List;
        foreach ((int line, string[] words) in cameras)
            list.Add(null).SetWords(words, line);
        return root;
    }

    [GeneratedRegex(@"^[0-9]+\s+[A-Za-z][A-Za-z_0-9]*\s+[0-9]+\s+[0-9]+\s")]
    private static partial Regex Line();
}
