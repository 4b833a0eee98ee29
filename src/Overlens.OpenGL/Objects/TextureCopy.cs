using Overlens.Scenes;

namespace Overlens.OpenGL.Objects;

/// <summary>
/// A texture and its reductions on the GPU, which follow it when it changes. Levels too large for it are left out.
/// </summary>
internal sealed unsafe class TextureCopy : IDisposable
{
    private readonly Texture _source;
    private readonly TextureLevel[] _levels;
    private readonly GlTexture _copy;
    private int? _version;

    public TextureCopy(GlDriver gl, Texture source, int maxSide)
    {
        _source = source;
        _levels = [.. source.Levels.Where(level => Math.Max(level.Width, level.Height) <= maxSide)];
        _copy = new(gl, TexelFormat.Bytes(4), _levels[0].Width, _levels[0].Height, _levels.Length);
    }

    public GlTexture Current()
    {
        for (int i = 0; i < _levels.Length && _version != _source.Version; i++)
        {
            fixed (uint* texels = _levels[i].Texels)
                _copy.Upload(
                    new(0, 0, _levels[i].Width, _levels[i].Height), texels, _levels[i].Stride * sizeof(uint), i);
        }

        _version = _source.Version;
        return _copy;
    }

    public void Dispose() => _copy.Dispose();
}
