using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Scenes;

namespace Overlens.Rendering;

/// <summary>
/// Brings a depth picture to its frame's size, with the frame's edges. Near a step or a hole a distance is in doubt,
/// and each pixel there takes that of the surer one which it can reach across the least change of colour.
/// </summary>
internal sealed class DepthEdges
{
    /// <summary>A larger frame is worked on at a half, a third or less of its size.</summary>
    private const int LongestSide = 2048;

    /// <summary>The share by which neighbours' distances differ at a step.</summary>
    private const float Step = 0.05f;

    /// <summary>
    /// How far from a step the doubt reaches: a share of the width, and at least so many depth pixels.
    /// </summary>
    private const float DoubtShare = 0.009f, LeastDoubt = 2.2f;

    /// <summary>
    /// Costs, in levels of colour: of keeping a distance right at a step, of keeping the guess in a hole, and of going
    /// as far as the doubt reaches.
    /// </summary>
    private const float AtStep = 70, InHole = 55, Way = 12;

    /// <summary>Times the doubt's reach: nothing is guessed deeper inside a hole.</summary>
    private const float HoleReach = 8;

    /// <summary>Changes of colour that are much smaller than this are noise, and count little.</summary>
    private const float Grain = 24;

    private float[] _clearance = [], _behind = [], _costs = [];
    private int[] _colors = [];
    private ushort[] _nearness = [], _spare = [];
    private Frame? _rgb;
    private RealDepth? _real;
    private int _width, _height;

    /// <exception cref="InputException">The two have different shapes.</exception>
    public RealDepth Fit(DepthFrame depth, Frame frame, Lens lens)
    {
        if (Math.Abs((double)depth.Width * frame.Height / frame.Width - depth.Height) > 1 + 0.005 * depth.Height)
        {
            throw new InputException(
                $"The depth picture{(depth.File is { } file ? $" '{file}'" : "")} is {depth.Width}×{depth.Height}, "
                    + "which "
                + $"is not the shape of the video's {frame.Width}×{frame.Height}. Register it to the video first.");
        }

        int skip = (Math.Max(frame.Width, frame.Height) + LongestSide - 1) / LongestSide;
        (_width, _height) = (Math.Max(frame.Width / skip, 2), Math.Max(frame.Height / skip, 2));
        if (_real?.Lens.Lens != lens)
        {
            _real = new(new(new(_width, _height, reduced: false), Wrap.Clamp, Wrap.Clamp), new(lens));
            (_costs, _colors) = (new float[_width * _height], new int[_width * _height]);
            (_nearness, _spare) = (new ushort[_costs.Length], new ushort[_costs.Length]);
        }

        frame.CopyTo(Frame.Reuse(ref _rgb, frame.Width, frame.Height, PixelFormat.Rgba));
        float doubt = Math.Max(DoubtShare * depth.Width, LeastDoubt);
        MeasureClearance(depth);
        GuessHoles(depth, (int)(HoleReach * doubt));
        Seed(depth, doubt);
        for (int pass = 0; pass < 4; pass++)
            Spread(pass, Way * depth.Width / (doubt * _width));
        TakeMedians(_nearness, _spare, 1);
        TakeMedians(_spare, _nearness, _width);

        TextureLevel level = _real.Map.Texture.Levels[0];
        for (int y = 0; y < _height; y++)
        {
            Span<uint> row = level.Row(y);
            for (int x = 0; x < row.Length; x++)
                row[x] = _nearness[y * _width + x] | 0xFF000000;
        }

        _real.Map.Texture.Touch();
        return _real;
    }

    private static float Known(float metres) => metres > 0 && metres < float.MaxValue ? metres : 0;

    /// <summary>For each depth pixel, how many there are to the next step or rim of a hole.</summary>
    [MethodImpl(Kernel)]
    private void MeasureClearance(DepthFrame depth)
    {
        (int width, int count) = (depth.Width, depth.Metres.Length);
        ReadOnlySpan<float> metres = depth.Metres;
        if (_clearance.Length != count)
            (_clearance, _behind) = (new float[count], new float[count]);
        Span<float> clear = _clearance;
        clear.Fill(1000);
        for (int i = 0; i < count; i++)
        {
            for (int k = 0, other = i % width < width - 1 ? i + 1 : i; k < 2 && other < count; k++, other = i + width)
            {
                (float a, float b) = (Known(metres[i]), Known(metres[other]));
                if (Math.Abs(a - b) > Step * Math.Min(a, b))
                    (clear[i], clear[other]) = (0, 0);
            }
        }

        for (int pass = 0, way = 1; pass < 2; pass++, way = -1)
        {
            for (int i = way > 0 ? width + 1 : count - width - 2; i >= 0 && i < count; i += way)
            {
                float straight = float.MinNative(clear[i - way], clear[i - way * width]) + 1;
                float slanted = float.MinNative(clear[i - way * (width + 1)], clear[i - way * (width - 1)]) + 1.4f;
                clear[i] = float.MinNative(clear[i], float.MinNative(straight, slanted));
            }
        }
    }

