using System.Runtime.InteropServices;

namespace Overlens.Desktop;

/// <summary>
/// A core context from macOS's CGL, which needs no window, no main thread and no Cocoa, so no icon comes to the Dock.
/// </summary>
internal sealed unsafe class AppleContext : INativeContext
{
    private const string Framework = "/System/Library/Frameworks/OpenGL.framework/OpenGL";

    /// <summary>From CGLTypes.h. Asking for 3.2 core gives the newest version that the GPU has.</summary>
    private const int AllowOfflineRenderers = 96, Profile = 99, Core = 0x3200;

    /// <summary>0 until a context is asked for, and for ever on other systems.</summary>
    private static nint _library;

    private readonly nint _context;

    private AppleContext(nint context) => Current = _context = context;

    /// <summary>This thread's context, or 0.</summary>
    public static nint Current
    {
        get => _library == 0 ? 0 : ((delegate* unmanaged<nint>)Export("CGLGetCurrentContext"))();
        set => ((delegate* unmanaged<nint, int>)Export("CGLSetCurrentContext"))(value);
    }

    /// <summary>Null, with a cause, if there is none.</summary>
    public static AppleContext? Open(out string? cause)
    {
        if (_library == 0 && !NativeLibrary.TryLoad(Framework, out _library))
        {
            cause = "the OpenGL framework does not load";
            return null;
        }

        int* attributes = stackalloc int[] { Profile, Core, AllowOfflineRenderers, 0 };
        nint format = 0, context = 0;
        int count;
        int error = ((delegate* unmanaged<int*, nint*, int*, int>)Export("CGLChoosePixelFormat"))(
            attributes, &format, &count);
        if (format != 0)
        {
            error = ((delegate* unmanaged<nint, nint, nint*, int>)Export("CGLCreateContext"))(format, 0, &context);
            ((delegate* unmanaged<nint, int>)Export("CGLDestroyPixelFormat"))(format);
        }

        cause = context == 0 ? $"CGL gives no context, with error {error}" : null;
        return context == 0 ? null : new(context);
    }

    public nint GetProcAddress(string name) =>
        NativeLibrary.TryGetExport(_library, name, out nint address) ? address : 0;

    public void Dispose()
    {
        if (Current == _context)
            Current = 0;
        ((delegate* unmanaged<nint, int>)Export("CGLDestroyContext"))(_context);
    }

    private static nint Export(string name) => NativeLibrary.GetExport(_library, name);
}
