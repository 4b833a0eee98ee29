using System.Net;
using Microsoft.Playwright;
using Overlens.Cli.Web;
using Overlens.Peers;

namespace Overlens.Tests.Web;

/// <summary>What phones and laptops do to a page's camera, acted out in Chromium.</summary>
[Trait("Speed", "Slow")]
public sealed class InterruptionTests : IDisposable
{
    private const string Track = "video.srcObject.getVideoTracks()[0]";

    private readonly ScratchFolder _folder = new();
    private SiteServer? _server;

    public void Dispose()
    {
        _server?.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public async Task APausedVideoGoesOnAndAMutedCameraIsExplained()
    {
        await using PhoneBrowser phone = await Visit("""
            const play = HTMLMediaElement.prototype.play;
            let tapped = false;
            addEventListener("click", () => tapped = true, true);
            HTMLMediaElement.prototype.play = function () {
              return tapped ? play.call(this) : Promise.reject(new DOMException("", "NotAllowedError"));
            };
            """);
        IPage page = phone.Page;
        await page.GetByText("The camera is paused").WaitForAsync();
        await page.GetByText("Try again").TapAsync();
        await Frames(page);

        await page.EvaluateAsync("video.pause()");
        await Frames(page);

        await page.EvaluateAsync($"void Object.defineProperty({Track}, 'muted', {{ value: true }})");
        await page.GetByText("The camera is paused").WaitForAsync();
        await page.GetByText("Try again").TapAsync();
        await Frames(page);
        Assert.False(await page.GetByText("Try again").IsVisibleAsync());
        Assert.Empty(phone.Errors);
    }

    [Fact]
    public async Task ALaptopSwitchesCamerasAndKeepsTheChoiceAfterTheBackground()
    {
        await using PhoneBrowser phone = await Visit("""
            const settings = MediaStreamTrack.prototype.getSettings;
            MediaStreamTrack.prototype.getSettings = function () { return { ...settings.call(this), facingMode: "user" }; };
            """);
        IPage page = phone.Page;
        await Frames(page);
        string first = await page.EvaluateAsync<string>($"{Track}.label");
        await page.GetByLabel("Switch camera").TapAsync();
        await Frames(page);
        string second = await page.EvaluateAsync<string>($"{Track}.label");
        Assert.NotEqual(first, second);

        await page.EvaluateAsync($"() => {{ {Track}.stop(); document.dispatchEvent(new Event('visibilitychange')); }}");
        await Frames(page);
        Assert.Equal(second, await page.EvaluateAsync<string>($"{Track}.label"));
    }

    [Fact]
    public async Task AnOldSafariIsToldWhichWouldDo()
    {
        await using PhoneBrowser phone = await Visit("delete window.OffscreenCanvas;");
        await phone.Page.GetByText("This browser can't run the page").WaitForAsync();
        Assert.Contains("Safari 16.4", await phone.Page.Locator("#notice-text").InnerTextAsync());
    }

    /// <summary>Waits for more frames than can have been on their way.</summary>
    private static async Task Frames(IPage page) => await page.EvaluateAsync("""
        () => new Promise((done, fail) => {
          let count = 0;
          addEventListener("overlens-frame", () => ++count === 3 && done());
          setTimeout(() => fail(new Error("No frame came.")), 120000);
        })
        """);

    private async Task<PhoneBrowser> Visit(string script)
    {
        TestData.RequireWebPage();
        Tool.Run(_folder, "web", "-o", "site", "--markers", "DICT_6X6_250").Succeeded();
        _server = new(new(_folder["site"]), new(IPAddress.Loopback, 0), null);
        PhoneBrowser phone = await PhoneBrowser.Start();
        await phone.Page.AddInitScriptAsync(script);
        await phone.Page.GotoAsync($"http://127.0.0.1:{_server.Port}/");
        return phone;
    }
}
