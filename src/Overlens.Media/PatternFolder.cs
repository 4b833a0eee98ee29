using Overlens.Calibration;
using Overlens.Imaging;
using Overlens.Media.Pictures;

namespace Overlens.Media;

/// <summary>A projector's Gray-code patterns as numbered PNG files, to show and photograph.</summary>
public static class PatternFolder
{
    /// <summary>Writes all patterns. They replace those of an earlier run, and nothing else.</summary>
    /// <param name="code">The patterns.</param>
    /// <param name="path">The folder, which is made if it is missing.</param>
    /// <param name="progress">Called after each pattern.</param>
    /// <param name="cancellation">Stops the work, of which nothing is kept.</param>
    /// <exception cref="InputException">The folder can't be written, or holds other numbered pictures.</exception>
    /// <exception cref="IOException">Writing failed, as on a full disk.</exception>
    public static void Save(
        GrayCode code, string path, Action? progress = null, CancellationToken cancellation = default)
    {
        using var folder = new FolderSink(path, []);
        for (int i = 0; i < code.Count; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            using Frame pattern = code.Pattern(i);
            folder.Write(pattern);
            progress?.Invoke();
        }

        folder.Complete();
    }
}
