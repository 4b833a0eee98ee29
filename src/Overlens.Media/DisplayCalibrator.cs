using Overlens.Calibration;
using Overlens.Displays;
using Overlens.Formats;
using Overlens.Lenses;
using Overlens.Media.Files;

namespace Overlens.Media;

/// <summary>
/// Makes a display's folder, with its report, from a folder of photographed patterns. Every capture is listed and every
/// output checked before any picture is decoded.
/// </summary>
public sealed class DisplayCalibrator : IDisposable
{
    private const string ReportName = "report.html";

    private readonly CaptureFolder _captures;
    private readonly PendingFolder _folder;
    private readonly Method _method;
    private bool _spent;

    private DisplayCalibrator(
        CaptureFolder captures, string[] projectors, Method method, string output, string[] otherInputs)
    {
        (_captures, Projectors, _method) = (captures, projectors, method);
        _folder = new(output, [.. captures.Files, .. otherInputs]);
        try
        {
            foreach (string name in DisplayFolder.FileNames(projectors).Append(ReportName))
                _folder.Reserve(name);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>The projectors' names.</summary>
    public IReadOnlyList<string> Projectors { get; }

    /// <summary>How many pictures there are to read, for a progress bar.</summary>
    public int PictureCount => _captures.Files.Count;

    /// <summary>What the user should hear about the rig's file and the captures' folders, such as strays.</summary>
    public IReadOnlyList<string> Warnings => _captures.Warnings;

    /// <summary>Where <see cref="Save"/> puts the report.</summary>
    public string ReportPath => Path.Join(_folder.Name, ReportName);

    /// <summary>For any number of projectors that a calibrated stereo pair has photographed.</summary>
    /// <param name="captures">The folder that holds PROJECTOR/left and PROJECTOR/right.</param>
    /// <param name="rigFile">The pair, as <see cref="RigFile"/> reads it.</param>
    /// <param name="output">The display's folder, which is made if it is missing.</param>
    /// <param name="otherInputs">More files that must not be replaced, such as a model of the surface.</param>
    /// <exception cref="InputException">An input is missing or unusable, or an output can't be written.</exception>
    public static DisplayCalibrator WithRig(string captures, string rigFile, string output, params string[] otherInputs)
    {
        List<string> warnings = [];
        StereoRig rig = RigFile.Load(rigFile, warnings.Add);
        var folder = new CaptureFolder(captures, output);
        folder.Warnings.AddRange(warnings);
        RequireUsable(folder.Names, captures);
        (string Name, Capture Left, Capture Right)[] seen =
            [.. folder.Names.Select(name => (name, folder.OfCamera(name, "left"), folder.OfCamera(name, "right")))];
        var method = new Method($"{captures}, with the rig {rigFile}", rig.Left, (codeOf, options) =>
            DisplayCalibration.FromStereo(
                [.. seen.Select(one => new ProjectorCaptures(one.Name, codeOf(one.Name), one.Left, one.Right))],
                rig, options));
        return new(folder, folder.Names, method, output, [rigFile, .. otherInputs]);
    }

    /// <summary>For one projector that one camera has photographed on a target, in three or more poses.</summary>
    /// <param name="captures">The folder that holds a folder for each pose.</param>
    /// <param name="target">What was held.</param>
    /// <param name="output">The display's folder, which is made if it is missing.</param>
    /// <param name="projector">The projector's name.</param>
    /// <exception cref="InputException">An input is missing or unusable, or an output can't be written.</exception>
    public static DisplayCalibrator WithTarget(
        string captures, Target target, string output, string projector = "projector")
    {
        var folder = new CaptureFolder(captures, output);
        RequireUsable([projector], captures);
        Capture[] poses = [.. folder.Names.Select(folder.OfPose)];
        var method = new Method($"{captures}, with the target {target.Name}", null, (codeOf, options) =>
            DisplayCalibration.FromTarget(projector, codeOf(projector), poses, target, options));
        return new(folder, [projector], method, output, [.. TargetSpec.Files(target.Name)]);
    }

    /// <summary>Measures the surface and the projectors. It writes nothing, and may be tried again.</summary>
    /// <param name="codeOf">Gives the patterns that a projector of that name has shown, and so its resolution.</param>
    /// <param name="options">Choices of surface and lens.</param>
    /// <param name="progress">Called for each picture, on any thread.</param>
    /// <param name="cancellation">Stops the work while pictures are read.</param>
    /// <exception cref="InputException">A capture can't be used, or no lens or surface explains it.</exception>
    public DisplayCalibration Solve(
        Func<string, GrayCode> codeOf, DisplayOptions? options = null, Action? progress = null,
        CancellationToken cancellation = default)
    {
        _captures.Loading = () =>
        {
            cancellation.ThrowIfCancellationRequested();
            progress?.Invoke();
        };
        return _method.Solve(codeOf, options);
    }

    /// <summary>Writes the display and its report. They appear together, and others in the folder stay.</summary>
    /// <param name="calibration">What <see cref="Solve"/> gave.</param>
    /// <param name="cancellation">Keeps the files from being put in place.</param>
    /// <exception cref="IOException">Writing failed, as on a full disk.</exception>
    public void Save(DisplayCalibration calibration, CancellationToken cancellation = default)
    {
        if (_spent)
            throw new InvalidOperationException("This calibrator has saved its display, or has been disposed.");
        if ((_method.Camera ?? calibration.Camera) is not { } camera
            || !calibration.Fits.Select(fit => fit.Name).SequenceEqual(Projectors))
            throw new ArgumentException("The calibration is of other captures.", nameof(calibration));
        _spent = true;
        Task<string> report = Task.Run(() => DisplayReport.Format(
            _method.Source, calibration, [.. Warnings, .. calibration.Warnings],
            CoveragePictures.Draw(calibration, camera)));
        DisplayFolder.Write(calibration.Display, _folder);
        _folder.Write(ReportName, report.GetAwaiter().GetResult());
        cancellation.ThrowIfCancellationRequested();
        _folder.Commit();
    }

    /// <summary>Leaves no trace of a display that was not saved.</summary>
    public void Dispose()
    {
        _spent = true;
        _folder.Dispose();
    }

    private static void RequireUsable(string[] projectors, string captures)
    {
        if (Display.FaultInNames(projectors) is { } fault)
            throw new InputException($"In {captures}, {fault}");
    }

    /// <summary>What differs between a rig and a target.</summary>
    /// <param name="Source">What the report says it was made from.</param>
    /// <param name="Camera">The camera whose frame is the world, if it is known beforehand.</param>
    /// <param name="Solve">Does the work.</param>
    private sealed record Method(
        string Source, Lens? Camera, Func<Func<string, GrayCode>, DisplayOptions?, DisplayCalibration> Solve);
}
