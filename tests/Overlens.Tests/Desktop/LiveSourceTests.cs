using System.Net;
using System.Net.Sockets;
using Overlens.Desktop;
using Overlens.Imaging;
using Overlens.Media;
using Overlens.Pipeline;

namespace Overlens.Tests.Desktop;

public sealed class LiveSourceTests : IDisposable
{
    private const int Count = 5;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    private readonly ScratchFolder _folder = new();

    public LiveSourceTests()
    {
        using FrameSink clip = MediaWriter.Create(_folder["clip.y4m"], 50);
        using var frame = new Frame(16, 8, PixelFormat.Gray8);
        for (byte i = 1; i <= Count; i++)
        {
            frame.Packed.Span.Fill(i);
            clip.Write(frame);
        }

        clip.Complete();
    }

    private static CancellationToken Stop => TestContext.Current.CancellationToken;

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void AFileEndsWithItsLastFrameUnlessItLoops()
    {
        using LiveSource once = LiveSource.Open(_folder["clip.y4m"], null, Stop);
        Assert.Equal((16, 8), (once.Width, once.Height));
        Assert.Equal(Count, once.Select(frame => frame.Row(0)[0]).ToArray()[^1]);

        using LiveSource looped = LiveSource.Open(_folder["clip.y4m"], new() { Loops = true }, Stop);
        Assert.Equal(2 * Count, looped.Take(2 * Count).Count());
        looped.Dispose();
        Assert.Empty(looped);
    }

    [Fact]
    public async Task AStreamThatBreaksOffIsAnError()
    {
        using var server = new TcpListener(IPAddress.Loopback, 0);
        Task serving = ServeOnce(server);
        using LiveSource stream = LiveSource.Open($"tcp://{server.LocalEndpoint}", null, Stop);
        await serving;
        Assert.Contains("was lost", Assert.Throws<IOException>(() => stream.Count()).Message);
    }

    [Fact]
    public async Task AStreamThatResumesIsWaitedForUntilTheTokenEndsIt()
    {
        using var server = new TcpListener(IPAddress.Loopback, 0);
        using var ending = new CancellationTokenSource();
        Task serving = ServeOnce(server);
        using LiveSource stream =
            LiveSource.Open($"tcp://{server.LocalEndpoint}", new() { Resumes = true }, ending.Token);
        await serving;
        Task<int> reading = Task.Run(stream.Count, Stop);
        Assert.True(SpinWait.SpinUntil(() => stream.Outage is not null, Patience));
        Assert.Contains("was lost", stream.Outage);
        Assert.False(reading.IsCompleted);
        await ending.CancelAsync();
        Assert.InRange(await reading.WaitAsync(Patience, Stop), 1, Count);
    }

    private async Task ServeOnce(TcpListener server)
    {
        server.Start();
        using TcpClient viewer = await server.AcceptTcpClientAsync(Stop).ConfigureAwait(false);
        await viewer.GetStream().WriteAsync(File.ReadAllBytes(_folder["clip.y4m"]), Stop).ConfigureAwait(false);
    }
}
