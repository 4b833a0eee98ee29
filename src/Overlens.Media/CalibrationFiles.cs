using Overlens.Formats;
using Overlens.Lenses;

namespace Overlens.Media;

/// <summary>The outputs of a calibration: checked before the work starts, and put in place together after it.</summary>
public sealed class CalibrationFiles : IDisposable
{
    private readonly List<PendingFile> _files = [];
    private readonly bool _ros, _stereo, _report;
    private bool _spent;

    /// <summary>Checks that each file can be written. None appears before <see cref="Save"/>.</summary>
    /// <param name="footage">What is to be calibrated from, which no output may replace.</param>
    /// <param name="output">The camera file, or a pair's rig file; <c>-</c> for standard output.</param>
    /// <param name="report">An HTML page with the verdict and plots, if one is wanted.</param>
    /// <param name="format">Whose files to write.</param>
    /// <exception cref="InputException">
    /// A file can't be written, is an input or another output, or has a name that doesn't suit the format.
    /// </exception>
    public CalibrationFiles(
        CalibrationFootage footage, string output, string? report = null,
        CalibrationFormat format = CalibrationFormat.OpenCv)
    {
        (_ros, _stereo, _report) = (format == CalibrationFormat.Ros, footage.IsStereo, report is not null);
        if (_ros && _stereo && output == "-")
            throw new InputException(
                "ROS has a file for each camera of a pair, so they can't go to standard output. Name a file with -o.");
        if (_ros && !_stereo && Path.GetExtension(output).ToLowerInvariant() is ".xml" or ".json")
            throw new InputException($"ROS's format is YAML, which {output} is not named for. End the name in .yaml.");

        string[] halves = _ros && _stereo ? ["left", "right"] : [];
        string[] cameras = [output, .. halves.Select(half => $"{Path.ChangeExtension(output, null)}-{half}.yaml")];
        Paths = report is null ? cameras : [.. cameras, report];
        PendingFile.RequireDistinct(Paths);
        string[] inputs = footage.Files;
        try
        {
            foreach (string path in Paths)
                _files.Add(new(path, inputs));
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>The files that <see cref="Save"/> writes.</summary>
    public IReadOnlyList<string> Paths { get; }

    /// <summary>Writes all files, and then puts them in place. Call it once.</summary>
    /// <param name="calibration">What the footage gave.</param>
    /// <exception cref="IOException">Writing failed, as on a full disk.</exception>
    public void Save(CameraCalibration calibration)
    {
        if (_spent)
            throw new InvalidOperationException("These files have been saved or disposed.");
        if (calibration.Stereo is not null != _stereo)
            throw new ArgumentException("The files are for another number of cameras.", nameof(calibration));
        _spent = true;
        string[] texts = [.. Texts(calibration)];
        foreach ((PendingFile file, string text) in _files.Zip(texts))
            file.Write(text);
        _files.ForEach(file => file.Commit());
    }

    /// <summary>Leaves no trace of files that were not saved.</summary>
    public void Dispose()
    {
        _spent = true;
        _files.ForEach(file => file.Dispose());
    }

    /// <summary>In the order of the paths.</summary>
    private IEnumerable<string> Texts(CameraCalibration calibration)
    {
        (string output, Lens lens) = (Paths[0], calibration.Cameras[0].Lens);
        if (calibration.Stereo?.Rig is not { } rig)
        {
            yield return _ros
                ? RosCameraInfo.Format(lens, output) + Mounted(CameraFields.AddTurn(new(""), lens)).ToPlainYaml()
                : Mounted(CameraFile.Fields(lens, output)).ToString();
        }
        else
        {
            yield return Mounted(RigFile.Fields(rig, output)).ToString();
            if (_ros)
            {
                (string left, string right) = RosCameraInfo.Format(rig, output);
                yield return left;
                yield return right;
            }
        }

        if (_report)
            yield return calibration.FormatReport();

        StorageText Mounted(StorageText text) => calibration.Mount?.AddTo(text) ?? text;
    }
}
