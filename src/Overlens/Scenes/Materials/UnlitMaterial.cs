namespace Overlens.Scenes;

/// <summary>Exactly its colour, whatever the light.</summary>
public sealed class UnlitMaterial() : PaintedMaterial(Descriptor)
{
    internal static readonly ElementType Descriptor =
        ElementType.ForMaterial(
            "unlit", "Exactly its colour, whatever the light.", () => new UnlitMaterial(), PaintFields);

    private protected override void Fill(Surface surface)
    {
        base.Fill(surface);
        surface.Kind = SurfaceKind.Unlit;
    }
}
