using System.Globalization;

namespace Overlens.Formats;

/// <summary>Writes the fields of a file for OpenCV's FileStorage, in the syntax that its extension asks for.</summary>
internal sealed class StorageText(string path)
{
    private readonly string _extension = Path.GetExtension(path).ToLowerInvariant();
    private readonly List<string> _fields = [];

    public StorageText Add(string name, int value) => Field(name, value.ToString(CultureInfo.InvariantCulture));

    /// <summary>A word that needs no quotes or escapes.</summary>
    public StorageText Add(string name, string word) => Field(name, _extension == ".json" ? $"\"{word}\"" : word);

    /// <summary>A text that needs quotes, but no escapes.</summary>
    public StorageText AddQuoted(string name, string text) => Field(name, $"\"{text}\"");

    public StorageText Add(string name, int rows, double[] values)
    {
        string data = string.Join(_extension == ".xml" ? " " : ", ", values.Select(OpenCvMatrix.Spell));
        int columns = values.Length / rows;
        return _extension switch
        {
            ".xml" => Field(
                name,
                $"\n  <rows>{rows}</rows>\n  <cols>{columns}</cols>\n  <dt>d</dt>\n  <data>{data}</data>\n",
                " type_id=\"opencv-matrix\""),
            ".json" => Field(
                name,
                $$"""{ "type_id": "opencv-matrix", "rows": {{rows}}, "cols": {{columns}}, "dt": "d", "data": [ {{data}} ] }"""),
            _ => Field(name, $"!!opencv-matrix\n   rows: {rows}\n   cols: {columns}\n   dt: d\n   data: [ {data} ]"),
        };
    }

    /// <summary>The fields alone, to follow others in a YAML file of any dialect.</summary>
    public string ToPlainYaml() => string.Concat(_fields.Select(field => $"{field.Replace(" !!opencv-matrix", "")}\n"));

    public override string ToString() => _extension switch
    {
        ".xml" => $"<?xml version=\"1.0\"?>\n<opencv_storage>\n{string.Join('\n', _fields)}\n</opencv_storage>\n",
        ".json" => $"{{\n{string.Join(",\n", _fields)}\n}}\n",
        _ => $"%YAML:1.0\n---\n{string.Join('\n', _fields)}\n",
    };

    private StorageText Field(string name, string value, string attributes = "")
    {
        _fields.Add(_extension switch
        {
            ".xml" => $"<{name}{attributes}>{value}</{name}>",
            ".json" => $"  \"{name}\": {value}",
            _ => $"{name}: {value}",
        });
        return this;
    }
}