    /// <summary>
    /// Most holes are what a near thing hides from the depth camera, so each gets the farthest of the distances around
    /// it. It stays unknown if it reaches far in three directions.
    /// </summary>
    [MethodImpl(Kernel)]
    private void GuessHoles(DepthFrame depth, int reach)
    {
        ReadOnlySpan<float> metres = depth.Metres;
        (int width, int height) = (depth.Width, depth.Height);
        for (int i = 0; i < metres.Length; i++)
        {
            (float farthest, int open) = (0, 0);
            for (int way = 0; way < 4 && Known(metres[i]) == 0 && _clearance[i] < reach; way++)
            {
                (int step, int room) = way switch
                {
                    0 => (1, width - 1 - i % width),
                    1 => (-1, i % width),
                    2 => (width, height - 1 - i / width),
                    _ => (-width, i / width),
                };
                int k = 1;
                while (k <= Math.Min(room, reach) && Known(metres[i + k * step]) == 0)
                    k++;

                // The first that is known may still be part of the near thing's rim.
                if (k > Math.Min(room, reach))
                    open += k > room ? 0 : 1;
                else
                    farthest = Math.Max(
                        farthest, Math.Max(metres[i + k * step], Known(metres[i + Math.Min(k + 2, room) * step])));
            }

            _behind[i] = open < 3 ? farthest : 0;
        }
    }

    [MethodImpl(Kernel)]
    private void Seed(DepthFrame depth, float doubt)
    {
        ReadOnlySpan<float> metres = depth.Metres;
        (float across, float down, int width) =
            ((float)depth.Width / _width, (float)depth.Height / _height, depth.Width);
        for (int y = 0; y < _height; y++)
        {
            ReadOnlySpan<int> colors =
                System.Runtime.InteropServices.MemoryMarshal.Cast<byte,
                    int>(_rgb!.Row((2 * y + 1) * _rgb.Height / (2 * _height)));
            float v = Math.Clamp((y + 0.5f) * down - 0.5f, 0, depth.Height - 1.001f),
                columns = (float)colors.Length / _width;
            for (int x = 0, i = y * _width; x < _width; x++, i++)
            {
                float u = float.ClampNative((x + 0.5f) * across - 0.5f, 0, width - 1.001f);
                int first = (int)v * width + (int)u, nearest = (int)(v + 0.5f) * width + (int)(u + 0.5f);
                (float clear, float z) = (_clearance[nearest], Known(metres[nearest]));
                if (clear >= 1.4f && z > 0)
                {
                    z = float.Lerp(
                        float.Lerp(metres[first], metres[first + 1], u - (int)u),
                        float.Lerp(metres[first + width], metres[first + width + 1], u - (int)u), v - (int)v);
                }

                float unsure = float.MaxNative(1 - clear / doubt, 0);
                (z, _costs[i]) = z > 0 ? (z, AtStep * float.MinNative(2.5f * unsure, 1))
                    : (_behind[nearest], clear < HoleReach * doubt ? InHole : 0);
                _nearness[i] = (ushort)(z > 0 ? 65535 / (1 + z) + 0.5f : 0);
                _colors[i] = colors[(int)((x + 0.5f) * columns)];
            }
        }
    }

    /// <summary>
    /// One sweep from a corner, in which each pixel in doubt looks at the neighbours that came before it.
    /// </summary>
    [MethodImpl(Kernel)]
    private void Spread(int pass, float perPixel)
    {
        (int right, int down) = (pass is 0 or 3 ? 1 : -1, pass % 2 == 0 ? 1 : -1);
        for (int y = down > 0 ? 0 : _height - 1; y >= 0 && y < _height; y += down)
        {
            for (int x = right > 0 ? 0 : _width - 1, i = y * _width + x; x >= 0 && x < _width; x += right, i += right)
            {
                for (int k = 0; k < 4 && _costs[i] > 0; k++)
                {
                    (int column, int row) = k == 3 ? (x - right, y) : (x + k - 1, y - down);
                    if ((uint)column >= (uint)_width || (uint)row >= (uint)_height)
                        continue;
                    (int other, int a) = (row * _width + column, _colors[i]);
                    int b = _colors[other], change = Math.Abs((a & 0xFF) - (b & 0xFF))
                        + Math.Abs((a >> 8 & 0xFF) - (b >> 8 & 0xFF)) + Math.Abs((a >> 16 & 0xFF) - (b >> 16 & 0xFF));
                    float cost = _costs[other] + (k % 2 == 0 ? 1.4f : 1) * perPixel
                        + change * change * change / (change * change + Grain * Grain);
                    if (cost < _costs[i])
                        (_costs[i], _nearness[i]) = (cost, _nearness[other]);
                }
            }
        }
    }

    /// <summary>The median of five in a line, which takes the fraying off an edge.</summary>
    [MethodImpl(Kernel)]
    private static void TakeMedians(ushort[] from, ushort[] to, int step)
    {
        from.CopyTo(to, 0);
        for (int i = 2 * step; i < from.Length - 2 * step; i++)
        {
            (int a, int b, int c, int d) = (from[i - 2 * step], from[i - step], from[i + step], from[i + 2 * step]);
            (int low, int high) = (Math.Max(Math.Min(a, b), Math.Min(c, d)), Math.Min(Math.Max(a, b), Math.Max(c, d)));
            to[i] = (ushort)Math.Max(Math.Min(low, high), Math.Min(Math.Max(low, high), from[i]));
        }
    }
}
