using CsCheck;

namespace Overlens.Tests.Support;

internal static class SeededSampling
{
    /// <summary>Checks a property on the same samples in every run. CsCheck's own seed fixes only the first.</summary>
    public static void SampleSeeded<T>(this Gen<T> gen, int count, Action<T> assert)
    {
        var seeds = new Random(count);
        for (int i = 0; i < count; i++)
            gen.Sample(assert, seed: new PCG(1, (ulong)seeds.NextInt64()).ToString(), iter: 1, threads: 1);
    }
}
