using System.Numerics;
using Overlens.Geometry;

namespace Overlens.Calibration.Targets;

/// <summary>A point of a grid in a picture.</summary>
/// <param name="Pixel">Where it is.</param>
/// <param name="Contrast">Grey levels between ink and paper there.</param>
/// <param name="Size">Of a disc: its radius as a share of the step to the next.</param>
/// <param name="Outline">Of a disc: its outline.</param>
internal readonly record struct Node(Vec2 Pixel, double Contrast, double Size = 0, Ellipse Outline = default);

/// <summary>Where a cell's point should be, the steps to its right and down, and a neighbour that is known.</summary>
internal readonly record struct Guess(Cell Cell, Vec2 Pixel, Vec2 Right, Vec2 Down, Node Neighbour)
{
    /// <summary>The guess at a better place, which also corrects the step from the neighbour.</summary>
    public Guess MovedTo(Vec2 pixel)
    {
        Vec2 step = Pixel - Neighbour.Pixel, shift = pixel - Pixel;
        double area = Right.Cross(Down);
        return this with
        {
            Pixel = pixel,
            Right = Right + shift * (step.Cross(Down) / area),
            Down = Down + shift * (Right.Cross(step) / area),
        };
    }
}

/// <summary>
/// Points that are known to be neighbours in a square grid. It grows by guessing each from those around it, so rows
/// may curve and shrink as they like. Down is always clockwise of right, as on a target seen from its front.
/// </summary>
internal sealed class Lattice
{
    /// <summary>
    /// A step is expected to be within this factor of the one before; more comes from a misplaced point.
    /// </summary>
    private const double MostGrowth = 1.6;

    public Dictionary<Cell, Node> Nodes { get; } = [];

    /// <summary>Whether growth was stopped at its limit, so that the grid goes on.</summary>
    public bool IsEndless { get; private set; }

    public Vec2 this[Cell cell] => Nodes.TryGetValue(cell, out Node node) ? node.Pixel : Vec2.None;

    /// <summary>
    /// Adds what a probe finds next to the known points. A cell is tried again for each new neighbour.
    /// </summary>
    public void Grow(Func<Guess, Node?> probe, int limit)
    {
        var pending = new Queue<Cell>(Nodes.Keys);
        while (pending.TryDequeue(out Cell from) && !(IsEndless = Nodes.Count > limit))
        {
            foreach (Cell step in Cell.Steps)
            {
                Cell cell = from + step;
                if (Nodes.ContainsKey(cell) || Expect(cell) is not { IsFinite: true } pixel)
                    continue;
                Vec2 along = pixel - this[from], across = StepAt(from, step.Turned(1));
                (Vec2 right, Vec2 down) = step.X != 0
                    ? (along * step.X, across * step.X)
                    : (across * -step.Y, along * step.Y);
                if (right.Cross(down) > 0 && probe(new(cell, pixel, right, down, Nodes[from])) is { } node)
                {
                    Nodes[cell] = node;
                    pending.Enqueue(cell);
                }
            }
        }
    }

    /// <summary>Where a cell's point is or else should be; not finite if too little is known around it.</summary>
    public Vec2 Expect(Cell cell)
    {
        if (this[cell] is { IsFinite: true } known)
            return known;
        (Vec2 sum, double total) = (default, 0);
        for (int turns = 0; turns < 4; turns++)
        {
            Cell back = Cell.Right.Turned(turns), side = Cell.Down.Turned(turns);
            Vec2 near = this[cell + back], last = near - this[cell + back + back];
            Vec2 beside = this[cell + side] - this[cell + side + back];
            Vec2 bent = Continue(this[cell + back + back] - this[cell + back + back + back], last);

            // A row's trend and a parallelogram follow the lens, and a plain repeat of the last step does not.
            Add(near + bent, 1);
            Add(near + beside, 1);
            Add(near + last, 0.1);
        }

        return sum * (1 / total);

        void Add(Vec2 guess, double weight)
        {
            if (guess.IsFinite)
                (sum, total) = (sum + guess * weight, total + weight);
        }
    }

    /// <summary>The step in the picture from a known point to the next one that way, be that known or not.</summary>
    public Vec2 Arm(Cell cell, Cell step)
    {
        Vec2 last = this[cell] - this[cell - step];
        return this[cell + step] - this[cell] is { IsFinite: true } known ? known
            : Continue(this[cell - step] - this[cell - step - step], last) is { IsFinite: true } bent ? bent
            : StepAt(cell, step);
    }

    /// <summary>The mean step one way at a known point, from its own row or else from those beside it.</summary>
    public Vec2 StepAt(Cell cell, Cell step)
    {
        Cell side = step.Turned(1);
        foreach (Cell at in
            (ReadOnlySpan<Cell>)[cell, cell + side, cell - side, cell + side + side, cell - side - side])
        {
            Vec2 ahead = this[at + step] - this[at], behind = this[at] - this[at - step];
            if (ahead.IsFinite || behind.IsFinite)
                return !ahead.IsFinite ? behind : !behind.IsFinite ? ahead : (ahead + behind) * 0.5;
        }

        return Vec2.None;
    }

    /// <summary>Whether the grid ends of itself, and not because the picture does.</summary>
    public bool EndsWithin(Levels picture) => !IsEndless
        && Nodes.Keys.All(cell => Cell.Steps.All(step => picture.Contains(this[cell] + Arm(cell, step))));

    /// <summary>The third step of a row that keeps turning and growing as from the first to the second.</summary>
    private static Vec2 Continue(Vec2 first, Vec2 second)
    {
        Complex last = new(second.X, second.Y), change = last / new Complex(first.X, first.Y);
        Complex next = last * change * (Math.Clamp(change.Magnitude, 1 / MostGrowth, MostGrowth) / change.Magnitude);
        return new(next.Real, next.Imaginary);
    }
}
