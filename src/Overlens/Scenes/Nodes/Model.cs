using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;
using Overlens.Geometry;
using Overlens.Models;

namespace Overlens.Scenes;

/// <summary>What a model file holds. Nodes can share the data, and each plays its own animation.</summary>
public sealed class Model : Node
{
    private const string NoAnimation = "none", AllAnimations = "all";

    private static readonly FieldSpec<ModelData> FileField =
        new("file", FieldKind.Model, null!,
            "A glTF, GLB, OBJ, STL, PLY or VRML file, or ARToolKit's placement file.")
        { IsRequired = true };

    private static readonly FieldSpec<double> FitField = new(
        "fit", FieldKind.Length, 0,
        "Scales it to this longest side and stands it centred on z = 0. With 0 it keeps its own size and place.")
    { Least = 0 };

    private static readonly FieldSpec<Vec3> UprightField =
        FieldSpec.Rotation("upright", "A turn before it is fitted, for a file whose up is not its format's.");

    private static readonly FieldSpec<string> AnimationField =
        FieldSpec.Text(
            "animation", "", "The name or index of the animation to play, all, or none; the first if it is left out.");

    private static readonly FieldSpec<double> SpeedField =
        FieldSpec.Number("speed", 1, 0, 1000, "How fast the animation plays.");

    private static readonly FieldSpec<bool> LoopField =
        FieldSpec.Flag("loop", true, "Whether the animation repeats, or stays at its end.");

    private static readonly FieldSpec<bool> FromFoundField =
        FieldSpec.Flag("fromFound", false, "Whether the animation starts anew each time that the model appears.");

    private static readonly FieldSpec<string> VariantField =
        FieldSpec.Text("variant", "", "The name of one of the file's material variants.");

    private static readonly FieldSpec<Material?> MaterialField =
        new(FieldAddresses.Material, FieldKind.Material, null, "Replaces all of the model's own materials.");

    internal static readonly ElementType Descriptor = ElementType.ForNode(
        "model", "A model from a file.",
            () => new Model(null!), FileField, FitField, UprightField, AnimationField, SpeedField, LoopField,
            FromFoundField, VariantField, MaterialField);

    private readonly List<ModelPart> _parts = [];
    private IModelPlayer? _player;
    private int? _animation;
    private double _time = double.NaN, _appeared, _posedAt = double.NaN;
    private bool _wasDrawn;

    /// <summary>Creates a node for a loaded model.</summary>
    public Model(ModelData data)
        : base(Descriptor) => Data = data;

    /// <summary>The model: a scene file's <c>file</c>.</summary>
    public ModelData Data { get => Read(FileField); set => Write(FileField, value); }

    /// <summary>
    /// The longest side in metres to scale it to, standing centred on z = 0. With 0, the default, it stays where its
    /// file has it and the file's units are metres.
    /// </summary>
    public double Fit { get => Read(FitField); set => Write(FitField, value); }

    /// <summary>
    /// A turn before it is fitted, for a file whose up is not its format's: the axis times the angle in radians.
    /// </summary>
    public Vec3 Upright { get => Read(UprightField); set => Write(UprightField, value); }

    /// <summary>
    /// The name or index of the animation to play, <c>all</c>, or <c>none</c>. Empty, the default, means the first.
    /// </summary>
    public string Animation { get => Read(AnimationField); set => Write(AnimationField, value); }

    /// <summary>The animation's seconds in each of the scene's.</summary>
    public double Speed { get => Read(SpeedField); set => Write(SpeedField, value); }

    /// <summary>Whether the animation repeats, or stays at its end.</summary>
    public bool Loop { get => Read(LoopField); set => Write(LoopField, value); }

    /// <summary>
    /// Whether the animation starts anew each time that the model appears, as when its marker is found.
    /// </summary>
    public bool FromFound { get => Read(FromFoundField); set => Write(FromFoundField, value); }

    /// <summary>The name of one of the file's material variants; empty for its own materials.</summary>
    public string Variant { get => Read(VariantField); set => Write(VariantField, value); }

    /// <summary>Replaces all of the model's own materials, unless it is null.</summary>
    public Material? Material { get => Read(MaterialField); set => Write(MaterialField, value); }

