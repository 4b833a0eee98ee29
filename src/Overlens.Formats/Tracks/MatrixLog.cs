using Overlens.Geometry;

namespace Overlens.Formats;

/// <summary>
/// Poses as 4×4 matrices in text: one file with all of them, or a folder with a file for each, in natural order.
/// Numbers may stand between blanks, commas, semicolons or brackets, on lines of any length, and # starts a comment.
/// </summary>
internal static class MatrixLog
{
    /// <summary>Nine hours at 60 a second, in about 200 MB.</summary>
    public const int MaxPoses = 2_000_000;

    private const string Separators = " \t\u00A0,;[]()\"";

    /// <summary>A pose is null where its matrix has a NaN or is all zeros, as trackers log a lost carrier.</summary>
    /// <param name="path">The file or the folder.</param>
    /// <param name="unit">Metres to one of its lengths.</param>
    /// <param name="files">Gets each file that is read.</param>
    public static List<Pose?> Load(string path, double unit, List<string> files)
    {
        List<Pose?> poses = [];
        bool single = !Directory.Exists(path);
        foreach (string name in single ? [path] : List(path))
        {
            (TextFile file, int before) = (new(name, "pose file"), poses.Count);
            Read(file, unit, poses);
            files.Add(name);
            if (poses.Count == before)
                throw file.Empty();
            if (!single && poses.Count > before + 1)
                throw file.Error("has several poses. In a folder each file has one; otherwise name the file itself.");
        }

        return poses;
    }

    private static string[] List(string folder)
    {
        try
        {
            string[] names = [.. Directory.EnumerateFiles(folder).Where(name => Path.GetFileName(name)
                is not (['.', ..] or "Thumbs.db" or "desktop.ini"))];
            Array.Sort(names, NaturalOrder.Compare);
            return names.Length > 0
                ? names : throw new InputException($"{folder} is a folder with no pose files. Check its name.");
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new TextFile(folder, "folder of poses").Unreadable(e);
        }
    }

    private static void Read(TextFile file, double unit, List<Pose?> poses)
    {
        using var lines = new LineReader(file);
        Span<double> matrix = stackalloc double[RigidMatrix.Count];
        int count = 0;
        InputException Error(string problem) => file.ErrorAt($"line {lines.Number}", problem);
        while (lines.TryRead(out ReadOnlySpan<char> line))
        {
            line = line.IndexOf('#') is >= 0 and var comment ? line[..comment] : line;
            foreach (Range range in line.SplitAny(Separators))
            {
                if (line[range] is not { IsEmpty: false } word)
                    continue;
                matrix[count++] = Numeral.TryParse(word, out double value) ? value
                    : word.TrimStart("+-").Equals("nan", StringComparison.OrdinalIgnoreCase) ? double.NaN
                    : throw Error(word.StartsWith(TextFile.CodeFence) ? "remove the Markdown code fence."
                        : $"expected a number of a 4×4 matrix, but found {TextFile.Quote(word.ToString())}.");
                if (count < matrix.Length)
                    continue;
                count = 0;
                if (poses.Count == MaxPoses)
                    throw file.Error($"has more than {MaxPoses} poses. Cut the recording into parts.");
                poses.Add(matrix.Contains(double.NaN) || !matrix.ContainsAnyExcept(0)
                    ? null
                    : RigidMatrix.Of(matrix, unit, out string fault) ?? throw Error(fault));
            }

            if (count % 4 != 0)
                throw Error(
                    $"a row of a pose has 4 numbers, and nothing else stands beside it. {Numeral.SplitListAdvice}");
        }

        if (count > 0)
            throw Error($"the last pose has {count / 4} of its 4 rows. The last is 0 0 0 1.");
    }
}
