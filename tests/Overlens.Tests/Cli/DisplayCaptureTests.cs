using System.Diagnostics;
using System.Text;
using Overlens.Calibration;
using Overlens.Imaging;
using Overlens.Media;

namespace Overlens.Tests.Cli;

public sealed class DisplayCaptureTests : IDisposable
{
    private const int Width = 96, Height = 64;
    private static readonly string[] OnePose =
        ["display", "capture", "captures", "--output", "front=0", "--device", "-", "--pose", "near"];

    private readonly ScratchFolder _folder = new();
    private bool _filming;

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void ACameraThatFilmsTheRealWindowGetsEveryPatternPixelForPixel()
    {
        using var screen = new VirtualScreen(Width, Height);
        Process command = screen.Start(_folder, OnePose);
        Film(screen, command, () => false);
        Assert.Contains("Captured the 28 patterns of front, at 96x64", Tool.Finish(command).Succeeded().Errors);

        var code = new GrayCode(Width, Height);
        Assert.Equal([_folder["captures/near"]], Directory.GetFileSystemEntries(_folder["captures"]));
        Assert.Equal(code.Count, Directory.GetFiles(_folder["captures/near"]).Length);
        for (int i = 0; i < code.Count; i++)
        {
            using Frame pattern = code.Pattern(i), picture = ImageFile.Load(_folder[$"captures/near/{i:D2}.png"]);
            Assert.Equal(pattern.Packed.ToArray(), picture.Packed.ToArray());
        }
    }

    [Fact]
    public void EscapeStopsItAndLeavesNothing()
    {
        using var screen = new VirtualScreen(Width, Height);
        Process command = screen.Start(_folder, OnePose);
        Film(screen, command, () => Directory.Exists(_folder["captures"]));
        screen.Press("Overlens: front", "Escape");
        Film(screen, command, () => false);
        Assert.Equal(130, Tool.Finish(command).ExitCode);
        Assert.Empty(_folder.Entries);
    }

    [Fact]
    public void OutputsAreListedAndAMissingOneIsNamed()
    {
        using var screen = new VirtualScreen(Width, Height);
        Assert.Matches(
            @"Outputs:\s+0: .*96x64.*\s+Cameras:\s+\S",
            screen.Run(_folder, "display", "capture", "--list").Succeeded().Output);
        Outcome missing =
            screen.Run(_folder, "display", "capture", "c", "--output", "a=3", "--left", "0", "--right", "1");
        Assert.Equal(2, missing.ExitCode);
        Assert.Contains("no output 3 for a", missing.Errors);
        Assert.Contains(
            "no camera 'absent'",
            screen.Run(
                _folder, "display", "capture", "c", "--output", "a=0", "--left", "absent", "--right", "1").Errors);
        Assert.Empty(_folder.Entries);
    }

    [Theory]
    [InlineData("--output old=0 --left 0 --right 1", "never replaces")]
    [InlineData("--output a=0 --device 0 --pose old", "never replaces")]
    [InlineData("--output a=0 --left 0", "--left and --right for a stereo rig")]
    [InlineData("--output a=0 --left 0 --right 0", "the same camera")]
    [InlineData("--left 0 --right 1", "--output front=1")]
    [InlineData("--output a --left 0 --right 1", "such as front=1, not 'a'")]
    [InlineData("--output a=0 --output b=0 --left 0 --right 1", "Output 0 is given twice")]
    [InlineData("--output ../a=0 --left 0 --right 1", "can't name")]
    [InlineData("--output a=0 --device 0 --pose ../up", "can't name")]
    [InlineData("--output a=0 --output b=1 --device 0 --pose p", "--only")]
    public void AWrongCallIsRefusedBeforeAnyWindowOpens(string arguments, string message)
    {
        Directory.CreateDirectory(_folder["old"]);
        Outcome outcome = Tool.Run(_folder, ["display", "capture", ".", .. arguments.Split(' ')]);
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(message, outcome.Errors);
        Assert.Equal(["old"], _folder.Entries);
    }

    /// <summary>Sends screenshots to the command as Y4M, until it ends or something has happened.</summary>
    private void Film(VirtualScreen screen, Process command, Func<bool> until)
    {
        Stream stream = command.StandardInput.BaseStream;
        try
        {
            if (!_filming)
                stream.Write(Encoding.ASCII.GetBytes($"YUV4MPEG2 W{Width} H{Height} F60:1 Cmono XCOLORRANGE=FULL\n"));
            for (_filming = true; !command.HasExited && !until(); Thread.Sleep(15))
            {
                using Frame shot = screen.Shoot(), gray = shot.ConvertTo(PixelFormat.Gray8);
                stream.Write([.. "FRAME\n"u8, .. gray.Packed.Span]);
                stream.Flush();
            }
        }
        catch (IOException)
        {
            // The command has ended, and its outcome says how.
        }
    }
}
