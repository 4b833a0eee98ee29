using System.Collections.Concurrent;
using Microsoft.Playwright;

namespace Overlens.Peers;

/// <summary>The installed Chromium as a phone, with a clip for its camera.</summary>
public sealed class PhoneBrowser : IAsyncDisposable
{
    /// <summary>A name that leads to loopback, though the browser doesn't trust it as it does localhost.</summary>
    public const string InsecureHost = "phone.test";

    private const float PatienceMilliseconds = 120_000;

    private readonly IPlaywright _playwright;
    private readonly IBrowser _browser;

    private PhoneBrowser(IPlaywright playwright, IBrowser browser, IPage page)
    {
        (_playwright, _browser, Page) = (playwright, browser, page);
        page.SetDefaultTimeout(PatienceMilliseconds);
        page.Context.Request += (_, request) => Requests.Enqueue(request);
        page.PageError += (_, error) => Errors.Enqueue(error);
        page.Console += (_, message) =>
        {
            if (message.Type == "error")
                Errors.Enqueue(message.Text);
        };
    }

    public IPage Page { get; }

    /// <summary>Those of the page and of its worker.</summary>
    public ConcurrentQueue<IRequest> Requests { get; } = [];

    public ConcurrentQueue<string> Errors { get; } = [];

    /// <param name="clip">
    /// A Y4M file that the camera plays over and over, or null for two cameras with a test picture.
    /// </param>
    /// <param name="allowCamera">What the user answers.</param>
    public static async Task<PhoneBrowser> Start(string? clip = null, bool allowCamera = true)
    {
        IPlaywright playwright = await Playwright.CreateAsync();
        IBrowser browser = await playwright.Chromium.LaunchAsync(new()
        {
            ExecutablePath = FindChromium(),
            Args =
            [
                "--disable-gpu", "--disable-quic", "--no-proxy-server",
                $"--host-resolver-rules=MAP {InsecureHost} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                allowCamera ? "--use-fake-ui-for-media-stream" : "--use-fake-ui-for-media-stream=deny",
                .. (string[])(clip is null
                    ? ["--use-fake-device-for-media-stream=device-count=2"]
                    : ["--use-fake-device-for-media-stream", $"--use-file-for-fake-video-capture={clip}"]),
            ],
        });
        IBrowserContext phone = await browser.NewContextAsync(new()
        {
            ViewportSize = new() { Width = 390, Height = 780 },
            IsMobile = true,
            HasTouch = true,
        });
        return new(playwright, browser, await phone.NewPageAsync());
    }

    public async ValueTask DisposeAsync()
    {
        await _browser.DisposeAsync();
        _playwright.Dispose();
    }

    private static string FindChromium() =>
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(folder => Path.Join(folder, "chromium")).FirstOrDefault(File.Exists)
        ?? throw new FileNotFoundException("There is no chromium on the PATH. ./test.sh installs it.");
}
