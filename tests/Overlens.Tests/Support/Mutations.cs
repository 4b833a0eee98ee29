using System.Buffers.Binary;
using System.Text;
using System.Text.RegularExpressions;

namespace Overlens.Tests.Support;

/// <summary>
/// Damages a sample in seeded ways, and demands of each case a result or an <see cref="InputException"/> in time.
/// OVERLENS_MUTATIONS=50 runs fifty times as many seeds.
/// </summary>
internal static partial class Mutations
{
    /// <summary>A case takes milliseconds, so only a hang takes this long, even on a busy machine.</summary>
    private static readonly TimeSpan TimeLimit = TimeSpan.FromSeconds(20);

    private static readonly string[] Numbers =
    [
        "0", "-0", "-1", "1", "2", "3", "7", "0.5", "255", "65536", "1e-9", "1e-40", "1e-320", "1e14", "1e38",
        "-1e38", "1e308",
        "1e999", "NaN", "Infinity", "2147483647", "-2147483648", "4294967296", "99999999999999999999",
        "0,5", "null", "",
    ];

    /// <summary>Extreme integers, and the bits of NaN, infinity and the largest float.</summary>
    private static readonly uint[] Words =
        [0, 1, 0xFF, 0xFFFF, 0x10000, 0x7FFFFFFF, 0x80000000, 0xFFFFFFFF, 0x7FF80000, 0x7F800000, 0x7F7FFFFF];

    private static readonly string[] Scraps =
        [.. "{}[]()<>\"',;:=-+#&*!|%?@/\\\n\t 0e.é".Select(c => c.ToString()), "null", "\\ud800", "[]", "{}"];

    private static int Factor =>
        int.TryParse(Environment.GetEnvironmentVariable("OVERLENS_MUTATIONS"), out int n) ? n : 1;

    /// <summary>The text with one to three changes, the same for the same seed.</summary>
    public static string Of(string text, int seed) => Change(text, seed, binary: false);

    /// <summary>The same for bytes. Numbers are replaced both where they are spelt out and as binary words.</summary>
    public static byte[] Of(byte[] bytes, int seed) =>
        Encoding.Latin1.GetBytes(Change(Encoding.Latin1.GetString(bytes), seed, binary: true));

    /// <summary>
    /// Hands each mutation to <paramref name="use"/>, and gives the share that it took without complaint.
    /// </summary>
    /// <param name="sample">A sound input.</param>
    /// <param name="seeds">How many cases to run.</param>
    /// <param name="use">Reads the input and uses the result.</param>
    /// <param name="named">What every refusal must mention, such as the file's name.</param>
    public static double Run(string sample, int seeds, Action<string> use, string named = "") =>
        Run(seed => Of(sample, seed), text => text, seeds, use, named);

    /// <inheritdoc cref="Run(string, int, Action{string}, string)"/>
    public static double Run(byte[] sample, int seeds, Action<byte[]> use, string named = "") =>
        Run(seed => Of(sample, seed), bytes => $"{bytes.Length} bytes", seeds, use, named);

    private static double Run<T>(Func<int, T> mutate, Func<T, string> show, int seeds, Action<T> use, string named)
    {
        const int ShownFaults = 3;
        List<string> faults = [];
        int total = seeds * Factor, taken = 0;
        for (int seed = 0; seed < total && faults.Count < ShownFaults; seed++)
        {
            T input = mutate(seed);
            Exception? error = null;
            var thread = new Thread(() => error = Record.Exception(() => use(input))) { IsBackground = true };
            thread.Start();
            if (!thread.Join(TimeLimit))
                Assert.Fail($"Seed {seed} takes over {TimeLimit.TotalSeconds} s:\n{show(input)}");
            if (error is null)
                taken++;
            else if (error is not InputException || !error.Message.Contains(named, StringComparison.Ordinal))
                faults.Add($"Seed {seed}: {error}\n{show(input)}");
        }

        Assert.True(faults.Count == 0, string.Join("\n\n", faults));
        return (double)taken / total;
    }

    private static string Change(string text, int seed, bool binary)
    {
        const int MaxPiece = 30, HeaderLength = 128;
        var random = new Random(seed);
        for (int changes = random.Next(2) == 0 ? 1 : random.Next(2, 4); changes > 0 && text.Length > 0; changes--)
        {
            // A binary file's header decides most, and chance alone would seldom hit it.
            int at = random.Next(binary && random.Next(2) == 0 ? Math.Min(text.Length, HeaderLength) : text.Length);
            int length = random.Next(Math.Min(text.Length - at, MaxPiece) + 1);
            text = random.Next(binary ? 16 : 12) switch
            {
                0 => random.Next(2) == 0 ? text[..at] : text.Remove(at, length),
                1 => text.Insert(random.Next(text.Length), text.Substring(at, length)),
                2 => Overwrite(text, at, $"{(char)(text[at] ^ (1 << random.Next(8)))}"),
                3 => text.Remove(at, Math.Min(length, 1)).Insert(at, Scraps[random.Next(Scraps.Length)]),
                4 => Replace(text, Line(), random, line => string.Concat(Enumerable.Repeat(line, random.Next(4)))),
                5 or 6 => SwapTokens(text, random),
                < 12 => Replace(text, Number(), random, _ => Numbers[random.Next(Numbers.Length)]),
                12 => Overwrite(text, at, $"{(char)random.Next(256)}"),
                _ => Overwrite(text, at & -(1 << random.Next(3)), Word(random)),
            };
        }

        return text;
    }

    private static string Overwrite(string text, int at, string piece) =>
        text[..at] + piece + text[Math.Min(at + piece.Length, text.Length)..];

    private static string Replace(string text, Regex pattern, Random random, Func<string, string> change)
    {
        if (pattern.Matches(text) is not { Count: > 0 } all)
            return text;
        Match match = all[random.Next(all.Count)];
        return text[..match.Index] + change(match.Value) + text[(match.Index + match.Length)..];
    }

    private static string SwapTokens(string text, Random random)
    {
        if (Token().Matches(text) is not { Count: > 1 } all)
            return text;
        int index = random.Next(all.Count - 1);
        (Match a, Match b) = (all[index], all[random.Next(index + 1, all.Count)]);
        return text[..a.Index] + b.Value + text[(a.Index + a.Length)..b.Index] + a.Value + text[(b.Index + b.Length)..];
    }

    private static string Word(Random random)
    {
        byte[] bytes = new byte[sizeof(uint)];
        BinaryPrimitives.WriteUInt32BigEndian(bytes, Words[random.Next(Words.Length)]);
        bytes = random.Next(3) == 0 ? bytes[2..] : bytes;
        if (random.Next(2) == 0)
            Array.Reverse(bytes);
        return Encoding.Latin1.GetString(bytes);
    }

    [GeneratedRegex(@"-?[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]+)?")]
    private static partial Regex Number();

    [GeneratedRegex(@"[-A-Za-z0-9_.]+")]
    private static partial Regex Token();

    [GeneratedRegex(@".*\n")]
    private static partial Regex Line();
}
