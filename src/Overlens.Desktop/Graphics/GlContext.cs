using System.Runtime.InteropServices;

namespace Overlens.Desktop;

/// <summary>
/// A context of OpenGL ES 3.0, or where that is missing of OpenGL 3.3 core or later, that shows nothing and needs no
/// display. It is current on the thread that creates it, and must be used and disposed there. With ANGLE on macOS that
/// must be the main thread.
/// </summary>
public sealed unsafe class GlContext : IDisposable
{
    private const uint RendererName = 0x1F01, VersionName = 0x1F02;

    private static readonly string[] SoftwareDrivers =
        ["llvmpipe", "softpipe", "swiftshader", "software", "basic render"];

    private INativeContext? _native;

    /// <summary>Creates the context and makes it current.</summary>
    /// <exception cref="InputException">The machine has neither. The message says what to install.</exception>
    public GlContext()
    {
        // Apple has no ES, and SDL would start Cocoa to learn that. Only ANGLE brings it.
        string? cause;
        _native = OperatingSystem.IsMacOS() && !NativeLibrary.TryLoad("libEGL.dylib", out _)
            ? AppleContext.Open(out cause)
            : SdlContext.Open(out cause);
        if (_native is null)
        {
            string wayOut = OperatingSystem.IsLinux()
                ? "Install your GPU's driver or Mesa (in Debian: apt-get install libegl1 libgles2 libegl-mesa0 "
                    + "libgl1-mesa-dri)"
                : OperatingSystem.IsMacOS() ? "Run this in a graphical session"
                : "Install your GPU's driver, or ANGLE's libEGL and libGLESv2 beside the program";
            throw new InputException(
                $"Neither OpenGL ES 3.0 nor OpenGL 3.3 is available ({cause}). {wayOut}, or use the cpu renderer.");
        }

        var getString = (delegate* unmanaged<uint, sbyte*>)GetProcAddress("glGetString");
        (Device, Version) = getString is null
            ? ("", "")
            : (new string(getString(RendererName)), new string(getString(VersionName)));
    }

    /// <summary>The driver's name for what it draws with.</summary>
    public string Device { get; }

    /// <summary>The version of OpenGL and of the driver. It starts with "OpenGL ES" if it is that.</summary>
    public string Version { get; }

    /// <summary>Whether a GPU draws, and not a driver that imitates one on the processor.</summary>
    public bool IsHardware => IsHardwareDevice(Device);

    /// <summary>False where it is plain, without loading any driver, that there is no GPU.</summary>
    internal static bool MayHaveGpu =>
        !OperatingSystem.IsLinux() || File.Exists("/dev/nvidiactl") || File.Exists("/dev/dxg")
            || (Directory.Exists("/dev/dri")
                && Directory.EnumerateFiles("/dev/dri", "renderD*", new EnumerationOptions()).Any());

    /// <summary>The address of an OpenGL function.</summary>
    public nint GetProcAddress(string name)
    {
        ObjectDisposedException.ThrowIf(_native is null, this);
        return _native.GetProcAddress(name);
    }

    /// <summary>Destroys the context and all that was made in it.</summary>
    public void Dispose()
    {
        _native?.Dispose();
        _native = null;
    }

    internal static bool IsHardwareDevice(string device) =>
        !SoftwareDrivers.Any(name => device.Contains(name, StringComparison.OrdinalIgnoreCase));
}

/// <summary>An OpenGL context as one system makes it.</summary>
internal interface INativeContext : IDisposable
{
    nint GetProcAddress(string name);
}
