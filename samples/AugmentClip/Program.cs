// Builds a scene in code and draws it on every marker in a clip. After `overlens demo -o demo`:
//   dotnet run --project samples/AugmentClip -- demo/footage.mp4 demo/camera.yml out.mp4
using Overlens;
using Overlens.Imaging;
using Overlens.Markers;
using Overlens.Media;
using Overlens.Pipeline;
using Overlens.Scenes;

if (args is not [string inputPath, string cameraPath, string outputPath])
{
    Console.Error.WriteLine("Usage: AugmentClip INPUT CAMERA OUTPUT");
    return 2;
}

// A marker has x right, y up and z out of the paper. Lengths are metres.
var cube = new Box
{
    Size = new(0.04, 0.04, 0.04),
    Material = new LitMaterial { Color = Color.FromRgb(0xe8453c) },
};
var scene = new Scene
{
    Nodes =
    {
        new Anchor(MarkerFamily.FromName("DICT_6X6_250"))
        {
            Size = 0.08,
            Children = { new Spin { Translation = new(0, 0, 0.02), Children = { cube } } },
        },
    },
};

try
{
    using MediaReader input = MediaReader.Open(inputPath);
    using FrameSink output = MediaWriter.Create(outputPath, input, cameraPath);
    using var augmenter = new Augmenter(input.LoadLens(cameraPath, Console.Error.WriteLine), scene);
    augmenter.Tracker.Found += (_, marker) => Console.WriteLine($"Marker {marker.Id} came into view.");
    augmenter.Tracker.Lost += (_, marker) => Console.WriteLine($"Marker {marker.Id} is gone.");

    // Decoding and encoding run on other threads meanwhile.
    FramePipeline.Run(input, frame => augmenter.Process(frame), output);
    output.Complete();
    return 0;
}
catch (Exception error) when (error is InputException or IOException)
{
    Console.Error.WriteLine(error.Message);
    return 2;
}
