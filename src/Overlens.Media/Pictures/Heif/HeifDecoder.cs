using System.ComponentModel;
using System.Diagnostics;
using Overlens.Imaging;
using Overlens.Media.Files;
using Overlens.Media.Video;
using SkiaSharp;

namespace Overlens.Media.Pictures;

/// <summary>
/// Reads HEIC and AVIF through libheif's converter, or else FFmpeg. A phone's photo is a grid of tiles, of which FFmpeg
/// before 8.1 gives one without a word, so every result is held against the size that the file states.
/// </summary>
internal static class HeifDecoder
{
    /// <summary>Pixels that a decoder may lose in cropping 4:2:0 to an odd size.</summary>
    private const int SizeTolerance = 1;

    public static Frame Load(string path, FfmpegInstallation programs)
    {
        HeifItem item;
        using (FileStream file = InputFile.Open(path))
            item = HeifItem.Read(file, path);

        DirectoryInfo scratch = Directory.CreateTempSubdirectory("overlens-");
        try
        {
            return Decode(path, item, programs, scratch);
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }

    private static Frame Decode(string path, HeifItem item, FfmpegInstallation programs, DirectoryInfo scratch)
    {
        List<string> causes = [];

        // libheif 1.18 gave the program its new name.
        string? converter = programs.FindOther("heif-dec") ?? programs.FindOther("heif-convert");
        if (converter is not null && Checked(ByLibheif(converter, path, item, scratch, causes), "libheif") is { } one)
            return one;
        if (programs.Find("ffmpeg") is not null
            && Checked(ByFfmpeg(programs, path, item, scratch, causes), "FFmpeg") is { } other)
        {
            return other;
        }

        string cause = causes.Count > 0 ? string.Join("; ", causes) : "neither libheif's converter nor FFmpeg is here";
        throw new FfmpegMissingException(converter is null
            ? $"{path} is a HEIC or AVIF photo, and no program here reads it ({cause}). Install libheif's converter "
                + $"({InstallAdvice.Here.Heif}) or FFmpeg 8.1 or later, or export it as JPEG."
            : $"{path} can't be decoded ({cause}). If it opens elsewhere, install a newer libheif with its libde265 "
                + "plugin, or FFmpeg 8.1 or later; or export it as JPEG.");

        Frame? Checked(Frame? decoded, string program)
        {
            (int width, int height) = item.Turn.Size(item.Width, item.Height);
            if (decoded is null
                || Math.Max(Math.Abs(decoded.Width - width), Math.Abs(decoded.Height - height)) <= SizeTolerance)
            {
                return decoded;
            }

            causes.Add($"{program} gives {decoded.Width}×{decoded.Height} of its {width}×{height} pixels");
            decoded.Dispose();
            return null;
        }
    }

    private static Frame? ByLibheif(
        string converter, string path, HeifItem item, DirectoryInfo folder, List<string> causes)
    {
        try
        {
            string png = Path.Join(folder.FullName, "picture.png");
            using Process process = Process.Start(new ProcessStartInfo(converter, [RealPath.Full(path), png])
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                CreateNoWindow = true,
            })!;
            process.BeginOutputReadLine();
            string[] errors = process.StandardError.ReadToEnd().Trim().Split('\n');
            process.WaitForExit();
            if (process.ExitCode != 0 || !File.Exists(png))
            {
                // It numbers the files of several pictures, and doesn't say which is the main one.
                bool several = folder.GetFiles().Length > 1;
                causes.Add(several ? "it holds several pictures" : $"libheif: {errors[0].Trim()}");
                return null;
            }

            // It has turned the picture, and some versions still copy the EXIF that says to.
            Frame frame =
                SkiaDecoder.Decode(File.ReadAllBytes(png), path, WhiteLevel.AsStored, SKEncodedOrigin.TopLeft);
            frame.Turn = item.Turn;
            return frame;
        }
        catch (Win32Exception)
        {
            causes.Add($"{converter} can't be started");
            return null;
        }
    }

    /// <summary>
    /// Older versions don't turn such a picture, and newer ones turn a grid even if told not to, so they get a copy
    /// without the turn. A filter of ours would clash with the one that joins the tiles.
    /// </summary>
    private static Frame? ByFfmpeg(
        FfmpegInstallation ffmpeg, string path, HeifItem item, DirectoryInfo folder, List<string> causes)
    {
        string unturned = Path.Join(folder.FullName, "unturned.heif");
        using (FileStream original = InputFile.Open(path), copy = File.Create(unturned))
        {
            original.CopyTo(copy);
            item.RemoveTurns(copy);
        }

        try
        {
            return FfmpegStill.Load(
                unturned, ffmpeg, ["-noautorotate"], ["-pix_fmt", "rgb24"], (SKEncodedOrigin)item.Turn.Exif);
        }
        catch (Exception e) when (e is InputException or FfmpegMissingException)
        {
            causes.Add("this FFmpeg can't decode it");
            return null;
        }
    }
}
