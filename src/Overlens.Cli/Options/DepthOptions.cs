using System.CommandLine;
using Overlens.Formats;
using Overlens.Media;

namespace Overlens.Cli;

/// <summary>The options that give the real things' distances.</summary>
internal static class DepthOptions
{
    private static readonly Option<string> Depth = new("--depth")
    {
        HelpName = "PATH",
        Description = "A 16-bit depth picture, or a folder with one a frame, so that real things hide virtual ones.",
    };

    private static readonly Option<string> Unit = new("--depth-unit")
    {
        HelpName = "UNIT",
        Description = "What its values count: mm by default, cm, m, or a length such as 0.2mm.",
    };

    public static Option[] All { get; } = [Depth, Unit];

    public static DepthReader? Open(ParseResult call) => (call.GetValue(Depth), call.GetValue(Unit)) switch
    {
        (null, null) => null,
        (null, _) => throw new InputException("--depth-unit goes with --depth."),
        ({ } path, var unit) => new(path, Metres(unit ?? "mm")),
    };

    private static double Metres(string unit) =>
        Length.Parse(unit.ToLowerInvariant() is "mm" or "cm" or "m" or "in" ? $"1{unit}" : unit);
}
