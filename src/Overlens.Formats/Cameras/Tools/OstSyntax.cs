namespace Overlens.Formats;

/// <summary>
/// The ost.txt of ROS's camera_calibration, or Videre's INI: sections in brackets, in which a line with a name is
/// followed by lines of numbers. A stereo file has it all twice, and gives its first camera.
/// </summary>
internal static class OstSyntax
{
    /// <summary>Null if the text is of another kind.</summary>
    public static DataNode? TryParse(TextFile file, string text)
    {
        if (WordLine.Split(file, text).FirstOrDefault() is not { } first
            || DataNode.Fold(first.Text) is not ("[image]" or "[externals]"))
            return null;
        var root = new DataNode(file) { Kind = DataKind.Map };
        WordLine[] lines = WordLine.ReadAll(file, text);
        HashSet<string> seen = [];
        for (int i = 0; i < lines.Length; i++)
        {
            if (lines[i] is not { Text: [not '[', ..] } name)
                continue;
            if (!IsName(name))
                throw name.Expected("a name, such as 'camera matrix'");
            if (!seen.Add(DataNode.Fold(name.Text)))
                break;
            List<string> words = [];
            while (i + 1 < lines.Length && !IsName(lines[i + 1]))
                words.AddRange(lines[++i].Words);
            DataNode field = root.Add(name.Text);
            if (words is [var only])
                field.SetScalar(only);
            else
                field.SetWords(words, name.Number);
        }

        root.Require("distortion");
        return root;
    }

    private static bool IsName(WordLine line) => line.Text[0] == '[' || char.IsLetter(line.Text[0]);
}
