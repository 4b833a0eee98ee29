using System.Net;
using System.Text.Json;
using Microsoft.Playwright;
using Overlens.Cli.Web;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Media;
using Overlens.Peers;
using Overlens.Tracking;

namespace Overlens.Tests.Web;

/// <summary>The written site in Chromium. The screenshots are kept in artifacts/screenshots.</summary>
public sealed class WebPageTests : IDisposable
{
    /// <summary>Lanes round differently in the browser, and poses are printed to 1e-7. In metres and radians.</summary>
    private const double SamePlace = 2e-6, SameTurn = 2e-5;

    /// <summary>Keeps the first frames as they go to the worker and as they are shown.</summary>
    private const string Recorder = """
        const kept = 6, shots = [], shown = [], post = Worker.prototype.postMessage;
        Worker.prototype.postMessage = function (message, transfer) {
          if (message.shot && shots.length < kept) shots.push(new Uint8Array(message.shot.image.data));
          post.call(this, message, transfer);
        };
        window.recording = new Promise(done => addEventListener("overlens-frame", ({ detail: { time, markers, image } }) => {
          if (shown.length === kept) return;
          shown.push({ time, markers, width: image.width, height: image.height,
            before: shots[shown.length].toBase64(), after: new Uint8Array(image.data).toBase64() });
          if (shown.length === kept) done(JSON.stringify(shown));
        }));
        window.later = async count => {
          let detail;
          while (count-- > 0) ({ detail } = await new Promise(done => addEventListener("overlens-frame", done, { once: true })));
          return JSON.stringify({ ...detail, image: undefined,
            width: detail.image.width, height: detail.image.height, after: new Uint8Array(detail.image.data).toBase64() });
        };
        """;

    private readonly ScratchFolder _folder = new();
    private SiteServer? _server;

    private string Address => $"http://127.0.0.1:{_server!.Port}/";

