namespace Overlens.Simd;

/// <summary>Work that is written once for every register width.</summary>
internal interface IKernel
{
    void Run<TWidth>()
        where TWidth : unmanaged;
}
