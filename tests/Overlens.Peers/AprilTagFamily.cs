using System.Runtime.InteropServices;
using Overlens.Imaging;

namespace Overlens.Peers;

/// <summary>A family of libapriltag 3. It lives as long as the process.</summary>
public sealed unsafe class AprilTagFamily(string name)
{
    internal static readonly nint Library = NativeLibrary.Load("libapriltag.so.3");

    private readonly Native* _family =
        ((delegate* unmanaged<Native*>)NativeLibrary.GetExport(Library, $"{name}_create"))();

    public ReadOnlySpan<ulong> Codes => new(_family->Codes, _family->CodeCount);

    public int WidthAtBorder => _family->WidthAtBorder;

    public int TotalWidth => _family->TotalWidth;

    public bool ReversedBorder => _family->ReversedBorder != 0;

    public (int X, int Y)[] Bits =>
        [.. Enumerable.Range(0, _family->BitCount).Select(i => (_family->BitX[i], _family->BitY[i]))];

    internal nint Handle => (nint)_family;

    /// <summary>A tag as AprilTag draws it, one pixel a cell.</summary>
    public Frame Draw(int id)
    {
        Image* image = ((delegate* unmanaged<Native*, int, Image*>)NativeLibrary.GetExport(
            Library, "apriltag_to_image"))(_family, id);
        using Frame view = Frame.Wrap(
            image->Width, image->Height, PixelFormat.Gray8,
            Plane.FromPointer(image->Pixels, image->Stride * image->Height, image->Stride));
        Frame copy = view.ConvertTo(PixelFormat.Gray8);
        NativeMemory.Free((void*)image->Pixels);
        NativeMemory.Free(image);
        return copy;
    }

    [StructLayout(LayoutKind.Sequential)]
    internal readonly record struct Image(int Width, int Height, int Stride, nint Pixels);

    [StructLayout(LayoutKind.Sequential)]
    private struct Native
    {
        public int CodeCount;
        public ulong* Codes;
        public int WidthAtBorder;
        public int TotalWidth;
        public byte ReversedBorder;
        public int BitCount;
        public int* BitX;
        public int* BitY;
    }
}
