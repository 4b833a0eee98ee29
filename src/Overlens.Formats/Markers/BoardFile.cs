using Overlens.Geometry;
using Overlens.Markers;

namespace Overlens.Formats;

/// <summary>Overlens's own board files: single markers and grids, each placed as a scene places its nodes.</summary>
/// <param name="root">The file's top level, whose family and size hold where an entry gives none.</param>
/// <param name="loadFamily">Reads a family by the spec in the file.</param>
internal sealed class BoardFile(DataNode root, Func<string, MarkerFamily> loadFamily)
{
    private static readonly string[] CommonFields = ["family", "size", "translation", "rotation"];

    private readonly Dictionary<string, MarkerFamily> _families = [];
    private readonly OrderedDictionary<(MarkerFamily, int), BoardMarker> _markers = [];

    public static bool Describes(DataNode root) =>
        root.Kind == DataKind.Map && root.Find("nmarkers") is null
        && root.Find("markers", "grids", "version") is not null;

    public Board Read(string name)
    {
        FormatVersion.Check(root, FormatVersion.Board);
        root.AllowOnly("version", "family", "size", "markers", "grids");

        foreach (DataNode entry in root.Find("markers")?.Items() ?? [])
            Add(entry, ReadMarker(entry));
        foreach (DataNode entry in root.Find("grids")?.Items() ?? [])
        {
            foreach (BoardMarker marker in ReadGrid(entry).Place(ReadPose(entry)))
                Add(entry, marker);
        }

        return _markers.Count > 0
            ? new(name, _markers.Values)
            : throw root.File.Error("has no markers. Add one to 'markers' or 'grids'.");
    }

    private static Pose ReadPose(DataNode entry) =>
        new(entry.Find("rotation")?.Rotation() ?? default, entry.Find("translation")?.Position() ?? default);

    private BoardMarker ReadMarker(DataNode entry)
    {
        entry.AllowOnly(["id", .. CommonFields]);
        MarkerFamily family = ReadFamily(entry);
        int id = family.Count == 1 && entry.Find("id") is null ? 0 : entry.Require("id").Integer(0, family.Count - 1);
        return new(family, id, Inherited(entry, "size").Extent(), ReadPose(entry));
    }

    private MarkerGrid ReadGrid(DataNode entry)
    {
        entry.AllowOnly(["columns", "rows", "gap", "firstId", .. CommonFields]);
        var grid = new MarkerGrid(
            ReadFamily(entry),
            entry.Require("columns").Integer(1, int.MaxValue),
            entry.Require("rows").Integer(1, int.MaxValue),
            Inherited(entry, "size").Extent(),
            entry.Require("gap").Extent(),
            entry.Find("firstId")?.Integer(0, int.MaxValue) ?? 0);
        return grid.Shortage is { } problem ? throw entry.Error(problem) : grid;
    }

    private DataNode Inherited(DataNode entry, string name) =>
        entry.Find(name) ?? root.Find(name)
        ?? throw entry.Error($"'{name}' is missing. Add it here, or at the top for all markers.");

    private MarkerFamily ReadFamily(DataNode entry)
    {
        DataNode field = Inherited(entry, "family");
        string spec = field.Text();
        try
        {
            return _families.GetValueOrDefault(spec) ?? (_families[spec] = loadFamily(spec));
        }
        catch (InputException e)
        {
            throw field.Error(e.Message, e);
        }
    }

    private void Add(DataNode entry, BoardMarker marker)
    {
        if (_markers.Count == Board.MaxMarkers)
            throw entry.Error(Board.TooManyMarkers);
        if (!_markers.TryAdd((marker.Family, marker.Id), marker))
            throw entry.Error(
                $"{marker.Family} id {marker.Id} is on the board twice, so its place would be unknown. "
                + "Use another id.");
    }
}
