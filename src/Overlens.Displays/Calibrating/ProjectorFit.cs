using Overlens.Calibration;
using Overlens.Geometry;
using Overlens.Lenses;

namespace Overlens.Displays;

/// <summary>A calibrated projector, and how well it explains what was measured.</summary>
public sealed class ProjectorFit
{
    internal ProjectorFit(
        string name, Lens lens, LensModel? model, Pose projectorFromWorld, (Vec2 Pixel, Vec2 Miss)[] residuals)
    {
        (Name, Lens, Model, ProjectorFromWorld, Residuals) = (name, lens, model, projectorFromWorld, residuals);
        Rms = Math.Sqrt(residuals.Average(residual => residual.Miss.Dot(residual.Miss)));
    }

    /// <summary>The projector's name.</summary>
    public string Name { get; }

    /// <inheritdoc cref="Projector.Lens"/>
    public Lens Lens { get; }

    /// <summary>
    /// The lens's model. Null for a pinhole that was guessed, since a flat wall left the lens open, or for none.
    /// </summary>
    public LensModel? Model { get; }

    /// <summary>Takes points of the world to the projector's frame.</summary>
    public Pose ProjectorFromWorld { get; }

    /// <inheritdoc cref="Projector.IsMirrored"/>
    public bool IsMirrored { get; internal init; }

    /// <inheritdoc cref="Projector.HasLens"/>
    public bool HasLens => Field is null;

    /// <summary>
    /// The root of the mean squared distance in pixels between the measured points and the lens's, or without a lens
    /// the smoothed ones.
    /// </summary>
    public double Rms { get; internal init; }

    /// <summary>
    /// The share of its lit pixels that lie beyond what the cameras saw. Their points are where the lens and the
    /// surface lead.
    /// </summary>
    public double GuessedShare { get; private set; }

    /// <summary>For each point that was used: its pixel, and the step from where the lens puts it to there.</summary>
    internal (Vec2 Pixel, Vec2 Miss)[] Residuals { get; }

    /// <summary>Whether a pixel is among those that were measured.</summary>
    internal Func<Vec2, bool> WasSeen { get; init; } = _ => true;

    /// <summary>Its points, if no lens gives them.</summary>
    internal PointField? Field { get; init; }

    /// <summary>
    /// Whether its points lie in one plane, so that its pixels' points are right but its lens and place are a guess.
    /// </summary>
    internal bool IsGuess => Model is null && HasLens;

    internal string ModelName => HasLens ? Model?.Name ?? "pinhole" : "none";

    /// <summary>The pixel whose ray meets a point of the world.</summary>
    internal Vec2 Project(Vec3 point) =>
        Projector.Mirror(Lens.Project(ProjectorFromWorld * point), Lens.Width, IsMirrored);

    internal void CountGuessed(Projector projector)
    {
        const int Spacing = 7;
        GuessedShare = Enumerable.Range(0, projector.Points.Length / Spacing).Select(i => i * Spacing)
            .Where(i => float.IsFinite(projector.Points[i].X))
            .Select(i => WasSeen(new(i % projector.Width, i / projector.Width)) ? 0 : 1).DefaultIfEmpty().Average();
    }
}
