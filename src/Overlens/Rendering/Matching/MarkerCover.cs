using System.Numerics;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Scenes;

namespace Overlens.Rendering.Matching;

/// <summary>
/// A rectangle that paints one print and its margin out. Its colours are spread inwards from a ring around it, and
/// its detail is mirrored in from there. What differs from most of the ring, such as another marker, is left out.
/// </summary>
internal sealed class MarkerCover
{
    private const int Side = 64, PerSide = 10, Ring = 4 * PerSide;

    /// <summary>Shares of a marker's side: the widest margin, and the steps in which its end is sought.</summary>
    private const float WidestMargin = 0.36f, MarginStep = 0.02f;

    /// <summary>The same: room for a crooked cut, the fading rim, and the band from which detail is mirrored.</summary>
    private const float Slack = 0.035f, Feather = 0.04f, Band = 0.2f;

    /// <summary>Colours that differ by this share of their brightness are of different surfaces.</summary>
    private const float Unlike = 0.1f;

    /// <summary>How much of each frame's measures is taken.</summary>
    private const float Gain = 0.25f;

    /// <summary>For each point of the ring, its colour times its weight, and the weight.</summary>
    private readonly Vector4[] _ring = new Vector4[Ring];
    private readonly Vector3[] _detail = new Vector3[Side * Side];

    /// <summary>To the right, top, left and bottom, as shares of the side.</summary>
    private Vector4 _margins;
    private Vector3? _usual;

    public Surface Surface { get; } = new()
    {
        Kind = SurfaceKind.Unlit,
        Alpha = AlphaMode.Blend,
        Color = Vector4.One,
        ColorMap = new(new(Side, Side, reduced: false), Wrap.Clamp, Wrap.Clamp),
    };

    public void Forget()
    {
        _usual = null;
        Array.Clear(_ring);
    }

    /// <summary>Paints the surface, and returns where the unit square goes; null if nothing around it shows.</summary>
    /// <param name="patch">Scratch memory.</param>
    /// <param name="frame">The frame.</param>
    /// <param name="lens">Its lens.</param>
    /// <param name="pose">The print's centre.</param>
    /// <param name="half">Half its width and height.</param>
    /// <param name="side">The side of a marker, or 0 for a picture, which has no margin.</param>
    public Matrix4x4? Paint(FramePatch patch, Frame frame, Lens lens, in Pose pose, Vector2 half, float side)
    {
        float unit = side > 0 ? side : Math.Min(half.X, half.Y);
        float pixel = (float)(pose.Translation.Length / lens.Intrinsics.Fx), slack = Slack * unit + 2.5f * pixel;
        float feather = Math.Max(Feather * unit, 2 * pixel);
        if (!patch.Take(frame, lens, pose, half + new Vector2((WidestMargin + Band) * unit + slack + feather)))
            return null;
        Vector4 margins = default;
        for (int i = 0; i < 4 && side > 0; i++)
            margins[i] = Margin(patch, half, i, side, pixel);
        _margins = Vector4.Lerp(_margins, margins, _usual is null ? 1 : Gain);
        Vector2 high = half + new Vector2(_margins.X, _margins.Y) * side + new Vector2(slack + feather);
        Vector2 low = -half - new Vector2(_margins.Z, _margins.W) * side - new Vector2(slack + feather);
        bool isFirst = _usual is null;
        if (!FollowRing(patch, low, high))
            return null;
        Fill(patch, low, high, new(feather, Slack * unit + feather + pixel, Band * unit), isFirst);
        return Matrix4x4.CreateScale(high.X - low.X, low.Y - high.Y, 1)
            * Matrix4x4.CreateTranslation(new((low + high) / 2, 0)) * pose.ToMatrix();
    }

    /// <summary>A change of hue counts for more than one of brightness, which light alone can make.</summary>
    private static float Difference(Vector3 a, Vector3 b)
    {
        (Vector3 apart, Vector3 mean) = (a - b, (a + b) / 2 + new Vector3(12));
        Vector3 brighter = mean * (Vector3.Dot(apart, mean) / mean.LengthSquared());
        return (brighter + (apart - brighter) * 3).Length() / mean.Length();
    }

