// Sends the poses of the markers that the first camera sees to an OSC port of this machine, and shows what was found in
// a plain window. Escape quits. After `overlens demo -o demo`, with its clip in place of a camera:
//   dotnet run --project samples/SendPoses -- demo/camera.yml 9000 [demo/footage.mp4]
using System.Net;
using Overlens;
using Overlens.Desktop;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Media;
using Overlens.Tracking;

if (args is not [string cameraPath, string portText, .. { Length: <= 1 } input]
    || !ushort.TryParse(portText, out ushort port))
{
    Console.Error.WriteLine("Usage: SendPoses CAMERA PORT [INPUT]");
    return 2;
}

try
{
    using LiveSource source =
        input is [string path] ? LiveSource.Open(path, new() { Loops = true }) : LiveSource.OpenCamera();
    Lens lens = source.LoadLens(cameraPath, Console.Error.WriteLine);
    using var tracker = new Tracker(lens, [new MarkerTarget(MarkerFamily.FromName("DICT_6X6_250"), 0.08)]);
    using var osc = new OscLink(new DnsEndPoint("127.0.0.1", port), warn: Console.Error.WriteLine);
    using var window = new FrameWindow("Sending poses", source.Width, source.Height);
    bool escaped = false;
    window.KeyPressed += (_, key) => escaped |= key.Name == "Escape";

    long number = 0;
    foreach (Frame frame in source.TakeWhile(_ => window.Poll() && !escaped))
    {
        ReadOnlySpan<Marker> markers = tracker.Track(frame);
        osc.Send(number++, frame.Time, markers);
        MarkerDrawing.Draw(frame, markers, lens);
        window.Show(frame);
    }

    return 0;
}
catch (Exception error) when (error is InputException or IOException)
{
    Console.Error.WriteLine(error.Message);
    return 2;
}
