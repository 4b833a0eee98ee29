// Shows planned anatomy in an endoscope's video, with no marker in the picture: a navigation system gives the poses.
// poses.csv follows the demo's camera. After `overlens demo -o demo`:
//   dotnet run --project samples/Endoscope -- demo/footage.mp4 demo/camera.yml samples/Endoscope/poses.csv out.mp4
using Endoscope;
using Overlens;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Media;
using Overlens.Pipeline;
using Overlens.Scenes;

if (args is not [string inputPath, string cameraPath, string posesPath, string outputPath])
{
    Console.Error.WriteLine("Usage: Endoscope INPUT CAMERA POSES OUTPUT");
    return 2;
}

// From your hand-eye calibration. Here the lens is 20 cm ahead of the tracked body on the scope's shaft.
var scopeFromCamera = new Pose(rotation: default, translation: new(0, 0, 0.2));

// The plan, in the patient's frame. For a segmented organ: new Model(ModelFile.Load("liver.stl", null)).
var patient = new Group
{
    Children =
    {
        new Sphere
        {
            Radius = 0.02,
            Material = new LitMaterial { Color = Color.FromRgb(0x35d06a), Opacity = 0.7, Silhouette = 2 },
        },
        new Cylinder
        {
            Radius = 0.004,
            Height = 0.16,
            Rotation = new(0, 80, 20),
            Translation = new(0, 0.03, 0),
            Material = new LitMaterial { Color = Color.FromRgb(0xe8453c), Opacity = 0.7 },
        },
    },
};

try
{
    var log = new PoseLog(posesPath);
    using MediaReader input = MediaReader.Open(inputPath);
    using FrameSink output = MediaWriter.Create(outputPath, input, cameraPath, posesPath);
    using var augmenter = new Augmenter(
        input.LoadLens(cameraPath, Console.Error.WriteLine), new Scene { Nodes = { patient } });
    FramePipeline.Run(input, frame =>
    {
        // An overlay in the wrong place is worse than none, so it is hidden while the poses are missing.
        Pose? patientFromScope = log.At(frame.Time);
        patient.Visible = patientFromScope is not null;
        if (patientFromScope is { } pose)
            patient.Pose = (pose * scopeFromCamera).Inverse();
        augmenter.Process(frame, markers: []);
    }, output);
    output.Complete();
    return 0;
}
catch (Exception error) when (error is InputException or IOException)
{
    Console.Error.WriteLine(error.Message);
    return 2;
}
