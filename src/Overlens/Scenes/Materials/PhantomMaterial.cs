namespace Overlens.Scenes;

/// <summary>
/// Stands for a real thing: it shows the video, and hides the virtual things behind it. Its colour is not used.
/// </summary>
public sealed class PhantomMaterial() : Material(Descriptor)
{
    internal static readonly ElementType Descriptor = ElementType.ForMaterial(
        "phantom", "Stands for a real thing: shows the video, and hides what is behind it.",
        () => new PhantomMaterial());

    private protected override void Fill(Surface surface) => surface.Kind = SurfaceKind.Phantom;
}
