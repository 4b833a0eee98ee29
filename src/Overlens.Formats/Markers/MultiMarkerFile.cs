using System.Globalization;
using Overlens.Geometry;
using Overlens.Markers;

namespace Overlens.Formats;

/// <summary>
/// ARToolKit's multi-marker files, in millimetres: the number of markers, then for each a pattern's path or a
/// barcode's id, its side, in version 2 a line with its centre, and the three rows of its pose on the board.
/// </summary>
/// <param name="lines">The file's lines, at least one.</param>
/// <param name="barcodes">The family of the ids, which the file doesn't name.</param>
/// <param name="loadPattern">Reads a pattern by the path in the file.</param>
internal sealed class MultiMarkerFile(
    IReadOnlyList<WordLine> lines, MarkerFamily barcodes, Func<string, MarkerFamily> loadPattern)
{
    private const double MetresPerUnit = 0.001;

    /// <summary>A kilometre. Drawing is in single precision, where much more loses the marker.</summary>
    private const double MaxUnits = 1e6;

    /// <summary>How far an axis may be from a rotation's: enough for sines that were typed with two digits.</summary>
    private const double RotationTolerance = 0.02;

    private int _next;

    public Board Read(string name)
    {
        WordLine first = Next();
        int count = first.Numbers() is [>= 1 and <= int.MaxValue and var stated] && double.IsInteger(stated)
            ? (int)stated
            : throw first.Expected("the number of markers");
        if (count > Board.MaxMarkers)
            throw first.Error(Board.TooManyMarkers);

        // As in ARToolKit, what follows that many is passed over: users lower the count to leave markers out.
        OrderedDictionary<(MarkerFamily, int), BoardMarker> markers = [];
        while (markers.Count < count)
        {
            WordLine head = Next();
            (MarkerFamily family, int id) = ReadIdentity(head);
            WordLine side = Next();
            double size = side.Numbers() is [>= Length.Shortest / MetresPerUnit and <= MaxUnits and var width]
                ? width
                : throw side.Expected("the marker's side in millimetres");
            if (!markers.TryAdd((family, id), new(family, id, size * MetresPerUnit, ReadPose())))
                throw head.Error(
                    $"{TextFile.Quote(head.Text)} is on the board twice, so its place would be unknown. Remove one.");
        }

        return new(name, markers.Values);
    }

    private WordLine Next() => _next < lines.Count ? lines[_next++] : throw lines[0].File.Error(
        $"ends before the {TextFile.Quote(lines[0].Text)} markers that it starts by announcing. "
        + "Check that it isn't cut off.");

    private (MarkerFamily Family, int Id) ReadIdentity(WordLine line)
    {
        if (line.Text.All(char.IsAsciiDigit))
        {
            return int.TryParse(line.Text, CultureInfo.InvariantCulture, out int id) && id < barcodes.Count
                ? (barcodes, id)
                : throw line.Error(
                    $"{barcodes} has no id {TextFile.Quote(line.Text)}; its last is {barcodes.Count - 1}. "
                        + "Name the code after the file, as in board.dat:AR_MATRIX_CODE_4x4.");
        }

        try
        {
            return (loadPattern(line.Text), 0);
        }
        catch (InputException e)
        {
            throw line.Error(e.Message, e);
        }
    }

    private Pose ReadPose()
    {
        WordLine top = Next();
        Vec3 center = default;
        if (top.Numbers() is [var x, var y] && top.Words.Length == 2 && Math.Abs(x) + Math.Abs(y) <= MaxUnits)
            (center, top) = (new(x, y, 0), Next());

        double[][] rows = [Row(top), Row(Next()), Row(Next())];
        Vec3 Column(int i) => new(rows[0][i], rows[1][i], rows[2][i]);
        var axes = new Mat3(Column(0), Column(1), Column(2));
        var exact = Mat3.Rotation(axes.ToAxisAngle());
        return Math.Max((axes.X - exact.X).Length, Math.Max((axes.Y - exact.Y).Length, (axes.Z - exact.Z).Length))
            <= RotationTolerance
            ? new(exact, (Column(3) + exact * center) * MetresPerUnit)
            : throw top.Error(
                "the first three columns of this matrix are not a rotation. Look for a wrong sign or digit.");
    }

    private static double[] Row(WordLine line) =>
        line.Numbers() is { Length: 4 } row && row.All(value => Math.Abs(value) <= MaxUnits)
            ? row
            : throw line.Expected("a row of the marker's matrix: four numbers of at most a million");
}
