using static Overlens.Formats.CameraNumbers;

namespace Overlens.Formats;

/// <summary>
/// Open3D's PinholeCameraIntrinsic, alone or in its PinholeCameraParameters. The matrix goes column by column.
/// </summary>
internal static class Open3dCamera
{
    public static CameraNumbers? Read(DataNode root)
    {
        DataNode camera = root.Find("intrinsic") is { Kind: DataKind.Map } inner ? inner : root;

        // MATLAB's matrix has this name and order too, but counts pixels from 1 and has no width beside it.
        if (camera.Find("intrinsic_matrix") is not { } matrix || camera.Find("width") is null)
            return null;
        return new(
            OpenCvMatrix.Read(matrix) is [var fx, 0, 0, var skew, var fy, 0, var cx, var cy, 1]
                ? Matrix(matrix, Size(camera), fx, fy, cx, cy, skew)
                : Matrix(matrix, Size(camera)),
            DistortionFields.Read(camera, []));
    }
}
