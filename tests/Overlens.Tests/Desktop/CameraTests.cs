using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using Overlens.Desktop;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Pipeline;

namespace Overlens.Tests.Desktop;

public class CameraTests
{
    private static readonly CameraMode[] Modes =
    [
        new(640, 480, 60), new(640, 480, 30, true), new(640, 480, 30), new(1920, 1080, 5), new(1920, 1080, 29.97, true),
    ];
    private static readonly CameraInfo[] Cameras =
        [new(0, "Webcam", Modes), new(1, "Webcam Pro", Modes), new(2, "Twin", Modes), new(3, "Twin", [])];

    [Theory]
    [InlineData("3", 3)]
    [InlineData("webcam", 0)]
    [InlineData("pro", 1)]
    public void ACameraIsChosenByNumberOrName(string choice, int number) =>
        Assert.Equal(number, CameraInfo.Choose(Cameras, choice).Number);

    [Theory]
    [InlineData("twin", "Choose by number from 2 (Twin), 3 (Twin).")]
    [InlineData("4", "no camera '4'. Choose from 0 (Webcam), ")]
    public void AChoiceThatFitsNoneOrSeveralListsThem(string choice, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => CameraInfo.Choose(Cameras, choice)).Message);

    [Theory]
    [InlineData("2304x1536:2 1920x1080:5 1920x1080:30j 1280x720:60j 640x480:30", "1920x1080:30j")]
    [InlineData("3840x2160:30j 1920x1080:60j 1920x1080:30j 1920x1080:30 1280x720:30", "1920x1080:30")]
    [InlineData("1920x1080:25 640x480:30", "1920x1080:25")]
    [InlineData("1920x1080:5 1280x720:10 800x600:24 640x480:30", "800x600:24")]
    [InlineData("2592x1944:2 1280x960:14.99 640x480:15", "1280x960:14.99")]
    [InlineData("4000x3000:0 1920x1080:0", "1920x1080:0")]
    public void AFluentModeNear1080LinesIsTaken(string modes, string best) => Assert.Equal(best, Chosen(modes, new()));

    [Fact]
    public void WhatIsAskedForGoesBeforeFluency()
    {
        const string Offer =
            "2304x1536:2 1920x1080:30j 1920x1080:29.97j 1280x960:30j 640x480:60 640x480:30j 640x480:30";
        static Lens LensOf(int width, int height) => new PinholeLens(new(width, height, 500, 500, 100, 100));
        Assert.Equal("2304x1536:2", Chosen(Offer, new() { PrefersLargest = true }));
        Assert.Equal("640x480:60", Chosen(Offer, new() { CameraSize = (640, 480) }));
        Assert.Equal("640x480:30", Chosen(Offer, new() { CameraSize = (640, 480), CameraRate = 30 }));
        Assert.Equal("1920x1080:29.97j", Chosen(Offer, new() { CameraRate = 29.97 }));
        Assert.Equal("2304x1536:2", Chosen(Offer, new() { CameraLens = LensOf(2304, 1536) }));
        Assert.Equal("640x480:30", Chosen(Offer, new() { CameraLens = LensOf(640, 480) }));
        Assert.Equal("1280x960:30j", Chosen(Offer, new() { CameraLens = LensOf(2592, 1944) }));
        Assert.Contains(
            "640x480 at 60/30, 1920x1080 at 29.97/5",
            Assert.Throws<InputException>(() => ModeChoice.For(Cameras[0], new() { CameraSize = (800, 600) })).Message);
    }

    [Fact]
    public void ALostCameraIsNotMistakenForItsTwin()
    {
        CameraInfo[] alone = [new(0, "Twin", Modes)], both = [new(0, "Twin", Modes), new(1, "Twin", Modes)];
        Assert.Throws<InputException>(() => Cameras[2].FindAgain(Cameras, alone));
        Assert.Same(both[1], Cameras[3].FindAgain(Cameras, both));
    }

    [Fact]
    public void OfAStreamTheNewestFrameWins()
    {
        using var counting = new Counting();
        using var newest = new NewestFrames("a stream", counting, paced: false);
        Assert.True(counting.Done.Wait(TimeSpan.FromSeconds(30), TestContext.Current.CancellationToken));
        Assert.Equal([Counting.Last], newest.Select(frame => frame.Row(0)[0]));
    }

    /// <summary>Modes are written as 640x480:30, with a j for JPEG.</summary>
    private static string Chosen(string modes, LiveSourceOptions wish)
    {
        string[] names = modes.Split(' ');
        return names[ModeChoice.For(new(0, "Webcam", [.. names.Select(Parse)]), wish)];

        static CameraMode Parse(string name)
        {
            double[] n =
                [.. name.TrimEnd('j').Split('x', ':').Select(part => double.Parse(part, CultureInfo.InvariantCulture))];
            return new((int)n[0], (int)n[1], n[2], name.EndsWith('j'));
        }
    }

    private sealed class Counting : FrameSource
    {
        public const byte Last = 50;
        private byte _count;

        public ManualResetEventSlim Done { get; } = new();

        public override bool Read([NotNullWhen(true)] ref Frame? frame)
        {
            Frame.Reuse(ref frame, 2, 2, PixelFormat.Gray8).Row(0)[0] = ++_count;
            if (_count > Last)
                Done.Set();
            return _count <= Last && frame is not null;
        }
    }
}
