using System.Numerics;
using Overlens.Imaging;
using Overlens.Rendering;
using Overlens.Rendering.Software;
using Overlens.Simd;
using Overlens.Threading;

namespace Overlens.Displays;

/// <summary>
/// The CPU renderer for displays. While the eye and the content's turn stay as they are, it keeps each pixel's
/// footprint.
/// </summary>
public sealed unsafe class SoftwareDisplayRenderer : DisplayRenderer
{
    /// <summary>Each piece finds the places of two rows more than it draws.</summary>
    private const int RowsPerPiece = 32;

    /// <summary>The lanes of the widest register. Rows are padded to a multiple of them.</summary>
    private const int Lanes = Dispatch.MaxBytes / sizeof(float);

    /// <summary>A worker's rows: three of u and of v, three of footprints, the offsets and the pixels.</summary>
    private const int ScratchRows = 11;

    private readonly Workers _workers;
    private readonly ContentLevels _levels = new();
    private readonly Tables[] _tables;
    private readonly BlackLift _lift;
    private readonly PinnedBuffer<int> _scratch;
    private readonly Action<int, int> _draw;
    private readonly int _spacing;
    private ContentView _view;
    private Keeping _keeping;
    private (Frame Picture, bool Wraps) _source;
    private ContentPart _loaded, _shown;
    private (Tables Tables, Frame Frame) _current;

    /// <summary>Creates the renderer.</summary>
    /// <param name="display">The projectors and their surface.</param>
    /// <param name="options">How their light is shared out; blended at a gamma of 2.2 by default.</param>
    /// <param name="threads">The most threads to work on, the caller's included; 0 for one a processor.</param>
    public SoftwareDisplayRenderer(Display display, BlendOptions? options = null, int threads = 0)
        : base(display, options)
    {
        (_workers, _lift) = (new(threads), new(Options.Gamma));
        _tables = [.. display.Projectors.Zip(LightPlan.For(display, Options),
            (projector, light) => new Tables(projector, light, (float)Options.Gamma))];
        _spacing = _tables.Select(tables => tables.Pitch).DefaultIfEmpty().Max() + Lanes;
        _scratch = new(Lanes + ScratchRows * _spacing * _workers.Count);
        _draw = (piece, worker) =>
            Dispatch.Run(
                new Drawing(this, piece * RowsPerPiece, _scratch.Start + Lanes + ScratchRows * _spacing * worker));
    }

    /// <summary>
    /// Footprints are stored only once a view has come twice, since writing them out would slow a moving eye down.
    /// </summary>
    private enum Keeping
    {
        Nothing,
        Storing,
        Stored,
    }

    private protected override Renderer CreateSceneRenderer() => new SoftwareRenderer(_workers.Count);

    internal override void Load(Frame picture, bool wraps) => (_source, _loaded) = ((picture, wraps), default);

    internal override void Draw(in ContentView view, Frame[] frames)
    {
        _keeping = view != _view ? Keeping.Nothing : _keeping == Keeping.Nothing ? Keeping.Storing : Keeping.Stored;
        _view = view;
        ContentPart needed = _keeping == Keeping.Stored ? _shown : ContentPart.Whole;
        if (_loaded != ContentPart.Whole && _loaded != needed)
            _levels.Load(_source.Picture, _source.Wraps, _loaded = needed, _workers);
        _shown = _keeping == Keeping.Stored ? _shown : ContentPart.None;
        for (int i = 0; i < frames.Length; i++)
        {
            _current = (_tables[i], frames[i]);
            _workers.Run((frames[i].Height + RowsPerPiece - 1) / RowsPerPiece, _draw);
            foreach (ref readonly ContentPart row in _keeping == Keeping.Storing ? _tables[i].Shown.AsSpan() : [])
                _shown = _shown.Union(row);
        }
    }

    private protected override void Release() => _workers.Dispose();

