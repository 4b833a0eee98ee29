using Overlens.Calibration;
using Overlens.Formats;
using Overlens.Lenses;
using Overlens.Media;
using Overlens.Media.Files;

namespace Overlens.Cli;

/// <summary>The outputs of a calibration: checked before the work starts, and put in place together after it.</summary>
internal sealed class CalibrationFiles : IDisposable
{
    private readonly List<PendingFile?> _files = [];
    private readonly string _output;
    private readonly bool _ros, _report;

    public CalibrationFiles(string output, string? report, bool ros, bool stereo, string[] inputs)
    {
        (_output, _ros, _report) = (output, ros, report is not null);
        if (ros && stereo && output == "-")
            throw new InputException(
                "ROS has a file for each camera of a pair, so they can't go to standard output. Name a file with -o.");
        if (ros && !stereo && Path.GetExtension(output).ToLowerInvariant() is ".xml" or ".json")
            throw new InputException($"ROS's format is YAML, which {output} is not named for. End the name in .yaml.");

        // ROS has no file for a rig, so its two go beside ours.
        string[] halves = ros && stereo ? ["left", "right"] : [];
        string[] cameras = [output, .. halves.Select(half => $"{Path.ChangeExtension(output, null)}-{half}.yaml")];
        Names = report is null ? cameras : [.. cameras, report];
        PendingFile.RequireDistinct(Names);
        try
        {
            foreach (string name in Names)
                _files.Add(name == "-" ? null : new(name, inputs));
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string[] Names { get; }

    public void Write(Lens lens, StereoRig? rig, Func<string> report)
    {
        List<string> texts =
        [
            rig is not null ? RigFile.Format(rig, _output)
            : _ros ? RosCameraInfo.Format(lens, _output)
            : CameraFile.Format(lens, _output),
        ];
        if (rig is not null && _ros && RosCameraInfo.Format(rig, _output) is var (left, right))
            texts.AddRange(left, right);
        if (_report)
            texts.Add(report());

        foreach ((PendingFile? file, string text) in _files.Zip(texts))
        {
            if (file is null)
                Console.Out.Write(text);
            else
                file.Write(text);
        }

        _files.ForEach(file => file?.Commit());
    }

    public void Dispose() => _files.ForEach(file => file?.Dispose());
}
