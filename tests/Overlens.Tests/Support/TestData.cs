using Overlens.Peers;

namespace Overlens.Tests.Support;

internal static class TestData
{
    /// <summary>The full path of a file or folder of the test data. Skips the test where there is no data.</summary>
    public static string Path(string relative)
    {
        Assert.SkipUnless(Directory.Exists(SharedData.Folder), SharedData.Missing);
        return System.IO.Path.Combine(SharedData.Folder, relative);
    }
}
