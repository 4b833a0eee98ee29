using System.ComponentModel;
using Overlens.Media.Files;

namespace Overlens.Media.Video;

/// <summary>Finds and starts FFmpeg's programs.</summary>
/// <param name="setting">The value of <see cref="Variable"/>: ffmpeg or its folder.</param>
/// <param name="searchPath">The value of PATH.</param>
internal sealed class FfmpegInstallation(string? setting, string? searchPath)
{
    public const string Variable = "OVERLENS_FFMPEG";
    private const UnixFileMode Runnable =
        UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;

    /// <summary>Of the stills that are read through FFmpeg.</summary>
    private const string PictureExtensions =
        "cri dds dpx exr hdr img j2c j2k jls jp2 jpc jxl pam pbm pcd pct pcx pfm phm pic pict pix qoi "
        + "ras rs sgi sun svg "
        + "tga vbn wbmp xbm xpm xwd";

    private Task<string[]>? _encoders;

    public static FfmpegInstallation Default { get; } =
        new(Environment.GetEnvironmentVariable(Variable), Environment.GetEnvironmentVariable("PATH"));

    public static string HowToInstall =>
        $"Install FFmpeg 5.1 or later ({InstallAdvice.Here.Ffmpeg}), or set {Variable} to its folder";

    public static string HowToGetCodecs =>
        $"Install a full build ({InstallAdvice.Here.FullFfmpeg}), or set {Variable} to the folder of one";

    /// <summary>The names of its encoders; none if it can't be run. They are asked for once, on a thread.</summary>
    public Task<string[]> Encoders => _encoders ??= Task.Factory.StartNew(
        () =>
        {
            try
            {
                return ListEncoders("Video");
            }
            catch (FfmpegMissingException)
            {
                _encoders = null;
                return [];
            }
        },
        default, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    /// <summary>Arguments that open a file. With the prefix, no name is taken for an option or a protocol.</summary>
    public static string[] Input(string path)
    {
        // By a picture's extension, FFmpeg would take a path with %d or %* for the pattern of a series.
        string url = Url(path), extension = Path.GetExtension(path).TrimStart('.').ToLowerInvariant();
        string[] format = !url.Contains('%') ? []
            : extension == "gif" ? ["-f", "gif"]
            : PictureExtensions.Split(' ').Contains(extension) ? ["-f", "image2", "-pattern_type", "none"]
            : [];
        return ["-protocol_whitelist", "file", .. format, "-i", url];
    }

    public static string Url(string path) => "file:" + RealPath.Full(path);

    /// <summary>Another project's program: beside FFmpeg where that has a folder of its own, or on the PATH.</summary>
    public string? FindOther(string program) =>
        Find(program) ?? new FfmpegInstallation(null, searchPath).Find(program);

    public string? Find(string program)
    {
        string file = OperatingSystem.IsWindows() ? program + ".exe" : program;
        IEnumerable<string> onPath = (searchPath ?? "").Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
            .Select(folder => Path.Join(folder.Trim('"'), file));
        IEnumerable<string> candidates =
            string.IsNullOrEmpty(setting) ? onPath
            : Directory.Exists(setting) ? [Path.Join(setting, file), Path.Join(setting, "bin", file)]
            : program == "ffmpeg" ? [setting]
            : onPath.Prepend(Path.Join(Path.GetDirectoryName(Path.GetFullPath(setting)), file));
        return candidates.Where(IsProgram).Select(Path.GetFullPath).FirstOrDefault();
    }

    /// <summary>The path of a program for the file <paramref name="name"/>, which errors mention.</summary>
    public string Require(string program, string name)
    {
        string where = string.IsNullOrEmpty(setting) ? "on the PATH" : $"at {setting}, where {Variable} points";
        return Find(program) ?? throw new FfmpegMissingException(
            $"{name} needs FFmpeg, but there is no {program} {where}. {HowToInstall}; "
            + "PNG, JPEG and TIFF pictures, folders of them and Y4M work without it.");
    }

    public FfmpegProcess Start(string program, string name, IEnumerable<string> arguments)
    {
        string path = Require(program, name);
        try
        {
            return new(path, arguments);
        }
        catch (Win32Exception e)
        {
            throw new FfmpegMissingException($"{name} needs FFmpeg, but {path} can't be started. {HowToInstall}.", e);
        }
    }

    public string? Version()
    {
        if (Find("ffprobe") is null)
            return null;
        try
        {
            using FfmpegProcess process = Start("ffmpeg", "Video", ["-version"]);
            return process.ReadText().Split(' ', 4) is [_, "version", var version, ..] ? version.Trim() : null;
        }
        catch (FfmpegMissingException)
        {
            return null;
        }
    }

    public void RequireEncoders(IEnumerable<string> encoders, string name)
    {
        if (encoders.Except(ListEncoders(name)).FirstOrDefault() is { } encoder)
        {
            throw new FfmpegMissingException(
                $"{name} needs the {encoder} encoder, which this build of FFmpeg lacks. {HowToGetCodecs}, "
                + "or write another kind of output, such as .y4m or a folder.");
        }
    }

    private string[] ListEncoders(string name)
    {
        using FfmpegProcess process = Start("ffmpeg", name, ["-encoders"]);
        process.Input.Dispose();
        string[] lines = process.ReadText().Split('\n');
        if (!process.Succeeds())
            throw new FfmpegMissingException($"{name} needs FFmpeg, which fails: {process.Reason}. {HowToInstall}.");

        // Each line has flags, the encoder's name and a description.
        return [.. lines.SelectMany(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries).Skip(1).Take(1))];
    }

    private static bool IsProgram(string path) =>
        File.Exists(path) && (OperatingSystem.IsWindows() || (File.GetUnixFileMode(path) & Runnable) != 0);
}