    /// <summary>Where a point of the ring is on the unit square.</summary>
    private static Vector2 OnRing(int index)
    {
        float along = (index % PerSide + 0.5f) / PerSide;
        return (index / PerSide) switch
        {
            0 => new(along, 0),
            1 => new(1, along),
            2 => new(1 - along, 1),
            _ =>
            new(0, 1 - along)
        };
    }

    /// <summary>How far the paper reaches on a side: as far as along most of it, or nowhere if it has no end.</summary>
    private static float Margin(FramePatch patch, Vector2 half, int direction, float side, float pixel)
    {
        const int Tracks = 7;
        Vector2 outwards = (direction % 2 == 0 ? Vector2.UnitX : Vector2.UnitY) * (direction < 2 ? 1 : -1);
        Span<float> ends = stackalloc float[Tracks];
        int count = 0;
        for (int track = 0; track < Tracks; track++)
        {
            Vector2 start =
                (outwards + new Vector2(outwards.Y, outwards.X) * (1.8f * track / (Tracks - 1) - 0.9f)) * half;
            (Vector3 paper, int unlike) = (default, 0);
            for (float way = MarginStep; way < WidestMargin + 2 * MarginStep; way += MarginStep)
            {
                Vector2 place = patch.Project(start + outwards * (way * side));
                if (!patch.Holds(place))
                    break;
                Vector3 color = patch.Sample(place);

                // Blur makes the paper brighten for the first pixels.
                if (way * side < 2 * pixel || Vector3.Sum(color) > Vector3.Sum(paper))
                {
                    (paper, unlike) = (color, 0);
                }
                else if ((unlike = Difference(color, paper) > 1.2f * Unlike ? unlike + 1 : 0) == 3)
                {
                    // Noise differs for a step or two.
                    ends[count++] = way - 2 * MarginStep;
                    break;
                }
            }
        }

        return count > Tracks / 3 ? Tone.Quantile(ends[..count], 0.7f) : 0;
    }

    /// <summary>The ring follows the light at once, and all else by and by.</summary>
    private bool FollowRing(FramePatch patch, Vector2 low, Vector2 high)
    {
        Span<Vector4> seen = stackalloc Vector4[Ring];
        for (int i = 0; i < Ring; i++)
        {
            // Where it differs from what lies just beyond, the ring runs along an edge.
            seen[i] = Along(i, 1);
            seen[i] *= Along(i, 1.08f) is { W: > 0 } beyond
                ? Likeness(seen[i].AsVector3(), beyond.AsVector3()) + 1e-4f : 1;
        }

        Vector4 best = default;
        foreach (Vector4 candidate in seen)
        {
            Vector4 votes = default;
            foreach (Vector4 other in seen)
                votes += other * (candidate.W * Likeness(Color(candidate), Color(other)));

            // Of two surfaces that are about as common, the last one stays.
            votes *= _usual is { } last ? 1 + Likeness(last, Color(candidate)) / 2 : 1;
            best = votes.W > best.W ? votes : best;
        }

        if (best.W == 0)
            return false;
        Vector3 usual = best.AsVector3() / best.W;
        (Vector3 now, Vector3 before) = (Vector3.One, Vector3.One);
        Span<float> alike = stackalloc float[Ring];
        for (int i = 0; i < Ring; i++)
            alike[i] = Likeness(usual, Color(seen[i])) * seen[i].W;

        // Shading carries the same surface far from its usual colour, but in small steps.
        for (int step = 0; step < 4 * Ring; step++)
        {
            int way = step < 2 * Ring ? 1 : Ring - 1, from = step * way % Ring, to = (from + way) % Ring;
            if (alike[from] > 0.5f && seen[to].W > 0.5f
                && Difference(Color(seen[from]), Color(seen[to])) < 1.5f * Unlike)
                alike[to] = Math.Max(alike[to], seen[to].W);
        }

        for (int i = 0; i < Ring; i++)
        {
            // A point beside another surface has some of that in it.
            float beside = Math.Min(alike[(i + 1) % Ring], alike[(i + Ring - 1) % Ring]);
            seen[i] *= alike[i] * alike[i] * (beside * beside + 1e-4f);
            (now, before) = (now + seen[i].AsVector3() * _ring[i].W, before + _ring[i].AsVector3() * seen[i].W);
        }

        for (int i = 0; i < Ring; i++)
            _ring[i] = Vector4.Lerp(_ring[i] * new Vector4(now / before, 1), seen[i], _usual is null ? 1 : Gain);
        _usual = usual;
        return true;

        Vector4 Along(int index, float scale)
        {
            (Vector2 step, Vector4 sum) =
                ((index / PerSide % 2 == 0 ? Vector2.UnitX : Vector2.UnitY) / (5 * PerSide), default);
            for (int k = -2; k <= 2; k++)
            {
                Vector2 place =
                    (low + high) / 2 + (OnRing(index) - new Vector2(0.5f) + step * k) * (high - low) * scale;
                if (patch.Project(place) is var pixel && patch.Holds(pixel))
                    sum += new Vector4(patch.Sample(pixel), 1);
            }

            return sum.W > 0 ? sum / sum.W : default;
        }

        static Vector3 Color(Vector4 weighted) => weighted.AsVector3() / (weighted.W + 1e-12f);

        static float Likeness(Vector3 a, Vector3 b) => Math.Clamp(2 - Difference(a, b) / Unlike, 0, 1);
    }

