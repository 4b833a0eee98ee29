using System.Diagnostics;
using System.Globalization;
using Overlens.Geometry;
using Overlens.Imaging;

namespace Overlens.Tests.Install;

[Collection(nameof(Installing))]
public sealed class NativeAotTests : IDisposable
{
    private const string Program = "Overlens.AotCheck";

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void TheCoreCompilesWithoutWarningsAndDrawsAsUnderTheJit()
    {
        Sdk.InCheckout(
            "publish", $"tests/{Program}", "-c", Sdk.Configuration, "-warnaserror", "-p:BuildProjectReferences=false",
            "-o", _folder["native"]);
        Assert.Empty(Directory.GetFiles(_folder["native"], "*.dll"));
        Pose pose = Shot.At(Shot.Webcam, 300, 220, 120);
        using var shot = new Shot(Shot.Webcam);
        shot.Add(Print.OpenCvMarker("DICT_6X6_250", 7), pose);
        using Frame picture = shot.Develop();
        File.WriteAllBytes(_folder["in.raw"], picture.Packed.Span);

        string said = Sdk.Run(Sdk.Prepare(_folder.Root, _folder[$"native/{Program}"], "in.raw", "native.raw"));
        double[] numbers =
            [.. said.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries)
                .Select(word => double.Parse(word, CultureInfo.InvariantCulture))];

        // Native AOT compiles for the oldest processor. Wider kernels than it has would run in software.
        Assert.Equal([128, 128, 7], numbers[..3]);
        Assert.InRange((new Vec3(numbers[3], numbers[4], numbers[5]) - pose.Translation).Length, 0, 0.002);
        using Frame drawn =
            Frame.Wrap(picture.Width, picture.Height, PixelFormat.Rgb24, File.ReadAllBytes(_folder["native.raw"]));
        Assert.InRange(drawn.Rgb(300, 220).Max() - drawn.Rgb(300, 220).Min(), 60, 255);

        // With the same instructions, and so without fused multiplication, every bit is the same.
        ProcessStartInfo jit = Sdk.Prepare(
            _folder.Root, Tool.Host, Path.Join(AppContext.BaseDirectory, Program + ".dll"), "in.raw", "jit.raw");
        jit.Environment["DOTNET_EnableAVX2"] = "0";
        Assert.Equal(Sdk.Run(jit), said);
        Assert.Equal(File.ReadAllBytes(_folder["jit.raw"]), File.ReadAllBytes(_folder["native.raw"]));
    }
}
