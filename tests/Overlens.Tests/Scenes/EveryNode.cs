using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Media;
using Overlens.Scenes;
using Overlens.Tests.Formats;

namespace Overlens.Tests.Scenes;

/// <summary>A scene with every type of node and material, and the files that it names.</summary>
internal static class EveryNode
{
    /// <summary>A wedge, 4 wide, 2 high and 1 deep, far from its origin. Its y is up, as in all OBJ files.</summary>
    public const string Wedge =
        "mtllib wedge.mtl\nusemtl red\nv 10 5 0\nv 14 5 0\nv 12 7 0\nv 12 5 1\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4\n";

    private const string Text = """
        { "environment": "art/red.png", "nodes": [
          { "type": "anchor", "name": "marker", "markers": "tag36h11", "id": 3, "size": "8cm", "shadow": 0.4, "children": [
            { "type": "switch", "name": "choice", "children": [
              { "type": "cone", "radius": "1cm", "material": "phantom" },
              { "type": "cylinder", "name": "can", "height": 0.3, "material": { "texture": "art/red.png", "metallic": 1 } } ] },
            { "type": "spin", "speed": -30, "children": [{ "type": "model", "name": "wedge", "file": "art\\wedge.obj", "fit": 0.1 }] },
            { "type": "sphere", "name": "ball", "material": { "type": "glass", "ior": 1.3, "fresnel": false } },
            { "type": "plane", "size": [1, 2], "rotation": [10, 90, 0], "material": { "type": "unlit", "color": [0.1, 0.2, 0.3] } },
            { "type": "directionalLight", "direction": [1, 0, -1] }, { "type": "pointLight", "intensity": 0.04, "visible": false },
            { "type": "label", "name": "title", "text": "Grüße \"A\"\nB", "background": "#004" } ] },
          { "type": "anchor", "markers": "grid:2x1:40mm:10mm:art/mine.yml" },
          { "type": "group", "pose": { "translation": [0, 0, 1] }, "children": [{ "type": "box", "name": "box", "scale": 2 }] },
          { "type": "picture", "name": "logo", "file": "art/red.png", "position": [1, 0] },
          { "type": "numberKeys", "name": "fade", "keys": [[0, 0.2], [2, 0.9]], "interpolation": "smooth" },
          { "type": "vectorKeys", "name": "path", "keys": [[0, [0, 0, 0]], [1, [0, 0, "5cm"]]], "loop": false },
          { "type": "colorKeys", "name": "glow", "keys": [[0, "#f00"], [1, "#00f"]] },
          { "type": "rotationKeys", "name": "nod", "keys": [[0, [0, 0, 0]], [1, [30, -45, 170]]] }
        ], "connections": [
          { "from": "marker.found", "to": "choice.choice" }, { "from": "fade.value", "to": "logo.opacity" },
          { "from": "path.value", "to": "ball.translation" }, { "from": "nod.value", "to": "box.rotation" },
          { "from": "glow.value", "to": "can.material.color" }, { "from": "glow.value", "to": "title.color" }
        ] }
        """;

    public static string Write(ScratchFolder folder)
    {
        Directory.CreateDirectory(folder["art"]);
        folder.Write("art/wedge.obj", Wedge);
        folder.Write("art/wedge.mtl", "newmtl red\nKd 1 0 0\n");
        folder.Write("art/mine.yml", Samples.Dictionary);
        using var red = Frame.Wrap(2, 1, PixelFormat.Rgb24, new byte[] { 255, 0, 0, 255, 0, 0 });
        ImageFile.Save(red, folder["art/red.png"]);
        return folder.Write("scene.json", Text);
    }

    public static Scene Load(ScratchFolder folder) => SceneFile.Load(Write(folder), new SceneMedia());
}
