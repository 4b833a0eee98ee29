using System.Globalization;
using Overlens.Formats;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Scenes;

namespace Overlens.Tests.Formats;

/// <summary>A small good file of each kind, and a way to see in one string what was read from it.</summary>
internal static class Samples
{
    public const string CameraYaml = """
        %YAML:1.0
        ---
        image_width: 640
        image_height: 480
        camera_matrix: !!opencv-matrix
           rows: 3
           cols: 3
           dt: d
           data: [ 6.005e+02, 0., 321.25, 0.,
               601.5, 238.75, 0., 0., 1. ]
        distortion_model: equidistant
        distortion_coefficients: [ -0.1, 0.02, 0.003, -0.004 ]
        """;

    public const string CameraXml = """
        <?xml version="1.0"?>
        <opencv_storage>
        <image_size>640 480</image_size>
        <camera_matrix type_id="opencv-matrix"><rows>3</rows><cols>3</cols><dt>d</dt>
          <data>600.5 0. 321.25
            0. 601.5 238.75 0. 0. 1.</data></camera_matrix>
        <dist_coeffs>-0.1 0.02 0.003 -0.004</dist_coeffs>
        </opencv_storage>
        """;

    public const string Dictionary = """
        nmarkers: 2
        markersize: 3
        maxCorrectionBits: 1
        marker_0: "110100001"
        marker_1: 000010011
        """;

    public const string Scene = """
        {
          "version": 1, // A comment.
          "nodes": [
            { "type": "anchor", "markers": "DICT_6X6_250", "id": 7, "size": "3in", "children": [
              { "type": "box", "size": [0.05, "4cm", 0.03], "translation": [0, 0, 0.025], "rotation": [0, 0, 22.5],
                "material": { "type": "unlit", "color": "#ff00ff" } },
            ] }
          ]
        }
        """;

    public const string Poses = """
        {"frame":0,"markers":[{"family":"tag36h11","id":7,"rotation":[3.1,0,0.1],"translation":[-0.2,0.1,1.5]}]}
        {"frame":2,"time":0.5,"markers":[{"rotation":[1,2,0.5],"translation":[0,0,0.25],"error":0.04}]}
        """;

    public static string[] All =>
        [nameof(CameraYaml), nameof(CameraXml), nameof(Dictionary), nameof(Scene), nameof(Poses)];

    public static string Text(string kind) => kind switch
    {
        nameof(CameraYaml) => CameraYaml,
        nameof(CameraXml) => CameraXml,
        nameof(Dictionary) => Dictionary,
        nameof(Scene) => Scene,
        _ => Poses,
    };

    public static string Read(string kind, string path)
    {
        object?[] values = kind switch
        {
            nameof(CameraYaml) or nameof(CameraXml) => Values(CameraFile.Load(path, 640, 480)),
            nameof(Dictionary) => [.. ((CodeFamily)MarkerSpec.Load(path)).Codes],
            nameof(Scene) => [.. SceneFile.Load(path).Descendants().SelectMany(Values)],
            _ => PoseValues(path),
        };
        return string.Join(' ', values.Select(value => Convert.ToString(value, CultureInfo.InvariantCulture)));
    }

    public static T InCulture<T>(string name, Func<T> work)
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new(name);
        try
        {
            return work();
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    public static void AssertRefused(Func<object?> read, params string[] parts)
    {
        string message = Assert.Throws<InputException>(read).Message;
        Assert.All(parts, part => Assert.True(message.Contains(part, StringComparison.Ordinal), message));
    }

    private static object?[] Values(Lens lens) =>
        [lens.GetType().Name, lens.Intrinsics.Fx, lens.Intrinsics.Cy, .. lens.Coefficients];

    private static object?[] Values(Node node) =>
    [
        node.GetType().Name, node.Translation, node.Rotation, (node as Anchor)?.Size, (node as Anchor)?.Markers.Name,
        (node as Shape)?.MeshScale, (node as Shape)?.Material, (node as Shape)?.Material.Color.B,
    ];

    private static object?[] PoseValues(string path)
    {
        using var reader = TrackReader.Open(path);
        return [.. Enumerable.Range(0, 3).SelectMany(frame => reader.Read(frame).ToArray()
            .SelectMany(m => (object[])[frame, m.Family.ToUpperInvariant(), m.Id, m.CameraFromMarker.Translation]))];
    }
}