    public void Dispose()
    {
        _server?.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public async Task ThePageTracksAndDrawsAsTheCommandDoesAndAsksNoOtherHost()
    {
        File.Copy(Path.Join(SharedData.Repository, "src/Overlens.Cli/Demo/scene.json"), _folder["scene.json"]);
        ImageFile.Save(DemoFootage.DrawPostcard(), _folder["postcard.png"]);
        CameraFile.Save(DemoFootage.Lens, _folder["camera.yml"]);
        Serve("--scene", "scene.json", "--camera", "camera.yml");
        await using PhoneBrowser phone = await Visit(Film(frames: 4), "?size=640");
        JsonElement shown = await Ask(phone, "recording");
        await Keep(phone, "demo");

        using var native = new Augmenter(
            DemoFootage.Lens, SceneFile.Load(_folder["scene.json"], new SceneMedia()), new() { Threads = 1 });
        foreach (JsonElement frame in shown.EnumerateArray())
        {
            using Frame before = Picture(frame, "before"), expected = before.ConvertTo(before.Format),
                after = Picture(frame, "after");
            expected.Time = frame.GetProperty("time").GetDouble();
            native.Process(expected);
            Marker[] markers = native.Tracker.Markers.ToArray();
            Assert.Equal([0, 1, 2, 3], markers.Select(marker => marker.Id));
            Assert.Equal([0, 1, 2, 3], Markers(frame).Select(marker => marker.GetProperty("id").GetInt32()));
            foreach ((Marker marker, JsonElement seen) in markers.Zip(Markers(frame)))
            {
                // A rounding may tip which of a picture's patches count.
                (Pose pose, int slack) = (marker.CameraFromMarker, marker.Family == "postcard.png" ? 25 : 1);
                Assert.InRange((pose.Translation - Vector(seen, "translation")).Length, 0, slack * SamePlace);
                Assert.InRange((pose.Rotation - Vector(seen, "rotation")).Length, 0, slack * SameTurn);
            }

            Assert.InRange(Psnr.OverDrawn(expected, after, before), Psnr.Agreement, double.PositiveInfinity);
        }

        Assert.Empty(phone.Errors);
        Assert.Contains(
            phone.Requests, request => request.Url.EndsWith("dotnet.native.wasm", StringComparison.Ordinal));
        Assert.All(phone.Requests, request =>
        {
            Assert.StartsWith(Address, request.Url.Replace("blob:", ""));
            Assert.Equal("GET", request.Method);
        });

        // The worker is bound by the policy too: the same server under another name is out of its reach.
        Assert.Equal("connect-src", await phone.Page.Workers.Single().EvaluateAsync<string>("""
            url => new Promise(done => {
              addEventListener("securitypolicyviolation", event => done(event.effectiveDirective));
              fetch(url, { mode: "no-cors" }).then(() => done("allowed"), () => {});
            })
            """, $"http://{PhoneBrowser.InsecureHost}:{_server!.Port}/site.json"));
    }

    [Fact]
    public async Task ATapMovesTheGroundAndTheRoomOutlastsASnapshot()
    {
        string set = TestData.Path("real/world/visp-board");
        Tool.Run(_folder, "undistort", $"{set}/clip.mp4", "--camera", $"{set}/camera.yml", "-o", "room.y4m")
            .Succeeded();
        CameraFile.Save(CameraFile.Load($"{set}/camera.yml"), _folder["camera.xml"]);
        Serve("--world", "--camera", "camera.xml");
        await using PhoneBrowser phone = await Visit(_folder["room.y4m"]);

        // The pixel of the ground's middle, once it is there and passes a check.
        const string Ground = """
            window.ground = check => new Promise(done => addEventListener("overlens-frame", ({ detail }) => {
              const [x, y, z] = detail.markers[0]?.translation ?? [];
              if (z && check(321 + 607 * x / z, 242 + 607 * y / z)) done(JSON.stringify(detail.image.width));
            }))
            """;
        await phone.Page.EvaluateAsync($"() => {{ {Ground}; }}");
        await Ask(phone, "ground(x => x > 230)");
        await phone.Page.EvaluateAsync("() => { window.moved = ground(x => x < 230); }");
        await phone.Page.ClickAsync("#view", new()
        {
            Position = await phone.Page.EvaluateAsync<float[]>(
            "[view.clientWidth * 0.27, view.clientHeight / 2 - view.clientWidth * 0.15]") is [var x, var y]
            ? new() { X = x, Y = y } : null
        });
        await Ask(phone, "moved");
        await phone.Page.EvaluateAsync("() => { shutter.click(); }");
        Assert.Equal(640, (await Ask(phone, "later(1)")).GetProperty("width").GetInt32());
        Assert.Equal(640, (await Ask(phone, "later(1)")).GetProperty("width").GetInt32());
        Assert.Empty(phone.Errors);
    }

    [Fact]
    public async Task AnUprightPhoneShowsTexturesAndLabelsAndAnswersItsControls()
    {
        using var green = new Frame(8, 8, PixelFormat.Rgb24);
        for (int i = 1; i < green.Packed.Length; i += 3)
            green.Packed.Span[i] = 255;
        Directory.CreateDirectory(_folder["my #1 pictures"]);
        ImageFile.Save(green, _folder["my #1 pictures/grün.png"]);
        _folder.Write("a&amp;b.json", """
            { "nodes": [
              { "type": "anchor", "markers": "DICT_6X6_250", "id": 2, "size": "80mm", "children": [
                { "type": "box", "size": 0.04, "translation": [0.05, 0, 0.02], "material": { "type": "unlit", "color": "#fff", "texture": "my #1 pictures/grün.png" } },
                { "type": "sphere", "radius": 0.01, "material": { "type": "toon", "second": "#00f" } } ] },
              { "type": "label", "text": "<i>Hello</i>", "color": "#f0f", "position": [0.5, 0.1] } ] }
            """);
        CameraFile.Save(DemoFootage.Lens, _folder["camera.yml"]);
        Serve("--scene", "a&amp;b.json", "--camera", "camera.yml");
        await using PhoneBrowser phone = await Visit(Film(frames: 1, upright: true), "?size=640");
        IPage page = phone.Page;

        JsonElement first = await Ask(phone, "later(3)");
        await Keep(phone, "portrait");
        Assert.Equal("a&amp;b", await page.TitleAsync());
        Assert.True(first.GetProperty("calibrated").GetBoolean());
        Assert.InRange(Markers(first).Single().GetProperty("error").GetDouble(), 0, 0.3);
        Assert.True(Pixels(first, 255, 0, 255).Count > 100, "The label is missing.");
        List<Vec2> box = Pixels(first, 0, 255, 0);
        Assert.True(box.Count > 300, "The textured box is missing.");

        // Half a turn takes the box to the marker's other side, which is up in this picture.
        await page.Mouse.MoveAsync(95, 300);
        await page.Mouse.DownAsync();
        await page.Mouse.MoveAsync(295, 300, new() { Steps = 4 });
        await page.Mouse.UpAsync();
        double middle =
            Markers(first).Single().GetProperty("corners").EnumerateArray().Average(corner => corner[1].GetDouble());
        Assert.True(box.Average(pixel => pixel.Y) > middle);
        Assert.True(Pixels(await Ask(phone, "later(3)"), 0, 255, 0).Average(pixel => pixel.Y) < middle);

        await page.GetByLabel("Take a snapshot").TapAsync();
        IDownload download = await page.RunAndWaitForDownloadAsync(() => page.GetByText("Save").TapAsync());
        using Frame snapshot = ImageFile.Load(await download.PathAsync());
        Assert.Equal((540, 960), (snapshot.Width, snapshot.Height));
        await Keep(phone, "snapshot");
        await page.Keyboard.PressAsync("Escape");

        await page.GetByLabel("Show the marker").TapAsync();
        download = await page.RunAndWaitForDownloadAsync(() => page.GetByText("Download to print").TapAsync());
        Assert.StartsWith("%PDF", File.ReadAllText(await download.PathAsync()));
        await Keep(phone, "marker");
        await page.Keyboard.PressAsync("Escape");

        await page.GetByLabel("ink").TapAsync();
        Assert.Empty(Pixels(await Ask(phone, "later(3)"), 0, 255, 0));
        await Keep(phone, "ink");
        Assert.Empty(phone.Errors);
    }

    [Fact]
    public async Task ThePageFindsAnAprilGridThoughTheSpecNamesNoFamily()
    {
        const string Board = "aprilgrid:3x2:30mm:0.3";
        MarkerPrinter.Save(MarkerSpec.Load(Board), _folder["board.png"], new() { Dpi = 100 });
        Media.Printing.Scan.Run(
            "ffmpeg", "-v", "error", "-i", _folder["board.png"], "-vf", "scale=-2:480,pad=640:480:-1:-1:white",
            "-pix_fmt", "yuv420p", _folder["board.y4m"]);
        Serve("--markers", Board);
        await using PhoneBrowser phone = await Visit(_folder["board.y4m"], "?size=640");
        Assert.Equal(
            [.. Enumerable.Repeat("tag36h11", 6), Board],
            Markers(await Ask(phone, "later(3)")).Select(marker => marker.GetProperty("family").GetString()));
        Assert.Empty(phone.Errors);
    }

    [Fact]
    public async Task ASlowPhoneGetsASmallerPicture()
    {
        Serve("--markers", "DICT_6X6_250", "--size", "80mm", "--style", "oil");
        await using PhoneBrowser phone = await Visit(Film(frames: 1));
        await phone.Page.SetViewportSizeAsync(780, 390);

        // Whatever this machine's speed, the page is told that each frame took 400 ms.
        await phone.Page.EvaluateAsync("""
            async () => {
              const { prototype } = (await import("./engine.js")).Engine, draw = prototype.draw;
              prototype.draw = async function (shot) { return { ...await draw.call(this, shot), milliseconds: 400 }; };
            }
            """);
        JsonElement frame = await Ask(phone, "later(14)");
        await Keep(phone, "landscape");
        Assert.Equal(320, frame.GetProperty("width").GetInt32());
        Assert.NotEmpty(Markers(frame));
    }

    [Fact]
    public async Task TheButtonGoesToTheOtherCamera()
    {
        const string Camera = "video.srcObject.getVideoTracks()[0].label";

        // This family's table is not in the bundle, so the site must bring it.
        Serve("--markers", "tag36h11");
        await using PhoneBrowser phone = await Visit(clip: null);
        await phone.Page.GetByText("Point the camera at the marker").WaitForAsync();
        string first = await phone.Page.EvaluateAsync<string>(Camera);
        await phone.Page.GetByLabel("Switch camera").TapAsync();
        await Ask(phone, "later(3)");
        Assert.NotEqual(first, await phone.Page.EvaluateAsync<string>(Camera));
    }

    [Fact]
    public async Task ARefusedCameraAndPlainHttpAreExplained()
    {
        Serve("--markers", "DICT_6X6_250");
        await using PhoneBrowser phone = await PhoneBrowser.Start(allowCamera: false);
        await phone.Page.GotoAsync(Address);
        await phone.Page.GetByText("The camera is blocked").WaitForAsync();
        Assert.True(await phone.Page.GetByText("Try again").IsVisibleAsync());
        await Keep(phone, "refused");

        // The preview answers only to its own names, so the browser is handed the files.
        await phone.Page.RouteAsync($"http://{PhoneBrowser.InsecureHost}/*", route => route.FulfillAsync(
            new() { Path = _folder["site" + new Uri(route.Request.Url).AbsolutePath] }));
        await phone.Page.GotoAsync($"http://{PhoneBrowser.InsecureHost}/index.html");
        await phone.Page.GetByText("This page needs HTTPS").WaitForAsync();
    }

    private static async Task<JsonElement> Ask(PhoneBrowser phone, string promise) => JsonElement.Parse(
        await phone.Page.EvaluateAsync<string>($$"""
            Promise.race([{{promise}}, new Promise((_, fail) => {
              setInterval(() => document.body.dataset.state === "stopped" && fail(new Error(notice.innerText)), 200);
              setTimeout(() => fail(new Error("No frame came.")), 120000);
            })])
            """));

    private static Task<byte[]> Keep(PhoneBrowser phone, string name) =>
        phone.Page.ScreenshotAsync(
            new() { Path = Path.Join(SharedData.Repository, "artifacts/screenshots", $"web-{name}.png") });

    private static JsonElement[] Markers(JsonElement frame) => [.. frame.GetProperty("markers").EnumerateArray()];

    private static Vec3 Vector(JsonElement marker, string name)
    {
        JsonElement parts = marker.GetProperty(name);
        return new(parts[0].GetDouble(), parts[1].GetDouble(), parts[2].GetDouble());
    }

    private static Frame Picture(JsonElement frame, string name) => Frame.Wrap(
        frame.GetProperty("width").GetInt32(), frame.GetProperty("height").GetInt32(), PixelFormat.Rgba,
        frame.GetProperty(name).GetBytesFromBase64());

    /// <summary>Where the shown frame has nearly this colour.</summary>
    private static List<Vec2> Pixels(JsonElement frame, int red, int green, int blue)
    {
        int width = frame.GetProperty("width").GetInt32();
        return
        [
            .. from pixel in frame.GetProperty("after").GetBytesFromBase64().Chunk(4).Index()
               where Math.Abs(pixel.Item[0] - red) + Math.Abs(pixel.Item[1] - green)
                   + Math.Abs(pixel.Item[2] - blue) < 60
               select new Vec2(pixel.Index % width, pixel.Index / width),
        ];
    }

    private void Serve(params string[] arguments)
    {
        TestData.RequireWebPage();
        Tool.Run(_folder, ["web", "-o", "site", .. arguments]).Succeeded();
        _server = new(new(_folder["site"]), new(IPAddress.Loopback, 0), null);
    }

    private async Task<PhoneBrowser> Visit(string? clip, string query = "")
    {
        PhoneBrowser phone = await PhoneBrowser.Start(clip);
        await phone.Page.AddInitScriptAsync(Recorder);
        await phone.Page.GotoAsync(Address + query);
        return phone;
    }

    /// <summary>The start of the demo's footage; if upright, turned a quarter clockwise as a phone does.</summary>
    private string Film(int frames, bool upright = false)
    {
        Lens lens = DemoFootage.Lens;
        (int width, int height) = upright ? (lens.Height, lens.Width) : (lens.Width, lens.Height);
        using var footage = new DemoFootage(threads: 0);
        using var held = new Frame(width, height, PixelFormat.Rgb24);
        using FileStream clip = File.Create(_folder["clip.y4m"]);
        clip.Write(System.Text.Encoding.ASCII.GetBytes($"YUV4MPEG2 W{width} H{height} F30:1 Ip A1:1 C420jpeg\n"));
        for (Frame? frame = null; frames-- > 0 && footage.Read(ref frame);)
        {
            for (int i = 0; i < width * height; i++)
            {
                (int x, int y) = upright ? (i / width, width - 1 - i % width) : (i % width, i / width);
                frame.Row(y).Slice(3 * x, 3).CopyTo(held.Packed.Span[(3 * i)..]);
            }

            using Frame planes = held.ConvertTo(PixelFormat.I420);
            clip.Write("FRAME\n"u8);
            clip.Write(planes.Packed.Span);
        }

        return clip.Name;
    }
}
