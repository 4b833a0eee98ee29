namespace Overlens.Peers;

/// <summary>Finds the checkout, and the test data that lies beside it.</summary>
public static class SharedData
{
    public static string Repository { get; } = FindRepository();

    public static string Folder { get; } = Path.GetFullPath(
        Environment.GetEnvironmentVariable("OVERLENS_TEST_DATA") is { Length: > 0 } chosen ? chosen : "../shared/data",
        Repository);

    public static string Missing => $"There is no test data in {Folder}. Set OVERLENS_TEST_DATA to its place.";

    private static string FindRepository()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Overlens.slnx")))
            folder = folder.Parent ?? throw new InvalidOperationException("Run this from a build inside the checkout.");
        return folder.FullName;
    }
}
