namespace Overlens.Media.Printing;

/// <summary>A size of paper in millimetres. One that is cut to measure has no name.</summary>
internal sealed record Paper(string? Name, double Width, double Height)
{
    /// <summary>The sizes that are tried in turn when none is asked for.</summary>
    public static IReadOnlyList<Paper> Usual { get; } =
        [new("A4", 210, 297), new("A3", 297, 420), new("A2", 420, 594), new("A1", 594, 841), new("A0", 841, 1189)];

    private static IReadOnlyList<Paper> All { get; } =
        [
            new("A5", 148, 210), .. Usual, new("Letter", 215.9, 279.4), new("Legal", 215.9, 355.6),
            new("Tabloid", 279.4, 431.8),
        ];

    /// <exception cref="InputException">There is no such size.</exception>
    public static Paper FromName(string name) =>
        All.FirstOrDefault(paper => name.Trim().Equals(paper.Name, StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException(
            $"'{name}' is not a paper size. Choose from {string.Join(", ", All.Select(paper => paper.Name))}.");

    public Paper Turned() => new(Name, Height, Width);
}
