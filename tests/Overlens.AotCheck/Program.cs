// Tracks a marker in a raw grey picture and draws a styled scene on it. Prints the kernels' width, then the pose.
using System.Globalization;
using System.Runtime.Intrinsics;
using Overlens;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Scenes;
using Overlens.Simd;
using Overlens.Styles;
using Overlens.Tracking;

if (args is not [string input, string output])
{
    Console.Error.WriteLine("Usage: Overlens.AotCheck GREY_640_BY_480 RGB_OUTPUT");
    return 2;
}

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
using Frame grey = Frame.Wrap(640, 480, PixelFormat.Gray8, File.ReadAllBytes(input));
using Frame frame = grey.ConvertTo(PixelFormat.Rgb24);
var box = new Box { Size = new(0.08, 0.08, 0.08), Material = new LitMaterial { Color = new(1, 0.1f, 0.1f) } };
var scene = new Scene { Nodes = { new Anchor(MarkerFamily.FromName("DICT_6X6_250")) { Children = { box } } } };
using var augmenter = new Augmenter(new BrownLens(new(640, 480, 600, 600, 322, 237), -0.1, 0.05, 0.001, 0), scene)
{
    Style = new() { Before = FilterStep.ParseList("flatten,ink"), Paint = new GoochPaint(), Outline = new() },
};
File.WriteAllBytes(output, augmenter.Process(frame).Packed.Span);

Console.WriteLine(Dispatch.WidestBits);
Console.WriteLine(Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256
    : Vector128.IsHardwareAccelerated ? 128 : 0);
foreach (Marker marker in augmenter.Tracker.Markers)
    Console.WriteLine(
        $"{marker.Id} {marker.CameraFromMarker.Translation.X} {marker.CameraFromMarker.Translation.Y} "
        + $"{marker.CameraFromMarker.Translation.Z}");
return 0;
