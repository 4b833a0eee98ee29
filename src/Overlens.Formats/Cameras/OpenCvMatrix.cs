using System.Globalization;
using Overlens.Geometry;

namespace Overlens.Formats;

/// <summary>A small matrix in a file: OpenCV's and ROS's rows, cols and data, a flat list, or a list of rows.</summary>
internal static class OpenCvMatrix
{
    /// <summary>Well above a camera's largest matrix. It bounds what YAML's aliases can multiply a list to.</summary>
    private const int MaxEntries = 1024;

    /// <summary>The entries, row by row.</summary>
    public static DataNode[] Entries(DataNode matrix)
    {
        DataNode data = matrix.Kind == DataKind.Map ? matrix.Require("data") : matrix;
        DataNode[] entries = data.Kind == DataKind.Null ? [] : [.. data.Items()
            .SelectMany(row => row is { Kind: DataKind.List, Children.Count: > 0 } ? row.Children : [row])
            .Take(MaxEntries + 1)];
        if (entries.Length > MaxEntries)
            throw matrix.Error($"this matrix has more than {MaxEntries} numbers. Check that it is the right one.");

        if (matrix.Kind == DataKind.Map && matrix.Find("rows") is { } rows && matrix.Find("cols") is { } columns)
        {
            int stated = rows.Integer(0, MaxEntries) * columns.Integer(0, MaxEntries);
            if (stated != entries.Length)
            {
                throw matrix.Error($"rows and cols call for {stated} numbers, but data has {entries.Length}. "
                    + (entries.Length > stated ? Numeral.SplitListAdvice : "Add the missing ones."));
            }
        }

        return entries;
    }

    public static double[] Read(DataNode matrix) => Array.ConvertAll(Entries(matrix), entry => entry.Number());

    /// <summary>Null unless the value is a matrix of numbers.</summary>
    public static double[]? TryRead(DataNode value)
    {
        try
        {
            return value.Kind == DataKind.Scalar ? null : Read(value);
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>A matrix's entries, row by row.</summary>
    public static double[] Rows(Mat3 m) => [m.X.X, m.Y.X, m.Z.X, m.X.Y, m.Y.Y, m.Z.Y, m.X.Z, m.Y.Z, m.Z.Z];

    /// <summary>Every digit, and always a point: OpenCV takes a number without one for an integer.</summary>
    public static string Spell(double value)
    {
        string[] parts = value.ToString("R", CultureInfo.InvariantCulture).Split('E');
        if (!parts[0].Contains('.'))
            parts[0] += ".0";
        return string.Join('e', parts);
    }
}
