// Draws a scene on the first camera's picture in a window, or on a clip or a stream if one is named. Press ? there for
// the keys, and edit the scene's file while it runs. After `overlens demo -o demo`:
//   dotnet run --project samples/LiveWindow -- demo/scene.json demo/camera.yml [demo/footage.mp4]
using Overlens;
using Overlens.Desktop;
using Overlens.Formats;
using Overlens.Lenses;
using Overlens.Media;
using Overlens.Scenes;

if (args is not [string scenePath, string cameraPath, .. { Length: <= 1 } input])
{
    Console.Error.WriteLine("Usage: LiveWindow SCENE CAMERA [INPUT]");
    return 2;
}

try
{
    var endless = new LiveSourceOptions { Loops = true, Resumes = true };
    using LiveSource source =
        input is [string path] ? LiveSource.Open(path, endless) : LiveSource.OpenCamera(options: endless);
    Lens lens = source.LoadLens(cameraPath, Console.Error.WriteLine);
    using var window = new LiveWindow { Reload = LoadScene, Saved = Console.WriteLine, Warn = Console.Error.WriteLine };
    window.Run(source, lens, LoadScene());
    return 0;
}
catch (Exception error) when (error is InputException or IOException)
{
    Console.Error.WriteLine(error.Message);
    return 2;
}

Scene LoadScene() => SceneFile.Load(scenePath, new SceneMedia());
