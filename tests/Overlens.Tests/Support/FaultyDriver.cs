using System.Runtime.InteropServices;
using Overlens.Desktop;
using GLEnum = Silk.NET.OpenGL.GLEnum;

namespace Overlens.Tests.Support;

public enum GpuFault
{
    None,
    RefusesShaders,
    LacksAFunction,
    HasNoMemory,
    SmallLimit,
    IgnoresDepth,
    IgnoresBlending,
    ShiftsTextures,
    DrawsNothing,
    Hangs,
    SpoilsTheBuffer,

    /// <summary>What is read back is rubbish, and only the reset status tells.</summary>
    IsReset,
}

/// <summary>A context's real functions, with a fault that can be switched on at any time.</summary>
internal sealed unsafe class FaultyDriver(GlContext context)
{
    public const int SmallSide = 256;

    private readonly List<Delegate> _alive = [];

    private delegate GLEnum Ask();

    private delegate void Enable(GLEnum capability);

    private delegate void GetInteger(GLEnum name, int* value);

    private delegate void GetProgram(uint program, GLEnum name, int* value);

    private delegate void Draw(GLEnum mode, int count, GLEnum type, void* indices);

    private delegate void Upload(
        GLEnum target, int level, int x, int y, int w, int h, int format, int type, byte* from);

    private delegate GLEnum Wait(nint fence, uint flags, ulong time);

    private delegate byte* Map(GLEnum target, nint offset, nint length, uint access);

    private delegate byte Unmap(GLEnum target);

    public GpuFault Fault { get; set; }

    /// <summary>Every function that was asked for.</summary>
    public HashSet<string> Asked { get; } = [];

    public nint GetProcAddress(string name)
    {
        Asked.Add(name);
        return name switch
        {
            "glGenSamplers" when Fault == GpuFault.LacksAFunction => 0,
            "glGetError" => Wrap<Ask>(real => () => Fault == GpuFault.HasNoMemory ? GLEnum.OutOfMemory : real()),
            "glGetGraphicsResetStatus" or "glGetGraphicsResetStatusARB" or "glGetGraphicsResetStatusEXT" =>
                Wrap<Ask>(real => () => Fault == GpuFault.IsReset ? GLEnum.UnknownContextReset : real()),
            "glEnable" => Wrap<Enable>(real => capability =>
            {
                if ((Fault, capability)
                    is not ((GpuFault.IgnoresDepth, GLEnum.DepthTest) or (GpuFault.IgnoresBlending, GLEnum.Blend)))
                    real(capability);
            }),
            "glGetIntegerv" => Wrap<GetInteger>(real => (asked, value) =>
            {
                real(asked, value);
                if (Fault == GpuFault.SmallLimit && asked == GLEnum.MaxTextureSize)
                    *value = SmallSide;
            }),
            "glGetProgramiv" => Wrap<GetProgram>(real => (program, asked, value) =>
            {
                real(program, asked, value);
                if (Fault == GpuFault.RefusesShaders && asked == GLEnum.LinkStatus)
                    *value = 0;
            }),
            "glDrawElements" => Wrap<Draw>(real => (mode, count, type, indices) =>
                real(mode, Fault == GpuFault.DrawsNothing ? 0 : count, type, indices)),
            "glTexSubImage2D" => Wrap<Upload>(real => (target, level, x, y, w, h, format, type, from) =>
            {
                int shift = Fault == GpuFault.ShiftsTextures ? 1 : 0;
                real(target, level, x, y + shift, w, h - shift, format, type, from);
            }),
            "glClientWaitSync" => Wrap<Wait>(real => (fence, flags, time) =>
                Fault == GpuFault.Hangs ? GLEnum.TimeoutExpired : real(fence, flags, time)),
            "glMapBufferRange" => Wrap<Map>(real => (target, offset, length, access) =>
            {
                bool spoils = Fault is GpuFault.SpoilsTheBuffer or GpuFault.IsReset;
                byte* mapped = real(target, offset, length, spoils ? access | (uint)GLEnum.MapWriteBit : access);
                if (spoils)
                    new Span<byte>(mapped, (int)length).Fill(0x55);
                return mapped;
            }),
            "glUnmapBuffer" => Wrap<Unmap>(real => target =>
                (byte)(real(target) != 0 && Fault != GpuFault.SpoilsTheBuffer ? 1 : 0)),
            _ => context.GetProcAddress(name),
        };

        nint Wrap<T>(Func<T, T> change)
            where T : Delegate
        {
            T changed = change(Marshal.GetDelegateForFunctionPointer<T>(context.GetProcAddress(name)));
            _alive.Add(changed);
            return Marshal.GetFunctionPointerForDelegate(changed);
        }
    }
}
