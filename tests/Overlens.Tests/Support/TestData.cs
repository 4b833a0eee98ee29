using Overlens.Peers;

namespace Overlens.Tests.Support;

internal static class TestData
{
    /// <summary>Skips the test where there is no test data.</summary>
    public static void Require() => Assert.SkipUnless(Directory.Exists(SharedData.Folder), SharedData.Missing);

    /// <summary>Skips the test where the web page, which takes minutes, has not been built.</summary>
    public static void RequireWebPage() => Assert.SkipUnless(
        typeof(Sites.Site).Assembly.GetManifestResourceInfo("web.zip") is not null, "Build with -p:WebBundle=true.");

    /// <summary>The full path of a file or folder of the test data, which the test then requires.</summary>
    public static string Path(string relative)
    {
        Require();
        return System.IO.Path.Combine(SharedData.Folder, relative);
    }
}
