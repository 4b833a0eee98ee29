using System.Numerics;

namespace Overlens.Formats.Models;

/// <summary>
/// ARToolKit's .dat file: a model's name, a translation, a rotation as degrees and an axis, and a scale, one to a line.
/// They take the model as its file has it to millimetres on the marker, so the rotation is what stands it upright.
/// </summary>
internal sealed record Placement(ModelSource Model, Matrix4x4 MarkerFromModel)
{
    private const float MetresPerMillimetre = 0.001f;

    /// <summary>Whether a name is followed by ten numbers and no more.</summary>
    public static bool IsOne(ModelSource source)
    {
        var words = new Words(source);
        bool named = !words.NextOnAnyLine().TryNumber(out _);
        words.SkipLine();
        int count = 0;
        while (words.NextOnAnyLine().TryNumber(out _))
            count++;
        return named && count == 10;
    }

    public static Placement Read(ModelSource source, ModelLoad load)
    {
        var words = new Words(source);
        int length = words.NextOnAnyLine().Length;
        words.Offset -= length;
        string name = words.Rest().Split(["\t#", " #"], StringSplitOptions.TrimEntries)[0];
        string path = load.Finder.Find(source, name) ?? throw words.Error(
            $"the model {TextFile.Quote(name)} is missing. "
            + "A placement file starts with the name of a model beside it.");

        Span<float> numbers = stackalloc float[10];
        foreach (ref float number in numbers)
            number = words.Number(words.NextOnAnyLine());
        return new(load.Open(path), Matrix4x4.CreateScale(new Vector3(numbers[7..]))
            * VrmlNode.Turn(new(numbers[4..]), float.DegreesToRadians(numbers[3]))
            * Matrix4x4.CreateTranslation(new Vector3(numbers))
            * Matrix4x4.CreateScale(MetresPerMillimetre));
    }
}