    /// <summary>A projector's pixels, row by row as the kernels read them.</summary>
    private sealed class Tables
    {
        public Tables(Projector projector, LightPlan light, float gamma)
        {
            (Pitch, Lift, Shown) =
                ((projector.Width + Lanes - 1) & -Lanes, light.Lift, new ContentPart[projector.Height]);
            int count = Pitch * projector.Height;
            (Points, Gains, Footprints) = (new(3 * count), new(count), new(3 * count));
            for (int y = 0; y < projector.Height; y++)
            {
                for (int x = 0, i = y * projector.Width; x < Pitch; x++, i++)
                {
                    Vector3 point =
                        x < projector.Width && ContentPlaces.IsPoint(projector.Points[i])
                            ? projector.Points[i]
                            : Vector3.NaN;
                    float* target = Points.Start + 3 * y * Pitch + x;
                    (target[0], target[Pitch], target[2 * Pitch]) = (point.X, point.Y, point.Z);

                    // Light is the value to a power, so a gain in light is that gain's root in the value.
                    Gains.Start[y * Pitch + x] =
                        (ushort)(float.IsNaN(point.X)
                            ? 0
                            : 256 * MathF.Pow(Math.Min(light.Gain[i], 1), 1 / gamma) + 0.5f);
                }
            }
        }

        public int Pitch { get; }

        public PinnedBuffer<float> Points { get; }

        public PinnedBuffer<ushort> Gains { get; }

        public PinnedBuffer<int> Footprints { get; }

        public float[]? Lift { get; }

        /// <summary>What each row of the stored footprints reads.</summary>
        public ContentPart[] Shown { get; }
    }

    private readonly struct Drawing(SoftwareDisplayRenderer renderer, int top, int* scratch) : IKernel
    {
        public void Run<TWidth>()
            where TWidth : unmanaged
        {
            ((Tables tables, Frame frame), Keeping keeping, int spacing) =
                (renderer._current, renderer._keeping, renderer._spacing);
            (int pitch, int width) = (tables.Pitch, frame.Width);
            int* offsets = scratch + 9 * spacing, ragged = scratch + 10 * spacing;
            for (int y = top; y < Math.Min(top + RowsPerPiece, frame.Height); y++)
            {
                int* plan = keeping == Keeping.Nothing
                    ? scratch + 6 * spacing
                    : tables.Footprints.Start + 3 * y * pitch;
                if (keeping != Keeping.Stored)
                {
                    for (int next = y == top ? y - 1 : y + 1; next <= y + 1; next++)
                        FindPlaces<TWidth>(next);
                    Footprints.Plan<TWidth>(renderer._view, Places(y - 1), Places(y), Places(y + 1), spacing,
                        tables.Gains.Start + y * pitch, pitch, plan);
                    if (keeping == Keeping.Storing)
                        tables.Shown[y] = Footprints.Reach<TWidth>(Places(y), spacing, pitch, plan);
                }

                Span<byte> row = frame.Row(y);
                fixed (byte* pixels = row)
                    Taps.Gather<TWidth>(renderer._levels, plan, pitch, offsets, pitch == width ? (int*)pixels : ragged);
                if (pitch != width)
                    new Span<byte>(ragged, row.Length).CopyTo(row);
                if (tables.Lift is { } lift)
                    renderer._lift.Apply(row, lift.AsSpan(y * width, width));
            }
        }

        private float* Places(int y) => (float*)scratch + (y + 3) % 3 * 2 * renderer._spacing;

        private void FindPlaces<TWidth>(int y)
            where TWidth : unmanaged
        {
            (Tables tables, Frame frame) = renderer._current;
            float* us = Places(y), vs = us + renderer._spacing;
            if (y >= 0 && y < frame.Height)
                ContentPlaces.Find<TWidth>(
                    renderer._view, tables.Points.Start + 3 * y * tables.Pitch, tables.Pitch, us, vs);
            else
                new Span<float>(us, renderer._spacing + tables.Pitch).Fill(ContentPlaces.Nowhere);
            us[-1] = vs[-1] = us[tables.Pitch] = vs[tables.Pitch] = ContentPlaces.Nowhere;
        }
    }
}
