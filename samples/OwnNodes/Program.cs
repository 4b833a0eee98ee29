// Draws a scene that uses two types of node which Overlens doesn't have. After `overlens demo -o demo`:
//   dotnet run --project samples/OwnNodes -- samples/OwnNodes/scene.json demo/footage.mp4 demo/camera.yml rings.mp4
using Overlens;
using Overlens.Formats;
using Overlens.Media;
using Overlens.Pipeline;
using Overlens.Scenes;
using OwnNodes;

if (args is not [string scenePath, string inputPath, string cameraPath, string outputPath, .. string[] settings])
{
    Console.Error.WriteLine("Usage: OwnNodes SCENE INPUT CAMERA OUTPUT [NODE.FIELD=VALUE ...]");
    return 2;
}

try
{
    Scene scene = SceneFile.Load(scenePath, new SceneMedia(), Ring.Descriptor, RangeFinder.Descriptor);
    foreach (string setting in settings)
        SceneFile.Set(scene, setting);

    using MediaReader input = MediaReader.Open(inputPath);
    using FrameSink output = MediaWriter.Create(outputPath, input, scenePath, cameraPath);
    using var augmenter = new Augmenter(input.LoadLens(cameraPath, Console.Error.WriteLine), scene);
    FramePipeline.Run(input, frame => augmenter.Process(frame), output, CancellationToken.None);
    output.Complete();
    return 0;
}
catch (InputException error)
{
    Console.Error.WriteLine(error.Message);
    return 2;
}
