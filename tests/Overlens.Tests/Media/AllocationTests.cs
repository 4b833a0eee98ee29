using Overlens.Imaging;
using Overlens.Media;
using Overlens.Pipeline;
using static Overlens.Tests.Media.TestClips;

namespace Overlens.Tests.Media;

public sealed class AllocationTests
{
    [Theory]
    [InlineData("a.mp4", "", "b.mp4")]
    [InlineData("a.mp4", ",setparams=color_trc=arib-std-b67", "b.y4m")]
    [InlineData("a.y4m", "", "b.y4m")]
    [InlineData("a.y4m", ",scale=321:241,format=yuv444p", "b.mkv")]
    public void CopyingFramesAllocatesNothingOnceWarm(string input, string filters, string output)
    {
        const int WarmFrames = 10, Frames = 90;
        using var folder = new ScratchFolder();
        using MediaReader reader = MediaReader.Open(Make(folder[input], $"-f lavfi -i testsrc2=r=30:d=3{filters}"));
        using FrameSink sink = MediaWriter.Create(folder[output], reader);
        Frame? frame = null;
        long before = 0;
        int count = 0;
        while (count < Frames && reader.Read(ref frame))
        {
            sink.Write(frame);

            // Other tests run beside this one, so only this thread's count tells; all the work is done on it.
            if (++count == WarmFrames)
                before = GC.GetAllocatedBytesForCurrentThread();
        }

        long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        frame?.Dispose();
        Assert.Equal((Frames, 0), (count, allocated));
    }
}
