using System.Diagnostics.CodeAnalysis;
using System.Text.RegularExpressions;
using Overlens.Imaging;
using Overlens.Media.Y4m;
using Overlens.Pipeline;

namespace Overlens.Media.Video;

/// <summary>A stream at a URL, decoded by ffmpeg as it comes. It has no end, only a lost connection.</summary>
internal sealed partial class NetworkReader : FrameSource
{
    /// <summary>Without <c>file</c>, so that a playlist can't name what is on this machine.</summary>
    private const string Protocols = "http,https,rtsp,rtsps,rtmp,rtmps,srt,rtp,udp,tcp,tls,crypto,httpproxy";

    /// <summary>
    /// Microseconds of the stream that ffmpeg may study before it starts; its own default is ten times that.
    /// </summary>
    private const string LongestStudy = "500000";

    /// <summary>
    /// A stream that sends nothing for so long is dead. Some send a first whole picture only every few seconds.
    /// </summary>
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(15);

    private readonly string _url;
    private readonly FfmpegProcess _process;
    private readonly CancellationTokenSource _watchdog;
    private readonly CancellationTokenRegistration _killing;
    private readonly Y4mFrames _frames;

    private NetworkReader(string url, bool prefersTcp, CancellationToken closing)
    {
        (_url, Name) = (url, Secrets().Replace(url, ""));
        string scheme = url[..url.IndexOf(':')].ToLowerInvariant();
        if (!Protocols.Split(',').TakeWhile(known => known != "tls").Contains(scheme))
            throw new InputException(
                $"{Name} is no known kind of stream. Use http, https, rtsp, rtmp, srt, rtp, udp or tcp.");

        // Files and playlists come as fast as the network allows, so they are held to their own rate.
        string[] pacing = Stored().IsMatch(Name) ? ["-re"] : [];

        // The watchdog is gone if we are killed, so ffmpeg gets a limit of its own. RTP takes none.
        string limit = $"{2 * (long)LongestSilence.TotalMicroseconds}";
        string[] patience = scheme switch
        {
            "rtp" => [],
            "udp" or "rtsp" or "rtsps" => ["-timeout", limit],
            _ => ["-rw_timeout", limit],
        };
        string[] transport = prefersTcp ? ["-rtsp_flags", "prefer_tcp"] : [];
        _process = FfmpegInstallation.Default.Start("ffmpeg", Name, [
            "-nostdin", "-protocol_whitelist", Protocols, "-analyzeduration", LongestStudy, "-thread_type", "slice",
            .. pacing, .. patience, .. transport, "-i", scheme + url[scheme.Length..], "-map", "0:v:0",
            "-vf", "format=yuv420p", "-fps_mode", "passthrough", "-f", "yuv4mpegpipe", "pipe:1",
        ]);
        _watchdog = CancellationTokenSource.CreateLinkedTokenSource(closing);
        _killing = _watchdog.Token.Register(_process.Kill);
        _watchdog.CancelAfter(LongestSilence);
        try
        {
            Y4mHeader header = Y4mHeader.Read(_process.Output, Name)
                ?? throw new InputException(
                    $"No video comes from {Name} ({Cause()}). Check the address and its sender.");
            (Width, Height, _frames) = (header.Width, header.Height, new(_process.Output, Name, header));
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>The URL without a password or a query, which may hold a key.</summary>
    public string Name { get; }

    public int Width { get; }

    public int Height { get; }

    public static bool IsUrl(string text) => Scheme().IsMatch(text);

    /// <summary>
    /// Connects. RTSP asks for its pictures over TCP first: a firewall drops UDP without a word, whereas a server that
    /// has no TCP says so at once.
    /// </summary>
    /// <param name="url">Where the stream is.</param>
    /// <param name="closing">Breaks off any wait.</param>
    /// <exception cref="InputException">No video comes from there.</exception>
    public static NetworkReader Open(string url, CancellationToken closing)
    {
        bool isRtsp = url.StartsWith("rtsp:", StringComparison.OrdinalIgnoreCase);
        try
        {
            return new(url, prefersTcp: isRtsp, closing);
        }
        catch (InputException refusal) when (isRtsp && !Hopeless().IsMatch(refusal.Message))
        {
            // By itself ffmpeg goes on to UDP only after status 461, and not every server refuses with that.
            return new(url, prefersTcp: false, closing);
        }
    }

    /// <exception cref="IOException">The connection was lost.</exception>
    public override bool Read([NotNullWhen(true)] ref Frame? frame)
    {
        _watchdog.CancelAfter(LongestSilence);
        return _frames.Read(ref frame) == FrameRead.Whole
            ? frame is not null
            : throw new IOException($"The connection to {Name} was lost ({Cause()}).");
    }

    protected override void Dispose(bool disposing)
    {
        _killing.Dispose();
        _watchdog.Dispose();
        _process.Dispose();
        base.Dispose(disposing);
    }

    [GeneratedRegex("^[a-zA-Z][a-zA-Z0-9]+://")]
    private static partial Regex Scheme();

    [GeneratedRegex(@"(?<=://)[^/\s]*@|\?\S*")]
    private static partial Regex Secrets();

    [GeneratedRegex(@"^https?://.*\.(m3u8|mpd|mp4|m4v|mov|mkv|webm|y4m)$", RegexOptions.IgnoreCase)]
    private static partial Regex Stored();

    /// <summary>Not worth a second try: the wait would double, or a camera lock out a wrong password sooner.</summary>
    [GeneratedRegex("it is silent|401 Unauthorized")]
    private static partial Regex Hopeless();

    private string Cause() => _process.Succeeds() ? "it has ended"
        : _watchdog.IsCancellationRequested ? "it is silent"
        : Secrets().Replace(_process.Reason.Replace($"{_url}: ", "", StringComparison.Ordinal), "");
}
