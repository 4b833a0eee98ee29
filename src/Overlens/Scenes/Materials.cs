using Overlens.Imaging;

namespace Overlens.Scenes;

/// <summary>How a surface looks.</summary>
public abstract class Material
{
    private protected Material()
    {
    }

    /// <summary>The surface's own colour.</summary>
    public Color Color { get; set; } = new(0.8f, 0.8f, 0.8f);
}

/// <summary>Exactly its colour, whatever the light.</summary>
public sealed class UnlitMaterial : Material;

/// <summary>Shaded by the light, with a highlight.</summary>
public sealed class LitMaterial : Material;
