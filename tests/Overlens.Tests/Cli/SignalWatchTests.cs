using System.Runtime.InteropServices;
using Overlens.Cli;
using Overlens.Desktop;
using Overlens.Imaging;
using Overlens.Media;

namespace Overlens.Tests.Cli;

/// <summary>The handler is called as Windows calls it: on a thread whose return would end the process.</summary>
public class SignalWatchTests
{
    [Theory]
    [InlineData(PosixSignal.SIGHUP)]
    [InlineData(PosixSignal.SIGTERM)]
    public void AClosingConsoleWaitsForTheRecording(PosixSignal signal)
    {
        using var folder = new ScratchFolder();
        using var asked = new ManualResetEventSlim();
        using var frame = new Frame(4, 4, PixelFormat.Gray8);
        bool wasThere = false;
        Thread windows;
        using (var watch = new SignalWatch(_ => asked.Set(), isWindows: true))
        using (var recorder = new Recorder(MediaWriter.Create(folder["out.y4m"], Recorder.FrameRate), frame))
        {
            recorder.Add(frame, 0);
            windows = new(() =>
            {
                watch.Receive(new(signal));
                wasThere = File.Exists(folder["out.y4m"]);
            });
            windows.Start();
            asked.Wait(TestContext.Current.CancellationToken);
            Assert.False(windows.Join(100));
            recorder.Complete();
        }

        windows.Join();
        Assert.True(wasThere);
    }

    [Theory]
    [InlineData(PosixSignal.SIGINT, true)]
    [InlineData(PosixSignal.SIGHUP, false)]
    public void OtherSignalsReturnAtOnceSoThatASecondCanCome(PosixSignal signal, bool isWindows)
    {
        int count = 0;
        using var watch = new SignalWatch(_ => count++, isWindows);
        watch.Receive(new(signal));
        watch.Receive(new(signal));
        Assert.Equal(2, count);
    }
}
