namespace Overlens.Scenes;

/// <summary>What a field's value means, and so how it is written and what it can be connected to.</summary>
internal enum FieldKind
{
    Flag,
    Whole,
    Number,
    Length,
    Text,
    Choice,
    Color,

    /// <summary>Three lengths.</summary>
    Vector,

    /// <summary>Three lengths above zero.</summary>
    Size3,

    /// <summary>Two lengths above zero.</summary>
    Size2,

    /// <summary>Three numbers above zero.</summary>
    Factors,

    /// <summary>Two shares of a picture's sides.</summary>
    Place,
    Rotation,
    Pose,
    Keys,
    Markers,
    Model,
    Picture,
    Material,
}
