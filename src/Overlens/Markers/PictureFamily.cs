namespace Overlens.Markers;

/// <summary>Pictures that are tracked by what they show. Each has an id, and its size is its width.</summary>
internal sealed class PictureFamily(string name, FlatPicture[] pictures) : MarkerFamily(name)
{
    /// <summary>In one family, and in one tracker: under a gigabyte.</summary>
    public const int MaxPictures = 1000;

    public IReadOnlyList<FlatPicture> Pictures => pictures;

    public override int Count => pictures.Length;

    internal override CellLayout Layout => throw new InvalidOperationException("A picture has no cells.");

    /// <exception cref="InputException">There are none, or too many.</exception>
    public static PictureFamily Of(string name, IEnumerable<FlatPicture> pictures) =>
        pictures.Take(MaxPictures + 1).ToArray() is { Length: > 0 and <= MaxPictures } all
            ? new(name, all)
            : throw WrongCount(name);

    public static InputException WrongCount(string name) =>
        new($"'{name}' must hold from 1 to {MaxPictures} pictures to be tracked.");

    internal override double AspectOf(int id) => pictures[id].Aspect;
}
