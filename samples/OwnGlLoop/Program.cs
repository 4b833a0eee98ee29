// Plays a clip in a window, with a cube on each marker. Overlens only tracks and undistorts: the window, the loop and
// the shaders are this program's. After `overlens demo -o demo`:
//   dotnet run --project samples/OwnGlLoop -- demo/footage.mp4 demo/camera.yml [last-frame.png]
using System.Diagnostics;
using System.Numerics;
using Overlens;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Media;
using Overlens.Tracking;
using OwnGlLoop;

const float MarkerSize = 0.08f;

if (args is not [string inputPath, string cameraPath, .. { Length: <= 1 } snapshot])
{
    Console.Error.WriteLine("Usage: OwnGlLoop INPUT CAMERA [SNAPSHOT]");
    return 2;
}

try
{
    using MediaReader input = MediaReader.Open(inputPath);
    Lens lens = input.LoadLens(cameraPath, Console.Error.WriteLine);
    using var tracker = new Tracker(lens, [new MarkerTarget(MarkerFamily.FromName("DICT_6X6_250"), MarkerSize)]);

    // A projection matrix can't bend lines, so the video is straightened to match it. Poses hold for both lenses.
    var pinhole = new PinholeLens(lens.Intrinsics);
    Matrix4x4 projection = pinhole.ProjectionMatrix(near: 0.01, far: 10);
    using var undistort = new Remap(lens, pinhole);
    using var color = new Frame(lens.Width, lens.Height, PixelFormat.Rgba);
    using var straight = new Frame(lens.Width, lens.Height, PixelFormat.Rgba);

    using var window = new Window(lens.Width, lens.Height);
    var engine = new Engine(window.Gl, lens.Width, lens.Height);
    Matrix4x4 markerFromCube = Matrix4x4.CreateTranslation(0, 0, 0.5f) * Matrix4x4.CreateScale(MarkerSize);
    var clock = Stopwatch.StartNew();
    foreach (Frame frame in input.TakeWhile(_ => window.IsOpen()))
    {
        frame.CopyTo(color);
        undistort.Apply(color, straight);
        engine.DrawVideo(straight);
        foreach (Marker marker in tracker.Track(frame))
            engine.DrawCube(markerFromCube * marker.CameraFromMarker.ToMatrix() * projection);
        if (snapshot.Length > 0)
            engine.ReadBack(straight);

        Thread.Sleep(TimeSpan.FromSeconds(Math.Max(0, frame.Time - clock.Elapsed.TotalSeconds)));
        window.Show();
    }

    if (snapshot is [string path])
        ImageFile.Save(straight, path);
    return 0;
}
catch (Exception error) when (error is InputException or IOException)
{
    Console.Error.WriteLine(error.Message);
    return 2;
}
