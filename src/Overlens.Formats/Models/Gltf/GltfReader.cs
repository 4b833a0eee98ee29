using System.Numerics;
using SharpGLTF.Schema2;
using SharpGLTF.Transforms;
using Skin = Overlens.Models.Skin;

namespace Overlens.Formats.Models;

/// <summary>Turns a glTF's scene into a rig: its nodes, the meshes and skins on them, and its animations.</summary>
internal sealed class GltfReader
{
    private readonly ModelSource _source;
    private readonly ModelLoad _load;
    private readonly GltfDocument _document;
    private readonly GltfMeshes _meshes;
    private readonly GltfNode?[] _nodes;
    private readonly Dictionary<int, Skin> _skins = [];

    private GltfReader(ModelSource source, ModelLoad load)
    {
        (_source, _load, _document) = (source, load, new(source, load));
        _meshes = new(source, load, new(_document, load), _document.OwnAccessors);
        _nodes = new GltfNode?[_document.Children.Length];
    }

    public static void Read(ModelSource source, ModelLoad load)
    {
        try
        {
            new GltfReader(source, load).Read();
        }
        catch (Exception e) when (e is not (InputException or OutOfMemoryException or OperationCanceledException))
        {
            // Without its strict validation, which many a usable file fails, SharpGLTF throws whatever it runs into.
            throw source.Damaged($"it is not valid glTF ({e.Message.Split('\n')[0].Trim().TrimEnd('.')})", e);
        }
    }

    private void Read()
    {
        // All nodes are added, since a skin's joints need not be in the scene.
        int[] tops =
            [.. Enumerable.Range(0, _nodes.Length).Except(_document.Children.SelectMany(children => children))];
        foreach (int top in tops)
            AddNode(top, ModelLoad.Root, 1);
        if (_nodes.Contains(null))
            throw _source.Damaged("a node contains itself");
        HashSet<int> shown = [];
        foreach (int top in _document.SceneNodes ?? tops)
            Show(top, shown);

        foreach (Animation animation in _document.Root.LogicalAnimations)
            _load.Rig.Animations.Add(GltfAnimation.Read(animation, _nodes, _source, _load));
    }

    private void AddNode(int index, int parent, int depth)
    {
        _load.Depth.Check(depth);
        if (_nodes[index] is not null)
            throw _source.Damaged($"node {index} has two parents");
        Node node = _document.Root.LogicalNodes[index];
        List<float> controls = _load.Rig.Controls;
        AffineTransform local = node.LocalTransform;
        int transform = local.IsSRT ? controls.Count : -1;
        if (local.IsSRT)
        {
            (Vector3 t, Quaternion r, Vector3 s) = (local.Translation, local.Rotation, local.Scale);
            controls.AddRange(t.X, t.Y, t.Z, r.X, r.Y, r.Z, r.W, s.X, s.Y, s.Z);
        }

        _load.Numbers.Spend(node.Mesh?.Primitives.Count ?? 0);
        int targets =
            node.Mesh?.Primitives.Select(primitive => primitive.MorphTargetsCount).DefaultIfEmpty().Max() ?? 0;
        int added = _load.AddNode(new(parent, local.Matrix, transform));
        _nodes[index] = new(added, transform, controls.Count, targets);
        if (targets > 0)
        {
            _load.Numbers.Spend(targets);
            controls.AddRange((node.MorphWeights ?? []).Concat(Enumerable.Repeat(0f, targets)).Take(targets));
        }

        foreach (int child in _document.Children[index])
            AddNode(child, added, depth + 1);
    }

    private void Show(int index, HashSet<int> shown)
    {
        if (!shown.Add(index))
            return;
        Node node = _document.Root.LogicalNodes[index];
        int[] places = node.GetGpuInstancing() is { Count: > 0 } copies && node.Mesh is not null
            ? [.. Enumerable.Range(0, copies.Count)
                .Select(i => _load.AddNode(new(_nodes[index]!.Node, copies.GetLocalMatrix(i))))]
            : [_nodes[index]!.Node];
        foreach (MeshPrimitive primitive in node.Mesh?.Primitives ?? [])
        {
            if (_meshes.PartOf(primitive) is not { } part)
                continue;
            part = part with
            {
                HiddenIn = _document.Variants.HiddenIn(
                node.Mesh!.LogicalIndex, primitive.LogicalIndex)
            };
            int joints = part.Deformation?.JointCount ?? 0;
            Skin? skin = joints > 0 && node.Skin is not null ? SkinOf(node.Skin) : null;
            if (joints > skin?.Joints.Length)
                throw _source.Damaged($"the mesh of node {index} uses joint {joints - 1}, which its skin hasn't got");
            foreach (int place in places)
            {
                _load.Numbers.Spend(
                    joints + (part.Deformation?.Targets.Length ?? 0) * (long)part.Mesh.Positions.Length);
                _load.AddPart(part with { Node = place, Skin = skin, MorphControls = _nodes[index]!.Weights });
            }
        }

        foreach (int child in _document.Children[index])
            Show(child, shown);
    }

    private Skin SkinOf(SharpGLTF.Schema2.Skin skin)
    {
        if (_skins.TryGetValue(skin.LogicalIndex, out Skin? known))
            return known;
        int[] joints = [.. skin.Joints.Select(joint => _nodes[joint.LogicalIndex]!.Node)];
        IEnumerable<Matrix4x4> given = skin.GetInverseBindMatricesAccessor()?.AsMatrix4x4Array().AsEnumerable() ?? [];
        return _skins[skin.LogicalIndex] =
            new(joints, [.. given.Concat(Enumerable.Repeat(Matrix4x4.Identity, joints.Length)).Take(joints.Length)]);
    }
}

/// <summary>Where a glTF's node went in the rig.</summary>
/// <param name="Node">Its place among the nodes.</param>
/// <param name="Transform">The first control of its transform, or -1 if that is a matrix.</param>
/// <param name="Weights">The first control of its morph weights.</param>
/// <param name="WeightCount">How many of those it has.</param>
internal sealed record GltfNode(int Node, int Transform, int Weights, int WeightCount);
