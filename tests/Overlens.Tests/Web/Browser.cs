using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Net.WebSockets;
using System.Text;
using System.Text.Json.Nodes;
using Overlens.Peers;

namespace Overlens.Tests.Web;

/// <summary>
/// An installed browser with one page. Playwright drives only its own builds of Firefox and WebKit, so Debian's are
/// spoken to in WebDriver.
/// </summary>
internal abstract class Browser : IAsyncDisposable
{
    private readonly CancellationTokenSource _patience = new(TimeSpan.FromMinutes(4));

    private CancellationToken Patience => _patience.Token;

    public static Browser Named(string name) =>
        name switch { "Firefox" => new Firefox(), "WebKit" => new WebKit(), _ => new Chromium() };

    /// <summary>Starts the browser on a page.</summary>
    public abstract Task Open(string address);

    /// <summary>The value of a JavaScript expression, or of its promise.</summary>
    public async Task<JsonNode?> Ask(string expression) => JsonNode.Parse(await Evaluate(
        $"(async () => JSON.stringify(await ({expression}) ?? null))()"));

    public async ValueTask DisposeAsync()
    {
        await Close();
        _patience.Dispose();
    }

    protected abstract Task<string> Evaluate(string promise);

    protected abstract ValueTask Close();

    /// <summary>A program that has a home of its own and no proxy.</summary>
    private static ProcessStartInfo Program(ScratchFolder home, string name, params string[] arguments)
    {
        var start = new ProcessStartInfo(name, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (string variable in start.Environment.Keys.Where(key =>
            key.EndsWith("_proxy", StringComparison.OrdinalIgnoreCase)
            || key.StartsWith("XDG_", StringComparison.Ordinal)).ToArray())
            start.Environment.Remove(variable);
        start.Environment["HOME"] = home.Root;
        return start;
    }

    private sealed class Chromium : Browser
    {
        private PhoneBrowser? _phone;

        public override async Task Open(string address) =>
            await (_phone = await PhoneBrowser.Start()).Page.GotoAsync(address);

        protected override Task<string> Evaluate(string promise) =>
            _phone!.Page.EvaluateAsync<string>(promise).WaitAsync(Patience);

        protected override ValueTask Close() => _phone?.DisposeAsync() ?? default;
    }

    private sealed class Firefox : Browser
    {
        private const string Listening = "WebDriver BiDi listening on ";

        /// <summary>A camera with a test picture, and no name to be looked up, so that nothing calls home.</summary>
        private const string Preferences = """
            user_pref("media.navigator.streams.fake", true);
            user_pref("media.navigator.permission.disabled", true);
            user_pref("network.dns.disabled", true);
            user_pref("network.proxy.type", 0);
            """;

        private readonly ScratchFolder _home = new();
        private readonly ClientWebSocket _socket = new() { Options = { Proxy = null } };
        private Process? _process;
        private string? _context;
        private int _sent;

        public override async Task Open(string address)
        {
            _home.Write("user.js", Preferences);
            _process = Process.Start(Program(
                _home, "firefox-esr", "--headless", "--no-remote", "--profile", _home.Root,
                "--remote-debugging-port", "0"))!;
            _process.BeginOutputReadLine();
            string line;
            do
                line = await _process.StandardError.ReadLineAsync(Patience) ?? throw new IOException("Firefox ended.");
            while (!line.StartsWith(Listening, StringComparison.Ordinal));
            _ = _process.StandardError.ReadToEndAsync(Patience);

            await _socket.ConnectAsync(new(line[Listening.Length..] + "/session"), Patience);
            await Send("session.new", new() { ["capabilities"] = new JsonObject() });
            _context = (string?)(await Send("browsingContext.create", new() { ["type"] = "tab" }))["context"];
            await Send(
                "browsingContext.navigate", new() { ["context"] = _context, ["url"] = address, ["wait"] = "complete" });
        }

        protected override async Task<string> Evaluate(string promise)
        {
            JsonNode answer = await Send("script.evaluate", new()
            {
                ["expression"] = promise,
                ["target"] = new JsonObject { ["context"] = _context },
                ["awaitPromise"] = true,
            });
            return (string?)answer["result"]?["value"] ?? throw new IOException(answer.ToJsonString());
        }

        protected override async ValueTask Close()
        {
            _socket.Dispose();
            _process?.Kill(entireProcessTree: true);
            await (_process?.WaitForExitAsync() ?? Task.CompletedTask);
            _process?.Dispose();
            _home.Dispose();
        }

        /// <summary>No event is subscribed to, so the next message is the answer.</summary>
        private async Task<JsonNode> Send(string method, JsonObject parameters)
        {
            var command = new JsonObject { ["id"] = ++_sent, ["method"] = method, ["params"] = parameters };
            await _socket.SendAsync(
                Encoding.UTF8.GetBytes(command.ToJsonString()), WebSocketMessageType.Text, true, Patience);
            using var message = WebSocketStream.CreateReadableMessageStream(_socket);
            JsonNode answer = (await JsonNode.ParseAsync(message, cancellationToken: Patience))!;
            return answer["result"] ?? throw new IOException(answer.ToJsonString());
        }
    }

    private sealed class WebKit : Browser
    {
        private readonly ScratchFolder _home = new();
        private readonly VirtualScreen _screen = new(800, 600);
        private readonly HttpClient _client =
            new(new SocketsHttpHandler { UseProxy = false }) { Timeout = Timeout.InfiniteTimeSpan };

        private string? _session;

        public override async Task Open(string address)
        {
            int port = FreePort();
            Process driver = _screen.Start(Program(_home, "WebKitWebDriver", $"--port={port}"));
            driver.BeginOutputReadLine();
            driver.BeginErrorReadLine();
            _client.BaseAddress = new($"http://127.0.0.1:{port}/");
            while (!await Answers())
            {
                Assert.False(driver.HasExited, "WebKitWebDriver ended.");
                await Task.Delay(50, Patience);
            }

            // The switch for a test camera can be given only together with the browser's path.
            string browser = Directory.GetDirectories("/usr/lib", "*-linux-*")
                .Select(folder => Path.Join(folder, "webkit2gtk-4.1/MiniBrowser")).First(File.Exists);
            JsonNode? session = await Send("session", JsonNode.Parse($$"""
                { "capabilities": { "alwaysMatch": { "timeouts": { "script": null }, "webkitgtk:browserOptions":
                  { "binary": "{{browser}}", "args": ["--automation", "--enable-mock-capture-devices=true"] } } } }
                """)!);
            _session = $"session/{session!["sessionId"]}";
            await Send($"{_session}/url", new JsonObject { ["url"] = address });
        }

        protected override async Task<string> Evaluate(string promise) => (string)(await Send(
            $"{_session}/execute/sync",
            new JsonObject { ["script"] = $"return {promise}", ["args"] = new JsonArray() }))!;

        protected override ValueTask Close()
        {
            _client.Dispose();
            _screen.Dispose();
            _home.Dispose();
            return default;
        }

        /// <summary>The driver can't choose a port and tell it.</summary>
        private static int FreePort()
        {
            using var listener = new TcpListener(IPAddress.Loopback, 0);
            listener.Start();
            return ((IPEndPoint)listener.LocalEndpoint).Port;
        }

        private async Task<bool> Answers()
        {
            try
            {
                return (await _client.GetStringAsync("status", Patience)).Length > 0;
            }
            catch (HttpRequestException)
            {
                return false;
            }
        }

        private async Task<JsonNode?> Send(string path, JsonNode body)
        {
            using var content = new StringContent(body.ToJsonString(), Encoding.UTF8, "application/json");
            using HttpResponseMessage response = await _client.PostAsync(path, content, Patience);
            string answer = await response.Content.ReadAsStringAsync(Patience);
            return response.IsSuccessStatusCode ? JsonNode.Parse(answer)!["value"] : throw new IOException(answer);
        }
    }
}
