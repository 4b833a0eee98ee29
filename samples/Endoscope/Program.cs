// Shows planned anatomy in an endoscope's video, with no marker in the picture: a navigation system gives the poses.
// `overlens calibrate --hand` writes such a camera file. The two files here are those of the demo's camera, so after
// `overlens demo -o demo`, run this in samples/Endoscope:
//   dotnet run -- ../../demo/footage.mp4 camera.yml out.mp4 hand.txt
using Overlens;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Media;
using Overlens.Pipeline;
using Overlens.Scenes;

if (args is not ([string inputPath, string cameraPath, string outputPath, string scopePoses, ..] and { Length: <= 5 }))
{
    Console.Error.WriteLine("Usage: Endoscope INPUT CAMERA OUTPUT SCOPE-POSES [PATIENT-POSES]");
    return 2;
}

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
    var scope = new TrackedCamera(cameraPath, scopePoses, args.ElementAtOrDefault(4));
    using MediaReader input = MediaReader.Open(inputPath);
    using FrameSink output = MediaWriter.Create(outputPath, input, [cameraPath, .. scope.Poses.Files]);
    using var augmenter = new Augmenter(
        input.LoadLens(cameraPath, Console.Error.WriteLine), new Scene { Nodes = { patient } });
    int number = 0;
    FramePipeline.Run(input, frame =>
    {
        // An overlay in the wrong place is worse than none, so it is hidden while the poses are missing.
        Pose? cameraFromPatient = scope.CameraFromBase(number++, frame);
        patient.Visible = cameraFromPatient is not null;
        patient.Pose = cameraFromPatient ?? Pose.Identity;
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
