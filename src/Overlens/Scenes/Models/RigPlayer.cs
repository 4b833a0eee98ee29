using System.Numerics;
using System.Runtime.InteropServices;

namespace Overlens.Models;

/// <summary>Poses a rig. It has its own copy of each mesh that changes shape, and shares the others.</summary>
internal sealed class RigPlayer(Rig rig, RigPart[] shown) : IModelPlayer
{
    private readonly float[] _controls = new float[rig.Controls.Count];
    private readonly Matrix4x4[] _modelFromNode = new Matrix4x4[rig.Nodes.Count];
    private readonly Matrix4x4[] _joints = new Matrix4x4[shown.Max(part => part.Deformation?.JointCount) ?? 0];
    private readonly ModelPart[] _parts =
        [.. shown.Select(part =>
            new ModelPart(part.Deformation is null ? part.Mesh : part.Mesh.Deformable(), part.Surface, default))];

    private (int Animation, float Time) _shown = (-1, -1);

    public ReadOnlySpan<ModelPart> Pose(int animation, double seconds, bool loops = true)
    {
        ReadOnlySpan<RigAnimation> all = CollectionsMarshal.AsSpan(rig.Animations);
        ReadOnlySpan<RigAnimation> playing =
            animation == IModelPlayer.All ? all : (uint)animation < all.Length ? all.Slice(animation, 1) : [];
        double length = 0;
        foreach (RigAnimation one in playing)
            length = Math.Max(length, one.Seconds);
        float time = !(length > 0 && double.IsFinite(seconds)) ? 0
            : (float)(loops ? seconds - length * Math.Floor(seconds / length) : Math.Clamp(seconds, 0, length));
        if (_shown == (animation, time))
            return _parts;
        _shown = (animation, time);

        rig.Controls.CopyTo(_controls);
        foreach (RigAnimation one in playing)
        {
            foreach ((int control, Curve curve) in one.Channels)
                curve.Sample(time, _controls.AsSpan(control));
        }

        ReadOnlySpan<RigNode> nodes = CollectionsMarshal.AsSpan(rig.Nodes);
        for (int i = 0; i < nodes.Length; i++)
        {
            Matrix4x4 parentFromNode = nodes[i].ParentFromNodeAt(_controls);
            _modelFromNode[i] = nodes[i].Parent < 0 ? parentFromNode : parentFromNode * _modelFromNode[nodes[i].Parent];
        }

        for (int i = 0; i < _parts.Length; i++)
        {
            RigPart part = shown[i];
            part.Deformation?.Apply(part.Mesh, _controls.AsSpan(part.MorphControls), JointsOf(part), _parts[i].Mesh);
            _parts[i] =
                _parts[i] with { ModelFromMesh = part.Skin is null ? _modelFromNode[part.Node] : Matrix4x4.Identity };
        }

        return _parts;
    }

    private ReadOnlySpan<Matrix4x4> JointsOf(RigPart part)
    {
        if (part is not { Skin: { } skin, Deformation.JointCount: var count })
            return [];
        for (int i = 0; i < count; i++)
            _joints[i] = skin.JointFromMesh[i] * _modelFromNode[skin.Joints[i]];
        return _joints.AsSpan(0, count);
    }
}
