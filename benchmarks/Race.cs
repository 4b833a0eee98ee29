using System.Diagnostics;

namespace Overlens.Benchmarks;

/// <summary>One runner of a race.</summary>
/// <param name="Name">Its row's title.</param>
/// <param name="Step">Does the work for one item.</param>
/// <param name="Note">Something to print after its time, asked for when the race is over.</param>
internal sealed record Runner(string Name, Action<int> Step, Func<string>? Note = null);

/// <summary>
/// Times runners on the same items. They take turns, round after round, and each item counts with its best time, so
/// that warming up and a busy spell of the machine favour none of them.
/// </summary>
internal static class Race
{
    /// <summary>Prints each runner's time and its speed against the first, which is the peer.</summary>
    public static void Run(string title, int items, int rounds, params Runner[] runners)
    {
        double[] times = Time(items, rounds, [.. runners.Select(runner => runner.Step)]);
        Heading(title);
        for (int i = 0; i < runners.Length; i++)
            Console.WriteLine(
                $"  {runners[i].Name,-48}{times[i],9:F3} ms{times[0] / times[i],8:F2}x  {runners[i].Note?.Invoke()}");
    }

    /// <summary>The mean milliseconds an item of each step.</summary>
    public static double[] Time(int items, int rounds, params Action<int>[] steps)
    {
        double[][] best = [.. steps.Select(_ => Enumerable.Repeat(double.MaxValue, items).ToArray())];
        for (int round = 0; round < rounds; round++)
        {
            foreach ((Action<int> step, double[] times) in steps.Zip(best))
            {
                for (int item = 0; item < items; item++)
                {
                    long start = Stopwatch.GetTimestamp();
                    step(item);
                    times[item] = Math.Min(times[item], Stopwatch.GetElapsedTime(start).TotalMilliseconds);
                }
            }
        }

        return [.. best.Select(times => times.Average())];
    }

    public static void Heading(string title) => Console.WriteLine($"\n{title}");
}
