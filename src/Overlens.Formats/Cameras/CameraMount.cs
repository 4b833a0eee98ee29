using Overlens.Geometry;

namespace Overlens.Formats;

/// <summary>What a camera file says of a tracked camera, beside its lens.</summary>
/// <param name="CameraFromHand">Takes points of the carrier to the camera's frame.</param>
/// <param name="Unit">Metres to one length of the tracker's log.</param>
internal sealed record CameraMount(Pose CameraFromHand, double Unit)
{
    private const string HandName = "camera_from_hand", UnitName = "pose_unit", SpecName = "target";

    /// <summary>The target's place, by the frame that it is in: a second carrier's, or the tracker's own.</summary>
    private const string OnBaseName = "base_from_target", OnTrackerName = "tracker_from_target";

    /// <summary>Where the calibration target stood, if the file says.</summary>
    public Pose? BaseFromTarget { get; init; }

    /// <summary>Whether that is on a carrier of its own.</summary>
    public bool HasBase { get; init; }

    /// <summary>The target's spec, if it also names a board.</summary>
    public string? Target { get; init; }

    public static CameraMount Read(StoredCamera camera)
    {
        if (camera.Root is not { } root || root.Find(HandName) is not { } hand)
        {
            throw new InputException($"'{camera.Path}' has no {HandName}, so the camera's place on its carrier is not "
                + "known. Measure it with overlens calibrate --hand.");
        }

        double unit = root.Find(UnitName) is not { } field ? 1 : DataNode.Fold(field.Text()) switch
        {
            "m" => 1,
            "mm" => 0.001,
            _ => field.Number() is > 0 and var metres ? metres : throw field.Expected("m or mm"),
        };
        return new(RigidMatrix.Read(hand), unit)
        {
            BaseFromTarget = root.Find(OnBaseName, OnTrackerName) is { } target ? RigidMatrix.Read(target) : null,
            HasBase = root.Find(OnBaseName) is not null,
            Target = root.Find(SpecName)?.Text(),
        };
    }

    public StorageText AddTo(StorageText text)
    {
        text.Add(HandName, 4, RigidMatrix.Rows(CameraFromHand))
            .Add(UnitName, Unit switch { 1 => "m", 0.001 => "mm", _ => OpenCvMatrix.Spell(Unit) });
        if (BaseFromTarget is { } pose)
            text.Add(HasBase ? OnBaseName : OnTrackerName, 4, RigidMatrix.Rows(pose));
        return Target is null ? text : text.AddQuoted(SpecName, Target);
    }
}
