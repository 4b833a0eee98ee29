using System.Globalization;
using Overlens.Calibration;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Scenes;
using Overlens.Styles;
using Overlens.Tracking;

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

    public const string CameraJson = """
        { "image_width": 640, "image_height": 480, "camera_matrix": [[600.5, 0, 321.25], [0, 601.5, 238.75], [0, 0, 1]],
          "distortion_coefficients": [-0.1, 0.02, 0.003, -0.004] }
        """;

    public const string Ros = """
        image_width: 640
        image_height: 480
        camera_matrix:
          rows: 3
          cols: 3
          data: [600.5, 0, 321.25, 0, 601.5, 238.75, 0, 0, 1]
        distortion_model: rational_polynomial
        distortion_coefficients: { rows: 1, cols: 8, data: [0.1, -0.09, -0.002, 0.001, 0.02, 0.01, -0.02, 0.003] }
        roi: { x_offset: 32, y_offset: 24, width: 576, height: 432 }
        """;

    public const string Rig = """
        image_size: [640, 480]
        M1: &both [600.5, 0, 321.25, 0, 601.5, 238.75, 0, 0, 1]
        D1: [0.1, 0, 0, 0]
        M2: *both
        D2: [-0.2, 0.05, 0, 0, 0]
        R: [0, 0.25, 0]
        T: [-0.3, 0, 0.05]
        """;

    public const string Matrices = """
        0.6 -0.8 0 100.5
        0.8 0.6 0 0
        0 0 1 -2.25
        0 0 0 1
        # Lost.
        nan nan nan nan nan nan nan nan nan nan nan nan nan nan nan nan
        """;

    public const string Style = """
        {
          "version": 1, "resolution": 72,
          "before": ["mean:2", { "type": "flatten", "size": 2.5, "passes": 2, "method": "kuwahara" }],
          "paint": { "type": "toon", "bands": [0.9, 0.5], "own": [1.25, 0.75, 0.25] },
          "outline": { "silhouette": 1.5, "crease": 1, "color": "#102030", "angle": 40 },
          "after": [{ "type": "ink", "width": 2, "threshold": 0.02 }, "halftone:spacing=4.5,quantize:levels=5"]
        }
        """;

    public const string Board = """
        {
          "version": 1, "family": "tag36h11", "size": "4.5cm",
          "markers": [{ "id": 9, "size": 0.03, "translation": [0.1, 0, "5mm"], "rotation": [0, 22.5, 0] }],
          "grids": [{ "columns": 2, "rows": 1, "gap": 0.01, "firstId": 3 }]
        }
        """;

    public const string MultiMarker = """
        2 # Markers.
        7
        40.5
        0 -1 0 100.5
        1  0 0 0
        0  0 1 5
        12
        80
        1 0 0 0
        0 1 0 -50
        0 0 1 0
        """;

    public const string Display = """
        { "version": 1, "projectors": [{ "name": "wall",
          "lens": { "image_width": 8, "image_height": 6, "camera_matrix": [[10.5, 0, 3.5], [0, 10.5, 2.5], [0, 0, 1]],
            "distortion_model": "plumb_bob", "distortion_coefficients": [0.01, 0, 0, 0, 0] },
          "projectorFromWorld": { "rotation": [0, 0.1, 0], "translation": [0.25, 0, 0] } }] }
        """;

    public static readonly string Pattern =
        PatternFile.Format(new(4, [.. Enumerable.Range(0, 48).Select(i => (byte)(i * i % 251))]));

    private static readonly OrderedDictionary<string, (string Text, Func<string, object> Load)> Kinds = new()
    {
        [nameof(CameraYaml)] = (CameraYaml, LoadCamera),
        [nameof(CameraXml)] = (CameraXml, LoadCamera),
        [nameof(CameraJson)] = (CameraJson, LoadCamera),
        [nameof(Ros)] = (Ros, LoadCamera),
        [nameof(OtherCameras.Kalibr)] = (OtherCameras.Kalibr, LoadCamera),
        [nameof(OtherCameras.OrbSlam)] = (OtherCameras.OrbSlam, LoadCamera),
        [nameof(OtherCameras.Vins)] = (OtherCameras.Vins, LoadCamera),
        [nameof(OtherCameras.Colmap)] = (OtherCameras.Colmap, LoadCamera),
        [nameof(OtherCameras.Nerfstudio)] = (OtherCameras.Nerfstudio, LoadCamera),
        [nameof(OtherCameras.RealSense)] = (OtherCameras.RealSense, LoadCamera),
        [nameof(OtherCameras.Open3d)] = (OtherCameras.Open3d, LoadCamera),
        [nameof(OtherCameras.PhotonVision)] = (OtherCameras.PhotonVision, LoadCamera),
        [nameof(OtherCameras.Gyroflow)] = (OtherCameras.Gyroflow, LoadCamera),
        [nameof(OtherCameras.Ost)] = (OtherCameras.Ost, LoadCamera),
        [nameof(Matrices)] = (Matrices, path => HandPoses.Load(path).BaseFromHand),
        [nameof(Rig)] = (Rig, RigFile.Load),
        [nameof(Dictionary)] = (Dictionary, path => MarkerSpec.Load(path)),
        [nameof(Pattern)] = (Pattern, path => MarkerSpec.Load(path)),
        [nameof(Board)] = (Board, path => MarkerSpec.Load(path)),
        [nameof(MultiMarker)] = (MultiMarker, path => MarkerSpec.Load(path)),
        [nameof(Scene)] = (Scene, SceneFile.Load),
        [nameof(Style)] = (Style, path => StyleFile.Load(path)),
        [nameof(Poses)] = (Poses, LoadPoses),
        [nameof(Display)] = (Display, DisplayFile.Load),
    };

    public static IEnumerable<string> All => Kinds.Keys;

    public static string Text(string kind) => Kinds[kind].Text;

    public static object Load(string kind, string path) => Kinds[kind].Load(path);

    public static string Read(string kind, string path) =>
        string.Join(
            ' ', Values(Load(kind, path)).Select(value => Convert.ToString(value, CultureInfo.InvariantCulture)));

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

    private static Lens LoadCamera(string path) => CameraFile.Load(path, 640, 480);

    private static Marker[][] LoadPoses(string path)
    {
        using var reader = TrackReader.Open(path);
        return [.. Enumerable.Range(0, 3).Select(frame => reader.Read(frame).ToArray())];
    }

    private static IEnumerable<object?> Values(object? read) => read switch
    {
        Lens lens =>
        [
            lens.GetType().Name, lens.Intrinsics.Fx, lens.Intrinsics.Cx, lens.Intrinsics.Fy, lens.Intrinsics.Cy,
            .. lens.Coefficients,
        ],
        StereoRig rig => [.. Values(rig.Left), .. Values(rig.Right), .. Values(rig.RightFromLeft)],
        CodeFamily family => [.. family.Codes],
        PatternFamily family => [.. family.Gray],
        Board board =>
            board.Markers.SelectMany(m => (object?[])[m.Family.Name, m.Id, m.Size, .. Values(m.BoardFromMarker)]),
        Scene scene => scene.Descendants().SelectMany(Values),
        Anchor anchor => [anchor.Size, anchor.Markers.Name, anchor.Id],
        Shape shape => [shape.Type.Name, .. Values(new Pose(shape.Rotation, shape.Translation)),
            .. Values(shape.MeshScale), shape.Material, shape.Material.Color.B],
        Style style => [StyleWriter.Text(style).ToUpperInvariant()],
        Marker[][] frames => frames.SelectMany((markers, frame) =>
            markers.SelectMany(m =>
                (object?[])[frame, m.Family.ToUpperInvariant(), m.Id, m.Error, .. Values(m.CameraFromMarker)])),
        StoredProjector[] projectors => projectors.SelectMany(p =>
            (object?[])[p.Name.ToUpperInvariant(), .. Values(p.Lens), .. Values(p.ProjectorFromWorld), p.IsMirrored]),
        IEnumerable<Pose?> poses => poses.SelectMany(pose => Values(pose)),
        Pose pose => [.. Values(pose.Rotation), .. Values(pose.Translation)],
        Vec3 v => [v.X, v.Y, v.Z],
        _ => [read?.GetType().Name],
    };
}
