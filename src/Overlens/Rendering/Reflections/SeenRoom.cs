using System.Numerics;
using Overlens.Rendering.Software;
using Overlens.Scenes;
using Overlens.Simd;

namespace Overlens.Rendering.Reflections;

/// <summary>A premultiplied panorama in the room's frame, of what the camera has last seen in each direction.</summary>
internal sealed unsafe class SeenRoom : IKernel
{
    private const int Width = 384, Height = Width / 2;

    /// <summary>The sines of the columns' angles, and then their cosines.</summary>
    private readonly float[] _turns = new float[2 * Width];
    private Backdrop _frame = null!;
    private Matrix4x4 _cameraFromRoom;

    public SeenRoom()
    {
        for (int x = 0; x < Width; x++)
            (_turns[x], _turns[Width + x]) = MathF.SinCos(MathF.Tau * ((x + 0.5f) / Width - 0.5f));
    }

    public TextureMap Map { get; } = new(new(Width, Height), Wrap.Repeat, Wrap.Clamp);

    public void Forget() => Array.Clear(Map.Texture.Levels[0].Texels);

    public void Add(Backdrop frame, in Matrix4x4 cameraFromRoom)
    {
        (_frame, _cameraFromRoom) = (frame, cameraFromRoom);
        Dispatch.Run(this);
        Map.Texture.Changed();
    }

    [MethodImpl(Kernel)]
    public void Run<TWidth>()
        where TWidth : unmanaged
    {
        TextureLevel level = Map.Texture.Levels[0];
        float reach = 0.5f / _frame.Lens.Scale, least = (1 - 2 * reach * reach) / (1 + 2 * reach * reach);
        fixed (float* turns = _turns)
        fixed (uint* texels = level.Texels)
        {
            for (int y = 0; y < Height; y++)
            {
                (float down, float around) = MathF.SinCos(MathF.PI * ((y + 0.5f) / Height - 0.5f));
                for (int x = 0; x < Width; x += Wide<float, TWidth>.Count)
                {
                    Vector3Wide<TWidth> direction = new Vector3Wide<TWidth>(
                        Wide<float, TWidth>.Load(turns + x) * around, down,
                        Wide<float, TWidth>.Load(turns + Width + x) * around).Turned(_cameraFromRoom);
                    if ((direction.Z > least).MaskBits() == 0)
                        continue;
                    _frame.Look(direction, MathF.Tau / Width, direction.Z > least, out Texel<TWidth> seen);
                    int* at = (int*)texels + y * level.Stride + x;
                    Wide<int, TWidth> old = Wide<int, TWidth>.Load(at), packed = default;
                    for (int i = 3; i >= 0; i--)
                    {
                        Wide<float, TWidth> own =
                            i == 3 ? seen.Opacity : i == 2 ? seen.Color.Z : i == 1 ? seen.Color.Y : seen.Color.X;

                        // The rim, which fades, must not grow opaque by being seen again and again.
                        Wide<float, TWidth> before =
                            old.Byte(i).ToFloats(), known = old.Byte(3).ToFloats() * (1 / 255f);
                        Wide<float, TWidth> kept = (1 - seen.Opacity / known.Max(1e-3f)).Max(0);
                        packed = (packed << 8) | before.MulAdd(kept, own.MulAdd(255, 0.5f)).Truncate().Clamp(0, 255);
                    }

                    packed.Store(at);
                }
            }
        }
    }
}
