using System.Diagnostics;
using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Media;

namespace Overlens.Tests.Cli;

public sealed class RendererOptionTests : IDisposable
{
    private static readonly string[] Augment = ["augment", "in", "--markers", "DICT_6X6_250", "--camera", "camera.yml"];

    private readonly ScratchFolder _folder = new();

    public RendererOptionTests()
    {
        Directory.CreateDirectory(_folder["in"]);
        for (int i = 0; i < 3; i++)
        {
            using var shot = new Shot(Shot.Webcam);
            shot.Add(Print.OpenCvMarker("DICT_6X6_250", 7), Shot.At(Shot.Webcam, 250 + 30 * i, 220, 120));
            ImageFile.Save(shot.Develop(), _folder[$"in/00000{i}.png"]);
        }

        CameraFile.Save(Shot.Webcam, _folder["camera.yml"]);
    }

    [Fact]
    public void GlDrawsEveryFrameAsTheCpuDoesAndOnlyTheCpuExplainsTheWarp()
    {
        Outcome gl = Tool.Run(_folder, [.. Augment, "-o", "gl/", "--renderer", "gl", "--warp", "mesh:8"]).Succeeded();
        Outcome cpu = Tool.Run(_folder, [.. Augment, "-o", "cpu/", "--renderer", "cpu", "--warp", "table"]).Succeeded();
        Assert.DoesNotContain("warning", gl.Errors);
        Assert.Contains("--warp has no effect", cpu.Errors);
        for (int i = 0; i < 3; i++)
        {
            Frame Load(string folder) => ImageFile.Load(_folder[$"{folder}/00000{i}.png"]);
            Assert.InRange(Psnr.OverDrawn(Load("cpu"), Load("gl"), Load("in")), Psnr.Agreement, 99);
        }
    }

    [Fact]
    public void WithoutOpenGlAskingForItSaysWhatToInstallAndAutoWorks()
    {
        Outcome Run(params string[] arguments)
        {
            ProcessStartInfo start = Tool.Prepare(_folder, arguments);
            (start.Environment["SDL_VIDEO_DRIVER"], start.Environment["DISPLAY"],
                start.Environment["WAYLAND_DISPLAY"]) = ("dummy", null, null);
            return Tool.Run(start);
        }

        Outcome asked = Run([.. Augment, "-o", "out/", "--renderer", "gl"]);
        Assert.Equal(2, asked.ExitCode);
        Assert.Contains("libegl1", asked.Errors);
        Assert.False(Path.Exists(_folder["out"]));
        Run([.. Augment, "-o", "out/"]).Succeeded();
        Assert.Contains("auto takes cpu", Run("doctor").Succeeded().Output);
    }

    [Theory]
    [InlineData("mesh")]
    [InlineData("mesh:0")]
    [InlineData("mesh:99999999999")]
    public void AWrongWarpIsRefused(string warp)
    {
        Outcome run = Tool.Run(_folder, [.. Augment, "-o", "out/", "--warp", warp]);
        Assert.Equal(2, run.ExitCode);
        Assert.Contains("mesh:16", run.Errors);
    }

    public void Dispose() => _folder.Dispose();
}
