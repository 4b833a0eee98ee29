namespace Overlens.Markers;

/// <summary>A single marker that is a picture in a black frame, as ARToolKit's patterns are.</summary>
internal sealed class PatternFamily : MarkerFamily
{
    public PatternFamily(string name, int side, byte[] gray, double border)
        : base(name)
    {
        // The cells only space out the places where the outline is measured.
        const int Span = 6;
        (Side, Gray, Layout) = (side, gray, new(Span, 1, false, [], border));
        double mean = gray.Average(value => value);
        double length = Math.Sqrt(gray.Sum(value => (value - mean) * (value - mean)));
        float[] turned = [.. gray.Select(value => (float)((value - mean) / length))];
        for (int turns = 0; turns < 4; turns++)
        {
            float[] before = Templates[turns] = turned;
            MirroredTemplates[turns] =
                [.. Enumerable.Range(0, gray.Length).Select(i => before[i % side * side + i / side])];
            turned = [.. Enumerable.Range(0, gray.Length).Select(i => before[(side - 1 - i % side) * side + i / side])];
        }
    }

    public override int Count => 1;

    /// <summary>Pixels along a side of the picture.</summary>
    public int Side { get; }

    /// <summary>The picture, row by row.</summary>
    public byte[] Gray { get; }

    /// <summary>The picture with mean 0 and length 1, turned clockwise by 0 to 3 quarters.</summary>
    public float[][] Templates { get; } = new float[4][];

    /// <summary>Each of those with its rows and columns exchanged.</summary>
    public float[][] MirroredTemplates { get; } = new float[4][];

    internal override CellLayout Layout { get; }
}
