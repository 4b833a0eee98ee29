using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Overlens.Desktop;
using Overlens.OpenGL;
using Overlens.Rendering;

namespace Overlens.Cli;

/// <summary>The renderer that a call asks for, and the device that is disposed with it.</summary>
internal sealed class RendererChoice(RenderDevice device, Warp warp = default, int threads = 0) : IDisposable
{
    private const string MeshPrefix = "mesh:";

    public static Option<string> Kind { get; } = new Option<string>("--renderer")
    {
        Description = "What draws. auto, the default, takes gl on a hardware GPU that proves itself, else cpu.",
    }.OneOf("auto", "cpu", "gl");

    public static Option<Warp?> Warping { get; } = new("--warp")
    {
        Description = "How gl bends its view through the lens: table, which is exact and the default, or a mesh with "
            + "cells of so many pixels.",
        HelpName = "table|mesh:CELL",
        CustomParser = ParseWarp,
    };

    public Renderer Renderer { get; } = device.CreateRenderer(warp, threads);

    public static RendererChoice Open(ParseResult call)
    {
        Warp? warp = call.GetValue(Warping);
        RenderDevice device = OpenDevice(call);
        var choice = new RendererChoice(device, warp ?? Warp.Table, call.GetValue(Common.Threads));
        if (warp is not null && device.Kind == RendererKind.Cpu)
        {
            bool asked = call.GetValue(Kind) == "cpu";
            Terminal.Warn(
                "--warp has no effect: "
                + $"{(asked ? "the cpu renderer" : "with no working GPU the cpu renderer is used, which")} draws "
                + "straight through the lens and needs no warp. It applies with --renderer gl.");
        }

        return choice;
    }

    /// <summary>The option holds a word, so that a command that draws nothing doesn't load Overlens.Desktop.</summary>
    public static RenderDevice OpenDevice(ParseResult call) =>
        new(Enum.Parse<RendererKind>(call.GetValue(Kind) ?? "auto", ignoreCase: true), Terminal.Warn);

    /// <summary>What draws here, for the doctor.</summary>
    public static string DescribeGpu() => RenderDevice.DescribeGpu();

    public void Dispose()
    {
        Renderer.Dispose();
        device.Dispose();
    }

    private static Warp? ParseWarp(ArgumentResult result) => result.Tokens[0].Value switch
    {
        "table" => Warp.Table,
        var text when text.StartsWith(MeshPrefix, StringComparison.Ordinal)
            && int.TryParse(text[MeshPrefix.Length..], NumberStyles.None, CultureInfo.InvariantCulture, out int cell)
            && cell is >= Warp.MinCell and <= Warp.MaxCell => Warp.Mesh(cell),
        _ => OptionValues.Refuse<Warp?>(
            result, $"table, or mesh:CELL with a cell of {Warp.MinCell} to {Warp.MaxCell} pixels, such as mesh:16"),
    };
}
