using System.Runtime.InteropServices;
using Overlens.Imaging;

namespace Overlens.Peers;

/// <summary>libapriltag's detector on one thread, at its defaults but for the resolution of its search.</summary>
public sealed unsafe class AprilTagDetector : IDisposable
{
    private const int CorrectedBits = 2;

    private readonly nint _detector = ((delegate* unmanaged<nint>)Export("apriltag_detector_create"))();
    private readonly delegate* unmanaged<nint, AprilTagFamily.Image*, nint> _detect =
        (delegate* unmanaged<nint, AprilTagFamily.Image*, nint>)Export("apriltag_detector_detect");

    private readonly delegate* unmanaged<nint, void> _free =
        (delegate* unmanaged<nint, void>)Export("apriltag_detections_destroy");

    public AprilTagDetector(string family, float decimation)
    {
        ((delegate* unmanaged<nint, nint, int, void>)Export("apriltag_detector_add_family_bits"))(
            _detector, new AprilTagFamily(family).Handle, CorrectedBits);

        // apriltag_detector starts with int nthreads, float quad_decimate.
        Marshal.WriteInt32(_detector, 1);
        Marshal.WriteInt32(_detector, sizeof(int), BitConverter.SingleToInt32Bits(decimation));
    }

    /// <summary>How many tags it finds in the frame's first plane.</summary>
    public int Count(Frame frame)
    {
        fixed (byte* pixels = frame.Planes[0].Bytes.Span)
        {
            var image = new AprilTagFamily.Image(frame.Width, frame.Height, frame.Planes[0].Stride, (nint)pixels);
            nint found = _detect(_detector, &image);

            // zarray starts with size_t el_sz, int size.
            int count = Marshal.ReadInt32(found, sizeof(nint));
            _free(found);
            return count;
        }
    }

    public void Dispose() => ((delegate* unmanaged<nint, void>)Export("apriltag_detector_destroy"))(_detector);

    private static nint Export(string name) => NativeLibrary.GetExport(AprilTagFamily.Library, name);
}
