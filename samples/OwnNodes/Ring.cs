using System.Numerics;
using Overlens.Scenes;

namespace OwnNodes;

/// <summary>A node that supplies its own triangles: a torus around z.</summary>
internal sealed class Ring() : Shape(Descriptor)
{
    private const int Steps = 48;

    private static readonly FieldSpec<double> Radius =
        FieldSpec.Length("radius", 0.04, "From the centre to the middle of the tube.");
    private static readonly FieldSpec<double> Tube = FieldSpec.Length("tube", 0.01, "The tube's own radius.");

    public static readonly ElementType Descriptor =
        ElementType.ForShape("ring", "A torus around z.", () => new Ring(), Radius, Tube);

    private Mesh? _mesh;

    protected override Mesh Mesh => _mesh ??= Build((float)Read(Radius), (float)Read(Tube));

    protected override void OnChanged(FieldSpec spec)
    {
        if (spec == Radius || spec == Tube)
            _mesh = null;
    }

    private static Mesh Build(float radius, float tube)
    {
        List<Vector3> positions = [];
        List<int> indices = [];
        static int Index(int i, int j) => i % Steps * Steps + j % Steps;
        for (int i = 0; i < Steps; i++)
        {
            for (int j = 0; j < Steps; j++)
            {
                (float y, float x) = float.SinCosPi(2f * i / Steps);
                (float up, float outward) = float.SinCosPi(2f * j / Steps);
                positions.Add(new Vector3(x, y, 0) * (radius + tube * outward) + Vector3.UnitZ * tube * up);
                indices.AddRange(
                    Index(i, j), Index(i + 1, j), Index(i + 1, j + 1), Index(i, j), Index(i + 1, j + 1),
                    Index(i, j + 1));
            }
        }

        return new([.. positions], [.. indices]);
    }
}
