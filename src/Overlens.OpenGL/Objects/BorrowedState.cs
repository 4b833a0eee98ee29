using System.Runtime.CompilerServices;

namespace Overlens.OpenGL.Objects;

/// <summary>
/// Puts a context that may be someone else's into OpenGL's initial state, and on disposal gives back what
/// <see cref="GlRenderer"/> promises. In between, each pass disables again what it enables.
/// </summary>
internal readonly ref struct BorrowedState
{
    public const int TextureUnits = 11;

    private static readonly GLEnum[] EsSwitches =
    [
        GLEnum.Blend, GLEnum.CullFace, GLEnum.DepthTest, GLEnum.Dither, GLEnum.PolygonOffsetFill,
        GLEnum.RasterizerDiscard,
        GLEnum.SampleAlphaToCoverage, GLEnum.SampleCoverage, GLEnum.ScissorTest, GLEnum.StencilTest,
    ];

    private static readonly GLEnum[] DesktopSwitches =
    [
        .. EsSwitches, GLEnum.Multisample, GLEnum.ColorLogicOp, GLEnum.DepthClamp, GLEnum.PolygonSmooth,
        GLEnum.PrimitiveRestart, GLEnum.SampleAlphaToOne, GLEnum.SampleMask,
        .. Enumerable.Range(0, 8).Select(plane => GLEnum.ClipDistance0 + plane),
    ];

    private readonly GlDriver _gl;
    private readonly int _enabled;
    private readonly uint _drawn, _read, _program, _vertexArray, _arrayBuffer;
    private readonly InlineArray4<int> _viewport;

    /// <summary>The textures and samplers of the two units after those, which are the caller's to keep.</summary>
    private readonly InlineArray4<uint> _kept;

    public BorrowedState(GlDriver gl)
    {
        _gl = gl;
        gl.ClearErrors();
        (_drawn, _read) = (Bound(GLEnum.DrawFramebufferBinding), Bound(GLEnum.ReadFramebufferBinding));
        (_program, _vertexArray, _arrayBuffer) =
            (Bound(GLEnum.CurrentProgram), Bound(GLEnum.VertexArrayBinding), Bound(GLEnum.ArrayBufferBinding));
        gl.GetInteger(GLEnum.Viewport, out _viewport[0]);
        for (int i = 0; i < Switches.Length; i++)
        {
            _enabled |= gl.IsEnabled(Switches[i]) ? 1 << i : 0;
            gl.Switch(Switches[i], Switches[i] == GLEnum.Multisample);
        }

        for (int i = 0; i < 2; i++)
        {
            gl.ActiveTexture(GLEnum.Texture0 + TextureUnits + i);
            (_kept[2 * i], _kept[2 * i + 1]) = (Bound(GLEnum.TextureBinding2D), Bound(GLEnum.SamplerBinding));
        }

        Reset();
    }

    private GLEnum[] Switches => _gl.IsEs ? EsSwitches : DesktopSwitches;

    public void Dispose()
    {
        Reset();
        for (int i = 0; i < Switches.Length; i++)
            _gl.Switch(Switches[i], (_enabled >> i & 1) != 0);
        _gl.BindFramebuffer(GLEnum.DrawFramebuffer, _drawn);
        _gl.BindFramebuffer(GLEnum.ReadFramebuffer, _read);
        _gl.Viewport(_viewport[0], _viewport[1], (uint)_viewport[2], (uint)_viewport[3]);
        _gl.UseProgram(_program);
        _gl.BindVertexArray(_vertexArray);
        _gl.BindBuffer(GLEnum.ArrayBuffer, _arrayBuffer);
    }

    private uint Bound(GLEnum binding) => (uint)_gl.GetInteger(binding);

    private void Reset()
    {
        for (int unit = TextureUnits + 1; unit >= 0; unit--)
        {
            int kept = 2 * (unit - TextureUnits);
            _gl.ActiveTexture(GLEnum.Texture0 + unit);
            _gl.BindTexture(GLEnum.Texture2D, kept < 0 ? 0 : _kept[kept]);
            _gl.BindSampler((uint)unit, kept < 0 ? 0 : _kept[kept + 1]);
        }

        _gl.BindRenderbuffer(GLEnum.Renderbuffer, 0);
        _gl.BindBuffer(GLEnum.PixelPackBuffer, 0);
        _gl.BindBuffer(GLEnum.PixelUnpackBuffer, 0);
        _gl.PixelStore(GLEnum.PackAlignment, 4);
        _gl.PixelStore(GLEnum.UnpackAlignment, 4);
        foreach (GLEnum count in (ReadOnlySpan<GLEnum>)[
            GLEnum.PackRowLength, GLEnum.PackSkipRows, GLEnum.PackSkipPixels, GLEnum.UnpackRowLength,
            GLEnum.UnpackSkipRows, GLEnum.UnpackSkipPixels])
        {
            _gl.PixelStore(count, 0);
        }

        _gl.BlendEquation(GLEnum.FuncAdd);
        _gl.BlendFunc(GLEnum.One, GLEnum.Zero);
        _gl.DepthFunc(GLEnum.Less);
        _gl.DepthMask(true);
        _gl.ResetDepthRange();
        _gl.ColorMask(true, true, true, true);
        _gl.CullFace(GLEnum.Back);
        _gl.FrontFace(GLEnum.Ccw);
        _gl.PolygonOffset(0, 0);
    }
}