    /// <summary>Paints between two corners, given the widths of the feather, of the rim and of the band.</summary>
    [MethodImpl(Kernel)]
    private void Fill(FramePatch patch, Vector2 low, Vector2 high, Vector3 widths, bool isFirst)
    {
        Vector2 feather = new Vector2(widths.X) / (high - low), rim = new Vector2(widths.Y) / (high - low);
        Vector2 band = new Vector2(widths.Z) / (high - low);

        // The ring's own roughness says how much detail is the surface's, and not some other thing's.
        Span<float> steps = stackalloc float[Ring];
        Span<Vector2> ring = stackalloc Vector2[Ring];
        for (int i = 0; i < Ring; i++)
        {
            Vector2 pixel = patch.Project(low + (ring[i] = OnRing(i)) * (high - low));
            steps[i] = patch.Holds(pixel) && _ring[i].W > 0.5f
                ? (patch.Sample(pixel) - _ring[i].AsVector3() / _ring[i].W).Length()
                : 0;
        }

        float rough = 3 * Tone.Quantile(steps, 0.7f) + 1e-3f;
        TextureLevel level = Surface.ColorMap!.Texture.Levels[0];
        for (int i = 0; i < Side * Side; i++)
        {
            Vector2 at =
                new Vector2(i % Side + 0.5f, i / Side + 0.5f) / Side, inset = Vector2.Min(at, Vector2.One - at);
            Vector4 sum = default;
            for (int k = 0; k < Ring; k++)
            {
                float squares = Vector2.DistanceSquared(at, ring[k]) + 0.004f;
                sum += _ring[k] * (1 / (squares * squares));
            }

            (Vector3 color, int axis) = (sum.AsVector3() / sum.W, inset.X < inset.Y ? 0 : 1);
            float beyond = band[axis] * (1 - Math.Abs(inset[axis] / band[axis] % 2 - 1));
            Vector2 pixel =
                patch.Project(low + at.WithElement(axis, at[axis] < 0.5f ? -beyond : 1 + beyond) * (high - low));
            Vector3 detail = patch.Holds(pixel) ? patch.Sample(pixel) - color : default;
            detail *= Math.Clamp(2 - 2 * detail.Length() / rough, 0, 1);
            _detail[i] = Vector3.Lerp(_detail[i], detail, isFirst ? 1 : Gain);
            color = Vector3.Clamp(color + _detail[i] + new Vector3(0.5f), default, new(255));
            Vector2 fading = (inset - new Vector2(0.5f / Side)) / feather;
            float opacity = Noise.Ease(Math.Min(fading.X, fading.Y));

            // In the rim, what is darker than both the paper and the surface is something else, and stays.
            if (Vector2.LessThanAny(inset, rim) && patch.Project(low + at * (high - low)) is var own
                && patch.Holds(own))
                opacity *= Noise.Ease(4 * Vector3.Sum(patch.Sample(own)) / (Vector3.Sum(color) + 1) - 2.6f);
            level.Row(i / Side)[i % Side] = (uint)color.X | (uint)color.Y << 8 | (uint)color.Z << 16
                | (uint)(255 * opacity) << 24;
        }

        Surface.ColorMap.Texture.Changed();
    }
}
