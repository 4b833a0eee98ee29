using System.Numerics;
using Overlens.Imaging;
using Overlens.OpenGL.Objects;
using Overlens.Rendering.Matching;
using Overlens.Scenes;

namespace Overlens.OpenGL.Passes;

/// <summary>Blurs the overlay as the camera does, and readies <c>overlay.glsl</c> to add its grain.</summary>
internal sealed class LookPass(GlDriver gl) : IDisposable
{
    private readonly VertexArray _screen = VertexArray.Screen(gl);
    private readonly Cache<Texture, TextureCopy> _noises = new(texture => new(gl, texture, Grain.Side));

    /// <summary>Two for the passes over all that is drawn, and two for those over its exact part.</summary>
    private readonly GlTexture?[] _targets = new GlTexture?[4];
    private ShaderProgram? _program;
    private Look _look = null!;
    private GlTexture _sharp = null!;
    private GlTexture? _exact;

    /// <summary>Returns the blurred overlay. The box must hold all that the blur reaches.</summary>
    public GlTexture Run(Look look, GlTexture all, GlTexture? exact, PixelBox box)
    {
        (_look, _sharp) = (look, all);
        _exact = exact is null ? null : Blur(exact, 2, box);
        return Blur(all, 0, box);
    }

    public void Bind(ShaderProgram program)
    {
        program.Set("sharp", 5, _sharp);
        program.Set("exact", 6, _exact ?? _sharp);
        program.Set("noise", 7, _noises[_look.Noise.Texture].Current());
        program.Set("mixed", _exact is null ? 0 : 1);
        program.Set("grain", _look.Grain * new Vector4(1, 1, 255f / Grain.Deviation, 255f / Grain.Deviation));
        program.Set("noiseStart", _look.NoiseStart.X, _look.NoiseStart.Y);
    }

    public void Dispose()
    {
        foreach (IDisposable? part in (IDisposable?[])[_screen, _noises, _program, .. _targets])
            part?.Dispose();
    }

    private GlTexture Blur(GlTexture source, int firstTarget, PixelBox box)
    {
        Span<Vector4> taps = stackalloc Vector4[Look.MostTaps];
        for (int pass = 0; pass < _look.Passes; pass++)
        {
            ReadOnlySpan<Tap> own = _look.Pass(pass);
            for (int i = 0; i < own.Length; i++)
                taps[i] = new(own[i].X, own[i].Y, own[i].Weight / 256f, 0);
            GlTexture target = GlTexture.Reserve(
                gl, ref _targets[firstTarget + pass % 2], TexelFormat.Bytes(4), _sharp.Width, _sharp.Height);
            target.Attach();
            (_program ??= new(gl, "screen.vertex", ["blur.fragment"], $"MOST_TAPS {Look.MostTaps}")).Use();
            _program.Set("source", 1, source);
            _program.Set("taps", taps[..own.Length]);
            _program.Set("tapCount", own.Length);
            _program.Set("firstPixel", box.Left, box.Top);
            _program.Set("lastPixel", box.Right - 1, box.Bottom - 1);
            gl.Viewport(box.Left, box.Top, (uint)box.Width, (uint)box.Height);
            _screen.Draw();
            source = target;
        }

        return source;
    }
}
