using System.Diagnostics;
using Overlens.Desktop;

namespace Overlens.Tests.OpenGL;

/// <summary>Mesa without OpenGL ES 3.0. It reads its settings once, so tests run again in a new process.</summary>
public sealed class DesktopGlTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    /// <summary>Mesa answers these even in an older context, where another driver would not have them.</summary>
    [Fact]
    public void OnlyFunctionsOfTheOldestVersionAreNeeded()
    {
        var context = new GlContext();
        var driver = new FaultyDriver(context);
        using var device = new RenderDevice(context, driver.GetProcAddress, Assert.Fail);
        string[] missing = context.Version.StartsWith("OpenGL ES", StringComparison.Ordinal)
            ? ["glDepthRange"]
            : ["glDepthRangef", "glClearDepthf", "glTexStorage2D", "glInvalidateFramebuffer"];
        Assert.Contains("glDrawElements", driver.Asked);
        Assert.Empty(driver.Asked.Intersect(missing));
    }

    [Theory]
    [Trait("Speed", "Slow")]
    [InlineData("3.3", "330", "OpenGL.FrameFormatTests OpenGL.WarpTests Rendering.StudioTests Rendering.MaterialTests "
        + "Rendering.ReflectionTests Styles.FilterTests Styles.PaintTests Displays.DrawingTests")]
    [InlineData("4.1", "410", "Rendering.MaterialTests Styles.FilterTests Desktop.FallbackTests")]
    public void TheRenderersAgreeOnACoreContext(string version, string shaders, string classes)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The settings are Mesa's.");
        Assert.Contains($"{version} (Core Profile)", Run(Tool.Prepare(_folder, "doctor")));
        string report = Run(Tool.PrepareProgram(_folder.Root, Tool.Host,
        [
            typeof(DesktopGlTests).Assembly.Location, "-noColor", "-trait-", "Speed=Slow",
            .. $"{classes} OpenGL.ContextTests OpenGL.DesktopGlTests".Split(' ')
                .SelectMany(name => new[] { "-class", $"Overlens.Tests.{name}" }),
        ]));
        Assert.Matches(@"Total: \d{2,}, Errors: 0, Failed: 0", report);

        string Run(ProcessStartInfo start)
        {
            start.Environment["MESA_GLES_VERSION_OVERRIDE"] = "2.0";
            start.Environment["MESA_GL_VERSION_OVERRIDE"] = $"{version}FC";
            start.Environment["MESA_GLSL_VERSION_OVERRIDE"] = shaders;
            start.Environment["MESA_EXTENSION_OVERRIDE"] = "-GL_ARB_ES2_compatibility -GL_ARB_ES3_compatibility "
                + "-GL_ARB_texture_storage -GL_ARB_invalidate_subdata -GL_ARB_shading_language_420pack";
            Outcome run = Tool.Run(start);
            Assert.True(run.ExitCode == 0, run.Output + run.Errors);
            return run.Output;
        }
    }
}