    internal Matrix4x4 NodeFromModel
    {
        get
        {
            Matrix4x4 turn = new Pose(Upright, default).ToMatrix();
            Vector3 center = Vector3.Transform((Data.Low + Data.High) / 2, turn), own = Data.High - Data.Low;
            Vector3 sides =
                (Vector4.Abs(turn.X) * own.X + Vector4.Abs(turn.Y) * own.Y + Vector4.Abs(turn.Z) * own.Z).AsVector3();
            float longest = Math.Max(sides.X, Math.Max(sides.Y, sides.Z));
            return Fit > 0 && longest > 0
                ? turn * Matrix4x4.CreateTranslation(new Vector3(0, 0, sides.Z / 2) - center)
                    * Matrix4x4.CreateScale((float)Fit / longest)
                : turn;
        }
    }

    /// <summary>The parts at the scene's time. They are posed once, however many markers they are drawn on.</summary>
    internal ReadOnlySpan<ModelPart> Parts()
    {
        int animation = _animation ??= FindAnimation() ?? throw new InputException($"{Title}: {FindFault()?.Problem}");
        double seconds = animation == -1 || double.IsNaN(_time) ? 0 : (_time - (FromFound ? _appeared : 0)) * Speed;
        _wasDrawn = true;
        if (seconds != _posedAt)
        {
            _parts.Clear();
            _player ??= Data.CreatePlayer(
                FindVariant() ?? throw new InputException($"{Title}: {FindFault()?.Problem}"));
            _parts.AddRange(_player.Pose(animation, seconds, Loop));
            _posedAt = seconds;
        }

        return CollectionsMarshal.AsSpan(_parts);
    }

    internal override (FieldSpec Spec, string Problem)? FindFault() => FindVariant() is null
        ? (VariantField, $"the model has no variant '{Variant}'. "
            + (Data.Variants.Count > 0 ? Spelling.Advice(Variant, Data.Variants) : "Leave it out."))
        : FindAnimationFault();

    private (FieldSpec, string)? FindAnimationFault() => FindAnimation() is not null ? null : (
        AnimationField,
        $"the model has no animation '{Animation}'. " + Spelling.Advice(Animation,
        [
            .. Data.Animations.Where(name => name.Length > 0), NoAnimation,
            .. Enumerable.Repeat(AllAnimations, Data.Animations.Count > 1 ? 1 : 0),
            .. Enumerable.Range(0, Data.Animations.Count).Select(index => index.ToString(CultureInfo.InvariantCulture)),
        ]));

    /// <inheritdoc/>
    protected override void OnTime(double seconds)
    {
        if (seconds != _time)
            (_appeared, _time, _wasDrawn) = (_wasDrawn && seconds > _time ? _appeared : seconds, seconds, false);
    }

    /// <inheritdoc/>
    protected override void OnChanged(FieldSpec spec)
    {
        if (spec == FileField || spec == VariantField)
            _player = null;
        if (_player is null || spec == AnimationField || spec == LoopField)
            (_animation, _posedAt) = (null, double.NaN);
    }

    private int? FindVariant() => Variant.Length == 0 ? -1
        : Data.Variants.FindIndex(name =>
            name.Equals(Variant, StringComparison.OrdinalIgnoreCase)) is >= 0 and var index
            ? index
            : null;

    /// <summary>
    /// The index, -1 for none, <see cref="IModelPlayer.All"/>, or null if the model has no such animation.
    /// </summary>
    private int? FindAnimation()
    {
        IReadOnlyList<string> names = Data.Animations;
        if (Animation.Length == 0)
            return names.Count > 0 ? 0 : -1;
        for (int i = 0; i < names.Count; i++)
        {
            if (names[i].Equals(Animation, StringComparison.OrdinalIgnoreCase))
                return i;
        }

        return Animation.Equals(NoAnimation, StringComparison.OrdinalIgnoreCase) ? -1
            : Animation.Equals(AllAnimations, StringComparison.OrdinalIgnoreCase) ? IModelPlayer.All
            : int.TryParse(Animation, NumberStyles.None, CultureInfo.InvariantCulture, out int index)
                && index < names.Count ? index
            : null;
    }
}
