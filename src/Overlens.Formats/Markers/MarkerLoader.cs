using Overlens.Markers;
using Overlens.Scenes;

namespace Overlens.Formats;

/// <summary>
/// Turns one spec into markers. It tells the kinds of file apart by content, and follows a board's references.
/// </summary>
/// <param name="media">What decodes pictures.</param>
internal sealed class MarkerLoader(ISceneMedia? media)
{
    /// <summary>
    /// Of all files together, each time that it is named: a few lines could else ask for hours of reading.
    /// </summary>
    private const int MaxCharacters = 64 << 20;

    private long _characters;
    private int _pictures;

    /// <summary>Every file that was read.</summary>
    public List<string> Files { get; } = [];

    /// <summary>The first file or folder that was named, if any.</summary>
    public string? Source { get; private set; }

    /// <summary>Whether only <see cref="Files"/> are wanted, so that pictures need not be read.</summary>
    public bool OnlyLists { get; init; }

    /// <summary>Whether a spec is meant as a board in one word, be it a right one or not.</summary>
    public static bool SpellsBoard(string spec) =>
        GridSpec.Describes(spec) || CharucoSpec.Describes(spec) || AprilGridSpec.Describes(spec);

    public Trackable Load(string spec, string? folder)
    {
        if (Place.Find(spec) is { } place && !File.Exists(Path.Combine(folder ?? "", spec)))
            return place;
        if (!SpellsBoard(spec))
            return Load(SpecParts.Parse(spec, folder), boardsAllowed: true);
        MarkerFamily Family(string name) => LoadFamily(name, folder) is not PictureFamily and var family ? family
            : throw new InputException($"In '{spec}', '{name}' is a picture. Put pictures together in a board file.");
        return LoadedMarkers.Share(
            GridSpec.Describes(spec) ? GridSpec.Read(spec, Family)
            : CharucoSpec.Describes(spec) ? CharucoSpec.Read(spec, Family)
            : AprilGridSpec.Read(spec));
    }

    private static MarkerFamily Bordered(MarkerFamily codes, double? border) =>
        border is { } share ? ((CodeFamily)codes).WithBorder(share) : codes;

    private static void RefuseBarcodes(SpecParts spec)
    {
        if (spec.Barcodes is not null)
            throw new InputException(
                $"'{spec.Subject}' is not an ARToolKit multi-marker file, so it takes no ':{spec.Barcodes}'. "
                + "Remove that.");
    }

    /// <summary>A board's part is never a board, which also keeps a file from including itself.</summary>
    private MarkerFamily LoadFamily(string spec, string? folder) => SpellsBoard(spec)
        ? throw new InputException($"'{spec}' is a board, and a board's parts are single markers. Name a family.")
        : (MarkerFamily)Load(SpecParts.Parse(spec, folder), boardsAllowed: false);

    private Trackable Load(SpecParts spec, bool boardsAllowed)
    {
        Source ??= spec.FilePath;
        if (spec.FilePath is { } path)
            return PictureFiles.Describes(path) ? ReadPictures(spec, path) : ReadFile(spec, path, boardsAllowed);

        MarkerFamily family = MarkerFamily.FromName(spec.Subject.Trim());
        RefuseBarcodes(spec);
        return Bordered(family, spec.Border);
    }

    private PictureFamily ReadPictures(SpecParts spec, string path)
    {
        RefuseBarcodes(spec);
        if (spec.Border is not null)
            throw new InputException($"'{spec.Subject}' is tracked as a picture, which has no border. Remove the @.");
        string[] files = PictureFiles.List(path);
        Files.AddRange(files);
        if ((_pictures += files.Length) > PictureFamily.MaxPictures)
            throw new InputException($"'{path}' takes a board past the limit of {PictureFamily.MaxPictures} pictures.");
        string name = Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)));
        return LoadedMarkers.Share(new PictureFamily(
            name, [.. files.Select(file => OnlyLists ? FlatPicture.StandIn(file) : PictureFiles.Read(file, media))]));
    }

    private string ReadText(TextFile file, string path)
    {
        string text = file.ReadAll();
        Files.Add(path);
        return (_characters += text.Length) <= MaxCharacters
            ? text
            : throw file.Error(
                $"takes the board's files past the limit of {MaxCharacters >> 20} MB. Use fewer families.");
    }

    private Trackable ReadFile(SpecParts spec, string path, bool boardsAllowed)
    {
        var file = new TextFile(path, "marker file");
        string text = ReadText(file, path), name = Path.GetFileName(path);
        string? folder = Path.GetDirectoryName(path);
        InputException NoBoard() =>
            file.Error("is a board, and a board's parts are single markers. Name a family or a pattern.");

        // ARToolKit's files start with a number, which no syntax with named fields does.
        if (WordLine.Split(file, text).FirstOrDefault() is not { } first || !char.IsAsciiDigit(first.Text[0]))
        {
            RefuseBarcodes(spec);
            DataNode root = DataFile.Parse(file, text);
            if (!BoardFile.Describes(root))
                return Bordered(LoadedMarkers.Share(DictionaryFile.Read(root, name)), spec.Border);
            if (!boardsAllowed)
                throw NoBoard();
            return spec.Border is null
                ? LoadedMarkers.Share(new BoardFile(root, family => LoadFamily(family, folder)).Read(name))
                : throw file.Error(
                    "is a board file, which names its own families. Put the @ after a family in it, as in "
                    + "\"family\": \"tag36h11@0.2\".");
        }

        WordLine[] lines = WordLine.ReadAll(file, text);
        if (first.Numbers().Length > 1
            || (PatternFile.IsWhole(lines.Sum(line => line.Words.Length)) && lines.All(line => line.Words.Length == 1)))
        {
            RefuseBarcodes(spec);
            return LoadedMarkers.Share(PatternFile.Read(file, lines, name, spec.Border ?? MarkerFamily.UsualBorder));
        }

        return boardsAllowed
            ? LoadedMarkers.Share(new MultiMarkerFile(
                lines, Bordered(MarkerFamily.FromName(spec.Barcodes ?? MatrixCodes.Default), spec.Border),
                part => LoadPattern(part, folder, spec.Border)).Read(name))
            : throw NoBoard();
    }

    /// <summary>
    /// Version 2 had paths from the program's folder, such as Data/multi/patt.a, with the pattern beside the board.
    /// </summary>
    private MarkerFamily LoadPattern(string given, string? folder, double? border)
    {
        string portable = given.Replace('\\', '/');
        string path = Path.Combine(folder ?? "", portable);
        string beside = Path.Combine(folder ?? "", Path.GetFileName(portable));
        path = !File.Exists(path) && File.Exists(beside) ? beside : path;
        var file = new TextFile(path, "pattern file");
        WordLine[] lines = WordLine.ReadAll(file, ReadText(file, path));
        return LoadedMarkers.Share(
            PatternFile.Read(file, lines, Path.GetFileName(path), border ?? MarkerFamily.UsualBorder));
    }
}
