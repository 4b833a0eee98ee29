using System.Diagnostics.CodeAnalysis;
using Overlens.Desktop;
using Overlens.Imaging;
using Overlens.Media;
using Overlens.Pipeline;
using SDL;
using static SDL.SDL3;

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

    [Fact]
    public void TheLargestThenFastestThenUncompressedModeIsTaken()
    {
        CameraInfo camera = Cameras[0];
        Assert.Equal(
            [4, 0, 2, 4],
            [camera.ChooseMode(null, null), camera.ChooseMode((640, 480), null), camera.ChooseMode((640, 480), 30),
                camera.ChooseMode(null, 30)]);
        Assert.Contains(
            "640x480 at 60/30, 1920x1080 at 29.97/5",
            Assert.Throws<InputException>(() => camera.ChooseMode((800, 600), null)).Message);
    }

    [Theory]
    [InlineData(SDL_PixelFormat.SDL_PIXELFORMAT_YUY2)]
    [InlineData(SDL_PixelFormat.SDL_PIXELFORMAT_NV12)]
    [InlineData(SDL_PixelFormat.SDL_PIXELFORMAT_MJPG)]
    public unsafe void WhatWebcamsSendKeepsItsColour(SDL_PixelFormat format)
    {
        const int Width = 32, Height = 16;
        byte[] orange = [30, 120, 220, 255];
        using var folder = new ScratchFolder();
        using var original = Frame.Wrap(
            Width, Height, PixelFormat.Bgra,
            Enumerable.Repeat(orange, Width * Height).SelectMany(pixel => pixel).ToArray());
        ImageFile.Save(original, folder["a.jpg"]);
        using Frame yuv =
            original.ConvertTo(format == SDL_PixelFormat.SDL_PIXELFORMAT_NV12 ? PixelFormat.Nv12 : PixelFormat.Yuyv);
        bool isJpeg = format == SDL_PixelFormat.SDL_PIXELFORMAT_MJPG;
        byte[] bytes = isJpeg ? File.ReadAllBytes(folder["a.jpg"]) : yuv.Packed.ToArray();
        Frame? frame = null;
        fixed (byte* pixels = bytes)
        {
            SDL_Surface* surface = SDL_CreateSurfaceFrom(
                Width, Height, format, (nint)pixels, isJpeg ? bytes.Length : yuv.Planes[0].Stride);
            Assert.True(Camera.Convert(surface, ref frame), Subsystem.Cause);
            SDL_DestroySurface(surface);
        }

        using (frame)
            Assert.All(Enumerable.Range(0, 4), i => Assert.InRange(frame.Row(5)[40 + i] - orange[i], -3, 3));
    }

    [Fact]
    public void OfAStreamTheNewestFrameWins()
    {
        using var counting = new Counting();
        using var newest = new NewestFrames("a stream", counting, paced: false);
        Assert.True(counting.Done.Wait(TimeSpan.FromSeconds(30), TestContext.Current.CancellationToken));
        Assert.Equal([Counting.Last], newest.Select(frame => frame.Row(0)[0]));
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
