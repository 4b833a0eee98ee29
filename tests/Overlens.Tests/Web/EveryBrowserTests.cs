using System.Net;
using System.Text.Json.Nodes;
using Overlens.Cli.Web;
using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Media;
using Overlens.Peers;
using SkiaSharp;

namespace Overlens.Tests.Web;

/// <summary>The written site in Chromium, Firefox and WebKitGTK, with a canvas for a camera.</summary>
[Trait("Speed", "Slow")]
public sealed class EveryBrowserTests : IDisposable
{
    /// <summary>
    /// The camera shows still.png, with a number in black and white bits along the top that rises 100 ms after the page
    /// has shown a frame. The page's clock stands unless a test moves it, so the machine's speed doesn't matter.
    /// </summary>
    private const string Camera = """
        const still = Object.assign(new Image(), { src: "still.png" }), post = Worker.prototype.postMessage;
        const announce = HTMLVideoElement.prototype.requestVideoFrameCallback;
        let number = 0, shot;
        Object.assign(window, { clock: 0, silent: false, step: 1 });
        performance.now = () => clock;
        HTMLVideoElement.prototype.requestVideoFrameCallback = function (callback) {
          return announce.call(this, () => silent || callback());
        };
        window.ownCamera = MediaDevices.prototype.getUserMedia;
        MediaDevices.prototype.getUserMedia = async () => {
          await still.decode();
          const canvas = Object.assign(document.createElement("canvas"), { width: still.width, height: still.height });
          const context = canvas.getContext("2d"), stream = canvas.captureStream(30);
          setInterval(() => {
            context.drawImage(still, 0, 0);
            for (let bit = 0; bit < 12; bit++) {
              context.fillStyle = number >> bit & 1 ? "#fff" : "#000";
              context.fillRect(16 * bit, 0, 16, 16);
            }
          }, 100);
          return stream;
        };
        Worker.prototype.postMessage = function (message, transfer) {
          if (message.shot) shot = new Uint8Array(message.shot.image.data);
          post.call(this, message, transfer);
        };
        addEventListener("overlens-frame", () => setTimeout(() => number += step, 100));
        const base64 = bytes => btoa(Array.from(bytes, byte => String.fromCharCode(byte)).join(""));
        window.next = () => new Promise((done, fail) => {
          const watch = setInterval(() => document.body.dataset.state === "stopped" && fail(new Error(notice.innerText)), 200);
          // The page may send its next shot before a promise's turn comes, so the shot is taken in the event.
          const take = ({ detail }) => { clearInterval(watch); done({ ...detail, shot }); };
          addEventListener("overlens-frame", take, { once: true });
        });
        window.numbers = async count => {
          const seen = [];
          while (seen.length < count) {
            const { shot } = await next();
            let read = 0;
            for (let bit = 0; bit < 12; bit++) read |= shot[4 * (8 * still.width + 16 * bit + 8)] >> 7 << bit;
            seen.push(read);
          }
          return seen;
        };
        window.frame = async () => {
          const { time, markers, image, shot } = await next();
          return { time, ids: markers.map(marker => marker.id), before: base64(shot), after: base64(image.data) };
        };
        """;

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("Chromium")]
    [InlineData("Firefox")]
    [InlineData("WebKit")]
    public async Task EachFrameIsDrawnOnceAndAsTheCommandDrawsIt(string name)
    {
        using SiteServer server = Serve();
        await using var browser = Browser.Named(name);
        await browser.Open($"http://127.0.0.1:{server.Port}/?size={DemoFootage.Lens.Width}");
        await AssertEachOnce(browser);

        JsonNode frame = (await browser.Ask("frame()"))!;
        Assert.Equal([1, 2, 3], frame["ids"]!.AsArray().Select(id => (int)id!));
        using Frame before = Picture(frame["before"]!), after = Picture(frame["after"]!),
            expected = before.ConvertTo(before.Format);
        using var native = new Augmenter(
            DemoFootage.Lens, SceneFile.Load(_folder["scene.json"], new SceneMedia()), new() { Threads = 1 });
        native.Process(expected);
        Directory.CreateDirectory(Path.Join(SharedData.Repository, "artifacts/screenshots"));
        ImageFile.Save(after, Path.Join(SharedData.Repository, $"artifacts/screenshots/web-{name}.png"));
        Assert.InRange(Psnr.OverDrawn(expected, after, before), Psnr.Agreement, double.PositiveInfinity);

        // Some WebKits stop announcing frames.
        await browser.Ask("(silent = true, clock += 1000, next().then(() => null))");
        await AssertEachOnce(browser);

        // A picture that stands still is drawn again as time passes.
        JsonNode still = (await browser.Ask("(step = 0, setInterval(() => clock += 600, 100), numbers(8))"))!;
        Assert.InRange(still.AsArray().DistinctBy(number => (int)number!).Count(), 1, 7);

        // The browser's own test camera, which has no marker, takes over when the page comes back without one.
        Assert.Empty((await browser.Ask("""
            (async () => {
              MediaDevices.prototype.getUserMedia = ownCamera;
              video.srcObject.getVideoTracks()[0].stop();
              document.dispatchEvent(new Event("visibilitychange"));
              await numbers(10);
              return (await next()).markers;
            })()
            """))!.AsArray());
    }

    [Fact]
    public async Task AProfileIsCutFromASoundFileAndADamagedFileThrowsNothing()
    {
        using SiteServer server = Serve();
        await using var browser = Browser.Named("Chromium");
        await browser.Open($"http://127.0.0.1:{server.Port}/");
        foreach (string file in (string[])["linear.png", "linear.jpg", "linear.webp"])
        {
            byte[] whole = File.ReadAllBytes(_folder[file]);
            JsonNode answer = (await browser.Ask($$"""
                import("./profiles.js").then(({ withoutProfile }) => {
                  const whole = Uint8Array.from([{{string.Join(',', whole)}}]);
                  let seed = 1, longest = 0;
                  const random = count => (seed = seed * 48271 % 2147483647) % count;
                  for (let round = 0; round < 5000; round++) {
                    const damaged = whole.slice(0, round % 2 ? whole.length : random(whole.length));
                    for (let i = 0; i < 3; i++) damaged[random(64)] = [0, 255, random(256)][random(3)];
                    longest = Math.max(longest, withoutProfile(damaged).length);
                  }
                  return { longest, plain: base64(withoutProfile(whole)) };
                })
                """))!;
            Assert.InRange((int)answer["longest"]!, 1, whole.Length);
            using SKCodec before = SKCodec.Create(new MemoryStream(whole)),
                after = SKCodec.Create(new MemoryStream(Convert.FromBase64String((string)answer["plain"]!)));
            Assert.Equal((false, true), (before.Info.ColorSpace.IsSrgb, after.Info.ColorSpace.IsSrgb));
        }
    }

    private static async Task AssertEachOnce(Browser browser) =>
        Assert.Distinct((await browser.Ask("numbers(12)"))!.AsArray().Select(number => (int)number!));

    private static Frame Picture(JsonNode pixels) => Frame.Wrap(
        DemoFootage.Lens.Width, DemoFootage.Lens.Height, PixelFormat.Rgba, Convert.FromBase64String((string)pixels!));

    /// <summary>Orange, whose left half has this opacity. A linear profile would make it much lighter.</summary>
    private static byte[] Orange(SKEncodedImageFormat format, byte opacity, bool linear)
    {
        using SKColorSpace? profile = linear ? SKColorSpace.CreateSrgbLinear() : null;
        using var picture = new SKBitmap(new SKImageInfo(2, 1, SKColorType.Rgba8888, SKAlphaType.Unpremul, profile));
        ((byte[])[200, 100, 50, opacity, 200, 100, 50, 255]).CopyTo(picture.GetPixelSpan());
        using SKData file = picture.Encode(format, 100);
        return file.ToArray();
    }

    /// <summary>A glTF square whose opaque material shows the colours of a picture, whatever their opacity.</summary>
    private static string Tile(byte[] picture)
    {
        float[] corners = [0, 0, 0, 0, 0, 1, 1, 0, 0, 1, 0, 1, 0, 0, 0, 1, 1, 0, 1, 1];
        string buffer = Convert.ToBase64String([.. corners.SelectMany(BitConverter.GetBytes)]);
        return $$"""
            { "asset": { "version": "2.0" }, "scenes": [{ "nodes": [0] }], "nodes": [{ "mesh": 0 }],
              "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0, "TEXCOORD_0": 1 }, "mode": 5, "material": 0 }] }],
              "materials": [{ "extensions": { "KHR_materials_unlit": {} }, "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 } } }],
              "textures": [{ "source": 0, "sampler": 0 }], "samplers": [{ "magFilter": 9728 }],
              "images": [{ "uri": "data:application/octet-stream;base64,{{Convert.ToBase64String(picture)}}" }],
              "buffers": [{ "uri": "data:application/octet-stream;base64,{{buffer}}", "byteLength": 80 }],
              "bufferViews": [{ "buffer": 0, "byteLength": 48 }, { "buffer": 0, "byteOffset": 48, "byteLength": 32 }],
              "accessors": [{ "bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3", "min": [0, 0, 0], "max": [1, 0, 1] },
                { "bufferView": 1, "componentType": 5126, "count": 4, "type": "VEC2" }] }
            """;
    }

    /// <summary>The first marker has tiles with faint pixels, and the second has tiles with colour profiles.</summary>
    private SiteServer Serve()
    {
        TestData.RequireWebPage();
        const SKEncodedImageFormat Png = SKEncodedImageFormat.Png, Webp = SKEncodedImageFormat.Webp;
        _folder.Write("clear.gltf", Tile(Orange(Png, 0, linear: false)));
        _folder.Write("faint.gltf", Tile(Orange(Png, 2, linear: false)));
        File.WriteAllBytes(_folder["faint.webp"], Orange(Webp, 2, linear: false));
        File.WriteAllBytes(_folder["linear.png"], Orange(Png, 255, linear: true));
        File.WriteAllBytes(_folder["linear.jpg"], Orange(SKEncodedImageFormat.Jpeg, 255, linear: true));
        File.WriteAllBytes(_folder["linear.webp"], Orange(Webp, 255, linear: true));
        _folder.Write("scene.json", """
            { "nodes": [
              { "type": "anchor", "markers": "DICT_6X6_250", "id": 1, "size": "80mm", "children": [
                { "type": "model", "file": "clear.gltf", "fit": 0.04, "translation": [-0.03, 0, 0] },
                { "type": "model", "file": "faint.gltf", "fit": 0.04, "translation": [0.03, 0, 0] },
                { "type": "box", "size": 0.03, "translation": [0, 0.05, 0], "material": { "type": "unlit", "color": "#fff", "texture": "faint.webp" } } ] },
              { "type": "anchor", "markers": "DICT_6X6_250", "id": 2, "size": "80mm", "children": [
                { "type": "box", "size": 0.03, "translation": [-0.04, 0, 0], "material": { "type": "unlit", "color": "#fff", "texture": "linear.png" } },
                { "type": "box", "size": 0.03, "material": { "type": "unlit", "color": "#fff", "texture": "linear.jpg" } },
                { "type": "box", "size": 0.03, "translation": [0.04, 0, 0], "material": { "type": "unlit", "color": "#fff", "texture": "linear.webp" } } ] },
              { "type": "anchor", "markers": "DICT_6X6_250", "id": 3, "size": "80mm" } ] }
            """);
        CameraFile.Save(DemoFootage.Lens, _folder["camera.yml"]);
        Tool.Run(_folder, "web", "-o", "site", "--scene", "scene.json", "--camera", "camera.yml").Succeeded();

        using var footage = new DemoFootage(threads: 0);
        Frame? still = null;
        Assert.True(footage.Read(ref still));
        ImageFile.Save(still, _folder["site/still.png"]);
        _folder.Write("site/probe.js", Camera);
        _folder.Write("site/index.html", File.ReadAllText(_folder["site/index.html"])
            .Replace("<script", "<script src=\"probe.js\"></script><script", StringComparison.Ordinal));
        return new(new(_folder["site"]), new(IPAddress.Loopback, 0), null);
    }
}
