namespace Overlens.Formats;

/// <summary>Tells by its content which program a camera file is from, and has it read.</summary>
internal static class CameraReaders
{
    /// <summary>Each gives null for the fields of another program.</summary>
    private static readonly Func<DataNode, CameraNumbers?>[] Programs =
    [
        KalibrCamera.Read, OrbSlamCamera.Read, VinsCamera.Read, NerfstudioCamera.Read, RealSenseCamera.Read,
        Open3dCamera.Read, PhotonVisionCamera.Read, GyroflowCamera.Read, ColmapCameras.Read,
    ];

    /// <summary>The file's values, whatever its syntax.</summary>
    public static DataNode Load(TextFile file, ReadOnlySpan<byte> head)
    {
        if (NpzSyntax.Starts(head))
            return NpzSyntax.Load(file);
        if (ColmapCameras.Starts(head))
            return ColmapCameras.LoadBinary(file);
        string text = file.ReadAll();
        return ColmapCameras.TryParse(file, text) ?? OstSyntax.TryParse(file, text) ?? DataFile.Parse(file, text);
    }

    /// <summary>A file with a matrix as OpenCV has it is read as OpenCV's, whatever else it holds.</summary>
    public static CameraNumbers Read(DataNode root) =>
        (root.Kind == DataKind.Map && !CameraFields.HasMatrix(root)
            ? Programs.Select(read => read(root)).FirstOrDefault(camera => camera is not null)
            : null)
        ?? CameraFields.Read(root);
}
