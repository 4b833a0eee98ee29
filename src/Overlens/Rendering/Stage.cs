using System.Numerics;
using Overlens.Rendering.Matching;
using Overlens.Rendering.Shadows;
using Overlens.Scenes;

namespace Overlens.Rendering;

/// <summary>What the things on one marker, or those on none, have in common: their ground and their light.</summary>
internal sealed class Stage
{
    /// <summary>Further lights are ignored.</summary>
    public const int MaxLights = 8;

    private const float KeyPower = 0.72f, SkyPower = 0.46f, GroundPower = 0.2f;

    /// <summary>
    /// Without lights of the user's, one shines from above the ground and over the viewer's left shoulder.
    /// </summary>
    private static readonly Vector3 Shoulder = new(-0.7f, -0.25f, -0.45f);

    private readonly Light[] _lights = new Light[MaxLights];
    private int _lightCount;
    private Vector3 _key, _pull;

    /// <summary>The frame whose plane z = 0 takes the shadows, or null for the things that are on no marker.</summary>
    public Matrix4x4? CameraFromGround { get; private set; }

    public Matrix4x4 GroundFromCamera { get; private set; }

    /// <summary>Its marker, if that is known, and what is kept of it.</summary>
    public Sight? Sight { get; set; }

    public KnownPlace? Place { get; set; }

    public Tone Tone { get; set; }

    /// <summary>The shade of its first light; null if there is none.</summary>
    public ShadowMap? Shade { get; set; }

    /// <summary>The direction to the default light, if the room has settled that.</summary>
    public Vector3? Lamp { get; set; }

    /// <summary>Where the default light would be for this view alone.</summary>
    public Vector3 LampOfView => Vector3.Normalize(Up * (1 + _pull.Length() / 2) + Shoulder + _pull);

    /// <summary>How dark the shadows are, from 0 to 1.</summary>
    public float Shadow { get; private set; }

    /// <summary>The way up, in the camera's frame.</summary>
    public Vector3 Up { get; private set; }

    /// <summary>The linear ambient light from above.</summary>
    public Vector3 Sky { get; set; }

    /// <summary>The linear ambient light from below.</summary>
    public Vector3 Ground { get; set; }

    public ReadOnlySpan<Light> Lights => _lights.AsSpan(0, _lightCount);

    public void Reset(Matrix4x4? cameraFromGround, float shadow)
    {
        (CameraFromGround, Shadow, _lightCount) = (cameraFromGround, shadow, 0);
        (Sight, Place, Tone, Shade, Lamp) = (null, null, Tone.Plain, null, null);
        Matrix4x4.Invert(cameraFromGround ?? Matrix4x4.Identity, out Matrix4x4 inverse);
        GroundFromCamera = inverse;
        Up = cameraFromGround is { } ground ? Vector3.Normalize(ground.Z.AsVector3()) : -Vector3.UnitY;
        FollowRoom(Vector3.One, Vector3.One, default);
    }

    /// <summary>Multiplies the light from above and from below, and draws the default light towards a side.</summary>
    public void FollowRoom(Vector3 sky, Vector3 ground, Vector3 pull)
    {
        (Sky, Ground, _key, _pull) = (sky * SkyPower, ground * GroundPower, sky * KeyPower, pull);
    }

    public void Add(in Light light)
    {
        if (_lightCount < MaxLights)
            _lights[_lightCount++] = light;
    }

    public void AddDefaultLightIfDark()
    {
        if (_lightCount == 0)
            Add(new(new(Lamp ?? LampOfView, 0), _key));
    }
}
