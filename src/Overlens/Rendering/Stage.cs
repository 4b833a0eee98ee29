using System.Numerics;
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
            Add(new(new(Vector3.Normalize(Up * (1 + _pull.Length() / 2) + Shoulder + _pull), 0), _key));
    }
}
