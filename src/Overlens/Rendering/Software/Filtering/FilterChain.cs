using Overlens.Imaging;
using Overlens.Styles.Filters;
using Overlens.Threading;

namespace Overlens.Rendering.Software.Filtering;

/// <summary>
/// Runs a list of passes over frames of one size, in place. The list is cut into runs only where a whole picture is
/// needed: before a pass that reduces its input, and around one that remembers its output.
/// </summary>
internal sealed class FilterChain : IDisposable
{
    private readonly List<Link> _links = [];
    private readonly Workers _workers;
    private Frame? _copy;
    private bool _primed;

    /// <param name="passes">At least one.</param>
    /// <param name="width">The frames' width.</param>
    /// <param name="height">Their height.</param>
    /// <param name="paper">Makes the paper, if a pass needs it.</param>
    /// <param name="workers">The threads.</param>
    public FilterChain(Filter[] passes, int width, int height, Func<Frame> paper, Workers workers)
    {
        _workers = workers;
        var sheet = new Lazy<PlanarPicture>(() =>
        {
            var planar = new PlanarPicture(width, height);
            using Frame frame = paper();
            using var pinned = new PinnedFrame(frame);
            new FilterRun([], width, height, false, 1).Run(null, new(pinned, default), planar, default, workers);
            return planar;
        });

        // Runs take turns with two pictures between them.
        var spare = new PlanarPicture?[2];
        bool carriesMask = passes.Any(pass => pass.ReadsLines);
        for (int start = 0, end = 0; end <= passes.Length; end++)
        {
            bool last = end == passes.Length, remembered = end > start && passes[end - 1].Side is SidePicture.History;
            if (!last && !remembered && passes[end].Side is not SidePicture.Reduced)
                continue;
            Filter[] own = passes[start..end];
            var link = new Link(new(own, width, height, carriesMask, workers.Count))
            {
                Output = remembered ? new(width, height) : last ? null : spare[_links.Count & 1] ??= new(width, height),
                History = remembered ? new(width, height) : null,
                Reduced = own is [{ Side: SidePicture.Reduced reduced }, ..]
                    ? new(reduced, width, height, workers.Count)
                    : null,
                Primer = remembered ? new(own[..^1], width, height, carriesMask, workers.Count) : null,
            };
            for (int i = 0; i < own.Length; i++)
                link.Run.Sides[i] = own[i].Side is SidePicture.Paper ? sheet.Value
                    : i == 0 ? link.Reduced?.Result : null;
            _links.Add(link);
            start = end;
        }

        if (_links[^1].Output is not null)
            _links.Add(new(new([], width, height, false, workers.Count)));
    }

    public void Apply(Frame frame, bool followsLast)
    {
        // A band reads rows that its neighbour writes.
        if (_links.Count == 1)
        {
            Frame.Reuse(ref _copy, frame.Width, frame.Height, frame.Format).Encoding = frame.Encoding;
            frame.CopyTo(_copy!);
        }

        var fromRgb = ColorTransform.FromRgb(frame.Format, frame.Encoding);
        using PinnedFrame source = new(_copy ?? frame), target = new(frame);
        FrameEnd from = new(source, new(frame.Format.IsYuv ? fromRgb.Inverse() : ColorTransform.Identity));
        FrameEnd to = new(target, new(fromRgb));
        PlanarPicture? input = null;
        foreach (Link link in _links)
        {
            link.Reduced?.Make(input!, _workers);
            if (link.History is not null)
                link.Remember(_primed && followsLast, input, from, _workers);
            link.Run.Run(input, from, link.Output, to, _workers);
            input = link.Output;
        }

        _primed = true;
    }

    public void Dispose() => _copy?.Dispose();

    private sealed class Link(FilterRun run)
    {
        public FilterRun Run => run;

        /// <summary>Null for the frame.</summary>
        public PlanarPicture? Output { get; set; }

        public ReducedSide? Reduced { get; init; }

        public PlanarPicture? History { get; set; }

        /// <summary>The run without its last pass, which gives that its history where there is no last frame.</summary>
        public FilterRun? Primer { get; init; }

        public void Remember(bool continues, PlanarPicture? input, in FrameEnd from, Workers workers)
        {
            if (continues)
            {
                run.Sides[^1] = Output;
                (Output, History) = (History, Output);
                return;
            }

            // With no pass before it, its input is there already.
            run.Sides[^1] = input is not null && run.Sides.Length == 1 ? input : History;
            run.Sides.AsSpan(..^1).CopyTo(Primer!.Sides);
            if (run.Sides[^1] == History)
                Primer.Run(input, from, History, default, workers);
        }
    }
}
