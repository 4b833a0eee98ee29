using Spectre.Console;

namespace Overlens.Cli;

/// <summary>All that is said on standard error. Standard output is kept for results.</summary>
internal static class Terminal
{
    private static readonly TimeSpan RedrawInterval = TimeSpan.FromMilliseconds(100);

    public static void Say(string message)
    {
        try
        {
            Console.Error.WriteLine(Printable(message));
        }
        catch (Exception e) when (e is IOException or ArgumentOutOfRangeException)
        {
            // A log on a full disk, or a terminal that has closed, must not change how the work ends.
        }
    }

    public static void Warn(string message) => Say($"warning: {message}");

    public static void WarnOfAll(IEnumerable<string> messages)
    {
        foreach (string message in messages)
            Warn(message);
    }

    public static void Error(string message) => Say($"error: {message}");

    /// <summary>"1 frame", "2 frames".</summary>
    public static string Count(long count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>Runs work that calls its argument after each step, under a bar if there is a terminal.</summary>
    public static void WithProgress(string title, int? steps, Action<Action> work)
    {
        if (Console.IsErrorRedirected || steps <= 1)
            work(() => { });
        else
            WithBar(title, steps, work);
    }

    /// <summary>A file's name or contents must not steer the terminal.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Select(c => char.IsControl(c) && c is not ('\n' or '\r') ? '?' : c));

    /// <summary>A method of its own, so that Spectre is loaded only for a bar.</summary>
    private static void WithBar(string title, int? steps, Action<Action> work)
    {
        IAnsiConsole console = AnsiConsole.Create(
            new() { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes });
        Progress progress = console.Progress().AutoClear(true).Columns(
            steps is null
                ? [new TaskDescriptionColumn(), new ProgressBarColumn(), new ElapsedTimeColumn()]
                : [new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(),
                    new RemainingTimeColumn()]);
        progress.RefreshRate = RedrawInterval;
        progress.Start(context =>
        {
            // A step only counts, so that the frames' thread neither waits for the bar nor allocates for it.
            int done = 0;
            ProgressTask task = context.AddTask(Markup.Escape(Printable(title)), maxValue: steps ?? int.MaxValue)
                .IsIndeterminate(steps is null);
            using var timer =
                new Timer(_ => task.Value = Volatile.Read(ref done), null, RedrawInterval, RedrawInterval);
            work(() => Interlocked.Increment(ref done));
        });
    }
}
