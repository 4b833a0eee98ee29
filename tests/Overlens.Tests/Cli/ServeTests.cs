using System.Collections.Concurrent;
using System.CommandLine;
using System.Diagnostics;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using OpenCvSharp;
using Overlens.Cli.Web;

namespace Overlens.Tests.Cli;

[Trait("Speed", "Slow")]
public sealed class ServeTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly SiteServer _server;

    public ServeTests()
    {
        foreach (string name in (string[])
            [
                "secret.txt", "other/secret.txt", "site/index.html", "site/.env", "site/.git/secret.txt",
                "site/a.js", "site/a.mjs",
                "site/a.css", "site/a.dat", "site/größe 1.json", "site/lib/a.wasm", "site/lib/a.wasm.br",
                "site/lib/a.wasm.gz",
            ])
        {
            Directory.CreateDirectory(Path.GetDirectoryName(_folder[name])!);
            _folder.Write(name, name);
        }

        File.CreateSymbolicLink(_folder["site/link.txt"], _folder["secret.txt"]);
        File.CreateSymbolicLink(_folder["site/a.js.br"], _folder["secret.txt"]);
        Directory.CreateSymbolicLink(_folder["site/linked"], _folder["other"]);
        _server = new(new(_folder["site"]), new(IPAddress.Loopback, 0), null);
    }

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    public void Dispose()
    {
        _server.Dispose();
        _folder.Dispose();
    }

    [Theory]
    [InlineData("/", "index.html", "text/html")]
    [InlineData("/?style=ink", "index.html", "text/html")]
    [InlineData("/a.js", "a.js", "text/javascript")]
    [InlineData("/a.mjs", "a.mjs", "text/javascript")]
    [InlineData("/a.css", "a.css", "text/css")]
    [InlineData("/a.dat", "a.dat", "application/octet-stream")]
    [InlineData("/gr%C3%B6%C3%9Fe%201.json", "größe 1.json", "application/json")]
    [InlineData("/lib/a.wasm", "lib/a.wasm", "application/wasm")]
    public void FilesComeWithTheirTypes(string path, string file, string type)
    {
        (string head, string body) = Ask($"GET {path}");
        Assert.StartsWith("HTTP/1.1 200", head);
        Assert.Contains($"Content-Type: {type}", head);
        Assert.Equal($"site/{file}", body);

        (head, string nothing) = Ask($"HEAD {path}");
        Assert.Contains($"Content-Length: {Encoding.UTF8.GetByteCount(body)}\r\n", head);
        Assert.Empty(nothing);
    }

    [Theory]
    [InlineData("/lib/a.wasm", "gzip, deflate, br, zstd", "br", ".br")]
    [InlineData("/lib/a.wasm", "GZIP, deflate", "gzip", ".gz")]
    [InlineData("/lib/a.wasm", "br;q=0, gzip;q=0.5", "gzip", ".gz")]
    [InlineData("/lib/a.wasm", "zebra", "", "")]
    [InlineData("/lib/a.wasm", ";;=", "", "")]
    [InlineData("/a.js", "br, gzip", "", "")]
    public void ACompressedSiblingIsSentIfItIsAccepted(string path, string accepted, string coding, string suffix)
    {
        (string head, string body) = Ask($"GET {path}", $"Accept-Encoding: {accepted}\r\n");
        Assert.Equal($"site{path}{suffix}", body);
        Assert.Equal(coding, Regex.Match(head, @"Content-Encoding: (\w+)").Groups[1].Value);
        Assert.Matches("Content-Type: (application/wasm|text/javascript)", head);
    }

    [Theory]
    [InlineData("GET /../secret.txt", 404)]
    [InlineData("GET /%2e%2e/secret.txt", 404)]
    [InlineData("GET /..%2fsecret.txt", 404)]
    [InlineData(@"GET /..\secret.txt", 404)]
    [InlineData("GET /link.txt", 404)]
    [InlineData("GET /linked/secret.txt", 404)]
    [InlineData("GET /.env", 404)]
    [InlineData("GET /.git/secret.txt", 404)]
    [InlineData("GET /lib/", 404)]
    [InlineData("GET /a.js%00", 400)]
    [InlineData("PUT /a.js", 405)]
    [InlineData("DELETE /a.js", 405)]
    public void NothingElseIsServed(string request, int status)
    {
        (string head, string body) = Ask(request, "Content-Length: 0\r\n");
        Assert.StartsWith($"HTTP/1.1 {status}", head);
        Assert.DoesNotMatch("secret|site/", body);
    }

    [Fact]
    public void LaterChangesToTheFolderAreNotServed()
    {
        File.Delete(_folder["site/a.js"]);
        File.CreateSymbolicLink(_folder["site/a.js"], _folder["secret.txt"]);
        _folder.Write("site/new.txt", "new");
        Assert.Equal("site/a.js", Ask("GET /a.js").Body);
        Assert.StartsWith("HTTP/1.1 404", Ask("GET /new.txt").Head);
    }

    [Theory]
    [InlineData("localhost:8080", 200)]
    [InlineData("other.invalid", 403)]
    public void OnlyTheMachinesOwnNameIsAnswered(string host, int status) =>
        Assert.StartsWith($"HTTP/1.1 {status}", Ask("GET /", host: host).Head);

    [Fact]
    public async Task TheQrCodeLeadsToTheSiteOverHttps()
    {
        byte[] large = new byte[3_000_001];
        new Random(1).NextBytes(large);
        await File.WriteAllBytesAsync(_folder["site/large.glb"], large, Token);
        using var output = new Transcript();
        using var stop = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        Task serving = Task.Run(
            () => ServeOptions.Serve(
                Parse("--serve --lan --port 0"), _folder["site"], () => [IPAddress.Loopback], output, stop.Token),
            Token);
        Assert.True(SpinWait.SpinUntil(() => serving.IsCompleted || output.ToString().Contains("Ctrl-C"), 30_000));
        Assert.Null(serving.Exception);

        string said = output.ToString(), link = Scan(said);
        string plain = Regex.Match(said, @"http://127\.0\.0\.1:\d+/").Value;
        Assert.Matches(@"^https://127\.0\.0\.1:\d+/$", link);
        Assert.Contains(link, said);
        using var client = new HttpClient(new HttpClientHandler
        {
            UseProxy = false,

            // The name must fit. Only the issuer is unknown, and the fingerprint stands in for it.
            ServerCertificateCustomValidationCallback = (_, certificate, _, errors) =>
                errors == SslPolicyErrors.RemoteCertificateChainErrors
                    && said.Contains(certificate!.GetCertHashString(HashAlgorithmName.SHA256)),
        });
        Assert.Equal("site/index.html", await client.GetStringAsync(plain, Token));
        Assert.Equal("site/index.html", await client.GetStringAsync(link, Token));
        Assert.All(
            await Task.WhenAll(Enumerable.Range(0, 6).Select(_ => client.GetByteArrayAsync(link + "large.glb", Token))),
            bytes => Assert.True(large.AsSpan().SequenceEqual(bytes)));
        await stop.CancelAsync();
        await serving.WaitAsync(TimeSpan.FromSeconds(20), Token);
    }

    [Fact]
    public void WrongCallsAreExplained()
    {
        Assert.False(ServeOptions.Wanted(Parse("")));
        Assert.True(ServeOptions.Wanted(Parse("--serve --lan")));
        Assert.NotEmpty(Parse("--serve --port 65535").Errors);
        Assert.Contains(
            "Add --serve", Assert.Throws<InputException>(() => ServeOptions.Wanted(Parse("--lan"))).Message);
        Assert.Contains("Give another with --port", Failure($"--serve --port {_server.Port}", "site"));
        Assert.Contains("no network", Failure("--serve --lan", "site"));
        Assert.Contains("doesn't exist", Failure("--serve", "nowhere"));

        string Failure(string arguments, string folder) => Assert.Throws<InputException>(
            () => ServeOptions.Serve(
                Parse(arguments), _folder[folder], () => [], TextWriter.Null, new(canceled: true))).Message;
    }

    [Fact]
    public async Task NoVariableOrSettingsFileMovesTheServer()
    {
        // Kestrel fails to start if it reads either: the port is taken.
        string taken = $"http://127.0.0.1:{_server.Port}";
        _folder.Write("appsettings.json", $$"""{ "Kestrel": { "Endpoints": { "Own": { "Url": "{{taken}}" } } } }""");
        TestData.RequireWebPage();
        ProcessStartInfo start = Tool.Prepare(_folder, "web", "--markers", "DICT_6X6_250", "--serve", "--port", "0");
        foreach (string prefix in (string[])["", "ASPNETCORE_", "DOTNET_"])
        {
            start.Environment[prefix + "URLS"] = start.Environment[prefix + "Kestrel__Endpoints__Own__Url"] = taken;
            start.Environment[prefix + "PreferHostingUrls"] = "true";
        }

        start.Environment["TMPDIR"] = _folder.Root;
        using Process server = Process.Start(start)!;
        try
        {
            string said = "";
            while (!said.Contains("Ctrl-C") && await server.StandardError.ReadLineAsync(Token) is { } line)
                said += line;
            Assert.Contains("Ctrl-C", said);
            using var client = new HttpClient(new HttpClientHandler { UseProxy = false });
            Assert.Contains(
                "<html", await client.GetStringAsync(Regex.Match(said, @"http://127\.0\.0\.1:\d+/").Value, Token));
        }
        finally
        {
            server.Kill();
            await server.WaitForExitAsync(Token);
        }
    }

    private static ParseResult Parse(string arguments)
    {
        var command = new Command("web");
        Array.ForEach(ServeOptions.All, command.Options.Add);
        return command.Parse(arguments);
    }

    /// <summary>Draws the blocks as a dark terminal does, and reads them with OpenCV.</summary>
    private static string Scan(string said)
    {
        const int Module = 8;
        string[] lines = [.. said.ReplaceLineEndings("\n").Split('\n').Where(line => line.StartsWith('█'))];
        using var screen = new Mat(2 * Module * lines.Length, Module * lines[0].Length, MatType.CV_8UC1, Scalar.Black);
        for (int y = 0; y < 2 * lines.Length; y++)
        {
            for (int x = 0; x < lines[0].Length; x++)
            {
                if (lines[y / 2][x] == '█' || lines[y / 2][x] == "▀▄"[y % 2])
                    screen.Rectangle(new Rect(x * Module, y * Module, Module, Module), Scalar.White, -1);
            }
        }

        using var detector = new QRCodeDetector();
        return detector.DetectAndDecode(screen, out _);
    }

    /// <summary>Sends a request as it is written, which <see cref="HttpClient"/> would tidy.</summary>
    private (string Head, string Body) Ask(string request, string headers = "", string host = "127.0.0.1")
    {
        using var client = new TcpClient { ReceiveTimeout = 20_000 };
        client.Connect(IPAddress.Loopback, _server.Port);
        client.GetStream().Write(
            Encoding.ASCII.GetBytes($"{request} HTTP/1.1\r\nHost: {host}\r\nConnection: close\r\n{headers}\r\n"));
        using var reader = new StreamReader(client.GetStream());
        string[] parts = reader.ReadToEnd().Split("\r\n\r\n", 2);
        return (parts[0] + "\r\n", parts[1]);
    }

    /// <summary>Can be read while another thread writes.</summary>
    private sealed class Transcript : TextWriter
    {
        private readonly ConcurrentQueue<char> _written = new();

        public override Encoding Encoding => Encoding.UTF8;

        public override void Write(char value) => _written.Enqueue(value);

        public override string ToString() => new([.. _written]);
    }
}
