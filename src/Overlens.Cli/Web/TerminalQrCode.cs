using System.Collections;
using QRCoder;
using Spectre.Console;

namespace Overlens.Cli.Web;

/// <summary>Draws a QR code in characters, each of which is two modules high and so about square.</summary>
internal static class TerminalQrCode
{
    public static void Write(string text, TextWriter output)
    {
        IAnsiConsole console = AnsiConsole.Create(new()
        {
            Out = new AnsiConsoleOutput(output),
            Ansi = output == Console.Error && !Console.IsErrorRedirected ? AnsiSupport.Detect : AnsiSupport.No,
        });

        // The rows include the quiet zone. Blocks are the light modules, which suits a dark terminal without colours.
        using QRCodeData code = QRCodeGenerator.GenerateQrCode(text, QRCodeGenerator.ECCLevel.M);
        List<BitArray> dark = code.ModuleMatrix;
        for (int y = 0; y < dark.Count; y += 2)
        {
            IEnumerable<char> line = Enumerable.Range(0, dark.Count)
                .Select(x => "█▄▀ "[(dark[y][x] ? 1 : 0) + (y + 1 < dark.Count && dark[y + 1][x] ? 2 : 0)]);
            console.Write(new Text(string.Concat(line), new Style(Color.White, Color.Black)));
            console.WriteLine();
        }
    }
}
