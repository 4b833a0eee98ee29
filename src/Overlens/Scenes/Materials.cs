using Overlens.Imaging;
using Overlens.Rendering;

namespace Overlens.Scenes;

/// <summary>How a surface looks.</summary>
public abstract class Material
{
    private readonly Surface _surface = new();

    private protected Material()
    {
    }

    /// <summary>The surface's own colour.</summary>
    public Color Color { get; set; } = new(0.8f, 0.8f, 0.8f);

    internal Surface Resolve()
    {
        (_surface.Kind, _surface.Color) = (this is UnlitMaterial ? SurfaceKind.Unlit : SurfaceKind.Lit, new(Color.ToVector(), 1));
        return _surface;
    }
}

/// <summary>Exactly its colour, whatever the light.</summary>
public sealed class UnlitMaterial : Material;

/// <summary>Shaded by the light, with a highlight.</summary>
public sealed class LitMaterial : Material;
