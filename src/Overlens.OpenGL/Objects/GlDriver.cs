using Silk.NET.Core.Contexts;

namespace Overlens.OpenGL.Objects;

/// <summary>
/// The functions of the current context, and what differs between OpenGL ES 3.0 and desktop OpenGL 3.3. All other code
/// keeps to what both have.
/// </summary>
internal sealed unsafe class GlDriver : GL
{
    /// <summary>There is a flag for each kind of error, and a lost context never runs out of them.</summary>
    private const int MostErrorFlags = 8;

    /// <summary>Null where the context is not told of resets.</summary>
    private readonly delegate* unmanaged<GLEnum> _resetStatus;

    /// <exception cref="InputException">No context is current, or it is too old.</exception>
    public GlDriver(Func<string, nint> getProcAddress)
        : base(new LamdaNativeContext(getProcAddress))
    {
        Version version = getProcAddress("glGetIntegerv") == 0
            ? new(0, 0)
            : new(Number(GLEnum.MajorVersion), Number(GLEnum.MinorVersion));
        IsEs = version.Major > 0
            && GetStringS(GLEnum.Version)?.StartsWith("OpenGL ES", StringComparison.Ordinal) == true;
        if (version < new Version(3, IsEs ? 0 : 3))
            throw new InputException(
                "The gl renderer needs a context of OpenGL ES 3.0 or OpenGL 3.3 that is current on this thread.");

        int* viewport = stackalloc int[2];
        GetInteger(GLEnum.MaxViewportDims, viewport);
        MaxSide = Math.Min(
            Math.Min(Number(GLEnum.MaxTextureSize), Number(GLEnum.MaxRenderbufferSize)),
            Math.Min(viewport[0], viewport[1]));

        // An address alone proves nothing: some loaders give one for any name.
        string?[] extensions =
            [.. Enumerable.Range(0, Number(GLEnum.NumExtensions)).Select(i => GetStringS(GLEnum.Extensions, (uint)i))];
        string maker = IsEs ? "EXT" : "ARB";
        string? suffix = version >= (IsEs ? new(3, 2) : new Version(4, 5))
            || (!IsEs && extensions.Contains("GL_KHR_robustness")) ? ""
            : extensions.Contains($"GL_{maker}_robustness") ? maker : null;
        if (suffix is not null)
            _resetStatus = (delegate* unmanaged<GLEnum>)getProcAddress($"glGetGraphicsResetStatus{suffix}");
    }

    public bool IsEs { get; }

    /// <summary>The longest side of a picture that can be both read and drawn on.</summary>
    public int MaxSide { get; }

    /// <summary>What every shader starts with.</summary>
    public string ShaderHead => IsEs
        ? "#version 300 es\nprecision highp float;\nprecision highp int;\nprecision highp sampler2D;\n"
        : "#version 330 core\n";

    /// <summary>Forgets the errors of the context's other users.</summary>
    public void ClearErrors()
    {
        for (int i = 0; i < MostErrorFlags; i++)
        {
            if (GetError() == GLEnum.NoError)
                return;
        }
    }

    public void ThrowIfFailed()
    {
        GLEnum error = GetError();
        if (error == GLEnum.ContextLost || (_resetStatus is not null && _resetStatus() != GLEnum.NoError))
            throw new IOException("The GPU's driver was reset. Try again, or use the cpu renderer.");
        if (error == GLEnum.OutOfMemory)
            throw new InputException(
                "The GPU ran out of memory. Use smaller models and textures, or the cpu renderer.");
        if (error != GLEnum.NoError)
            throw new InvalidOperationException($"OpenGL reports {error}.");
    }

    /// <exception cref="InputException">A picture of this size is too large.</exception>
    public void RequireRoom(int width, int height)
    {
        if (Math.Max(width, height) > MaxSide)
            throw new InputException(
                $"This GPU takes pictures of up to {MaxSide} pixels a side, not {width}×{height}. "
                + "Use the cpu renderer.");
    }

    /// <summary>The form with floats is the only one in ES, and came to the desktop with 4.1.</summary>
    public void ResetDepthRange()
    {
        if (IsEs)
            DepthRange(0f, 1f);
        else
            DepthRange(0d, 1d);
    }

    /// <summary>Lets a phone's GPU never write the samples to memory. The desktop has this from 4.3 only.</summary>
    public void DiscardReadFramebuffer()
    {
        if (IsEs)
            InvalidateFramebuffer(
                GLEnum.ReadFramebuffer, (ReadOnlySpan<GLEnum>)[GLEnum.ColorAttachment0, GLEnum.DepthAttachment]);
    }

    /// <summary>0 where no context answers.</summary>
    private int Number(GLEnum name)
    {
        int value = 0;
        GetInteger(name, &value);
        return value;
    }
}
