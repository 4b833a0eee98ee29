namespace Overlens.Media.Video;

/// <summary>How one system gets the programs that video and HEIC need.</summary>
/// <param name="Ffmpeg">What installs FFmpeg.</param>
/// <param name="Heif">What installs libheif's converter with a decoder for HEVC.</param>
internal sealed record InstallAdvice(string Ffmpeg, string Heif)
{
    private static readonly string[] ReleaseFiles = ["/etc/os-release", "/usr/lib/os-release"];

    public static InstallAdvice Here =>
        OperatingSystem.IsWindows() ? new("winget install Gyan.FFmpeg", "from libheif's own releases")
        : OperatingSystem.IsMacOS() ? new("brew install ffmpeg", "brew install libheif")
        : For(ReadRelease());

    /// <summary>What installs an FFmpeg with the patented codecs, which some systems leave out of theirs.</summary>
    public string FullFfmpeg { get; private init; } = Ffmpeg;

    /// <param name="osRelease">The text of /etc/os-release, whose ID_LIKE names a system's parents.</param>
    public static InstallAdvice For(string osRelease)
    {
        string[] lines = osRelease.Split('\n', StringSplitOptions.TrimEntries);
        return Words("ID=").Concat(Words("ID_LIKE=")).Select(Of).FirstOrDefault(advice => advice is not null)
            ?? new("from your system's packages", "from your system's packages");

        IEnumerable<string> Words(string key) => lines.Where(line => line.StartsWith(key, StringComparison.Ordinal))
            .SelectMany(line => line[key.Length..].Split(' ', '"', '\''));
    }

    private static InstallAdvice? Of(string id) => id switch
    {
        "debian" or "ubuntu" => new("sudo apt install ffmpeg", "sudo apt install libheif-examples"),
        "fedora" or "rhel" => new(
            "sudo dnf install ffmpeg-free" + (id == "rhel" ? ", from EPEL" : ""),
            "sudo dnf install libheif-tools libheif-freeworld, with RPM Fusion enabled")
        {
            FullFfmpeg = "sudo dnf swap ffmpeg-free ffmpeg --allowerasing, with RPM Fusion enabled",
        },
        "suse" or "opensuse" => new("sudo zypper install ffmpeg", "from Packman")
        {
            FullFfmpeg = "sudo zypper install --from packman ffmpeg, with Packman enabled",
        },
        "arch" => new("sudo pacman -S ffmpeg", "sudo pacman -S libheif"),
        "alpine" => new("apk add ffmpeg", "apk add libheif-tools"),
        _ => null,
    };

    private static string ReadRelease()
    {
        try
        {
            return ReleaseFiles.FirstOrDefault(File.Exists) is { } file ? File.ReadAllText(file) : "";
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return "";
        }
    }
}
