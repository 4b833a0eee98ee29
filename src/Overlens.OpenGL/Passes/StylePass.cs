using Overlens.Imaging;
using Overlens.OpenGL.Objects;
using Overlens.Rendering;

namespace Overlens.OpenGL.Passes;

/// <summary>Makes the whole picture of a frame whose style has filters: video, filters, objects, filters.</summary>
internal sealed class StylePass : IDisposable
{
    private readonly GlDriver _gl;
    private readonly FilterShaders _shaders;
    private readonly StyleChains<FilterPasses> _chains;
    private readonly Dictionary<PixelFormat, ShaderProgram> _unpacking = [];
    private GlTexture? _plain;

    public StylePass(GlDriver gl)
    {
        (_gl, _shaders) = (gl, new(gl));
        _chains = new((passes, width, height, paper) => new(_shaders, passes, width, height, paper));
    }

    /// <summary>Readies the filters for a frame, and tells whether there are any.</summary>
    public bool Prepare(DrawList draws, Frame frame)
    {
        _chains.Prepare(draws.Style, frame.Width, frame.Height);
        return (_chains.Before ?? _chains.After) is not null;
    }

    /// <summary>The picture, from the planes that a transfer holds and the drawn objects, if there are any.</summary>
    public GlTexture Run(DrawList draws, Frame frame, Transfer transfer, GlTexture? overlay)
    {
        if (_plain is null || (_plain.Width, _plain.Height) != (frame.Width, frame.Height))
        {
            _plain?.Dispose();
            _plain = _shaders.Picture(frame.Width, frame.Height);
        }

        if (!_unpacking.TryGetValue(frame.Format, out ShaderProgram? program))
            program = _unpacking[frame.Format] =
                new(_gl, "screen.vertex", ["video", "unpack.fragment"], VideoShaders.Macros(frame.Format));
        program.Use();
        program.Set(
            "rgbFromFrame",
            VideoShaders.Matrix(frame.Format.IsYuv
                ? ColorTransform.FromRgb(frame.Format, frame.Encoding).Inverse()
                : ColorTransform.Identity));
        VideoShaders.Bind(program, frame.Format, transfer);
        _shaders.Fill(_plain);

        GlTexture picture = _chains.Before?.Run(_plain, draws.FollowsLast) ?? _plain;
        if (picture != _plain && (overlay is not null || _chains.After is not null))
            picture = _shaders.Run("cover", [new(overlay is null ? 0 : 1)], picture, overlay, _plain);
        else if (overlay is not null)
            picture = _shaders.Run("cover", [new(1)], picture, overlay, _chains.After!.Spare());
        return _chains.After?.Run(picture, draws.FollowsLast) ?? picture;
    }

    public void Dispose()
    {
        foreach (IDisposable? part in (IDisposable?[])[_chains, _shaders, _plain, .. _unpacking.Values])
            part?.Dispose();
    }
}
