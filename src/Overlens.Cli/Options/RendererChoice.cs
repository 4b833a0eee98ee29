using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Overlens.Desktop;
using Overlens.OpenGL;
using Overlens.Rendering;
using Overlens.Rendering.Software;

namespace Overlens.Cli;

/// <summary>
/// The renderer that a call asks for, with its context if it needs one. It belongs to the thread that opens it.
/// </summary>
internal sealed class RendererChoice(Renderer renderer, IDisposable? context = null) : IDisposable
{
    private const string MeshPrefix = "mesh:";

    public static Option<string> Kind { get; } = new Option<string>("--renderer")
    {
        Description = "What draws. auto, the default, takes gl on a hardware GPU and cpu otherwise.",
    }.OneOf("auto", "cpu", "gl");

    public static Option<Warp?> Warping { get; } = new("--warp")
    {
        Description = "How gl bends its view through the lens: table, which is exact and the default, or a mesh with "
            + "cells of so many pixels.",
        HelpName = "table|mesh:CELL",
        CustomParser = ParseWarp,
    };

    public Renderer Renderer => renderer;

    public static RendererChoice Open(ParseResult call)
    {
        string kind = call.GetValue(Kind) ?? "auto";
        Warp? warp = call.GetValue(Warping);
        if (OpenContext(call) is { } gl)
            return new(new GlRenderer(gl.GetProcAddress, warp ?? Warp.Table), gl);
        if (warp is not null)
        {
            Terminal.Warn(
                "--warp has no effect: "
                + $"{(kind == "auto" ? "with no GPU the cpu renderer is used, which" : "the cpu renderer")} draws "
                + "straight through the lens and needs no warp. It applies with --renderer gl.");
        }

        return new(new SoftwareRenderer(call.GetValue(Common.Threads)));
    }

    /// <summary>What draws here, for the doctor.</summary>
    public static string DescribeGpu()
    {
        try
        {
            using var gl = new GlContext();
            string found = $"{gl.Device}, {gl.Version}";
            return gl.IsHardware && GlContext.MayHaveGpu
                ? $"{found}; auto takes gl"
                : $"none, so auto takes cpu; gl runs on {found}";
        }
        catch (InputException missing)
        {
            return $"none, so auto takes cpu. {missing.Message}";
        }
    }

    public void Dispose()
    {
        renderer.Dispose();
        context?.Dispose();
    }

    /// <summary>A context if the call comes to gl, and null if it comes to cpu.</summary>
    public static GlContext? OpenContext(ParseResult call)
    {
        bool required = call.GetValue(Kind) == "gl";
        if (!required && (call.GetValue(Kind) == "cpu" || !GlContext.MayHaveGpu))
            return null;
        try
        {
            var gl = new GlContext();
            if (required || gl.IsHardware)
                return gl;
            gl.Dispose();
            return null;
        }
        catch (InputException) when (!required)
        {
            return null;
        }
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
