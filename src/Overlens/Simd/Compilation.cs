namespace Overlens.Simd;

/// <summary>Short names for the two requests that hot code makes of the JIT.</summary>
internal static class Compilation
{
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>
    /// For the outermost method of a kernel. The first JIT tier inlines nothing, which would turn every lane
    /// operation into two calls for the first seconds of a run.
    /// </summary>
    public const MethodImplOptions Kernel = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;
}
