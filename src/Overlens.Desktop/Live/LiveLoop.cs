using System.Diagnostics;
using Overlens.Imaging;

namespace Overlens.Desktop;

/// <summary>Takes the newest frame, tracks, draws and shows it, until the user quits or the input ends.</summary>
internal sealed class LiveLoop(
    LiveWindow owner, LiveSource input, LivePicture picture, LiveView view, Controls controls, SceneReload? reload)
{
    /// <summary>With no new frame for so long, the last is drawn again, so that keys and messages still show.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromMilliseconds(100);

    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly StageTimes _times = new();
    private string _summary = "Measuring";
    private string? _outage, _mistake;
    private int _frames;

    public void Run(CancellationToken stop)
    {
        Frame? frame = null;
        view.Tell("Press ? for the keys");
        while (view.Poll() && !stop.IsCancellationRequested)
        {
            bool isNew = input.Frames.TryRead(ref frame, LongestWait);
            if (input.Frames.IsOver)
                break;
            owner.Osc?.Apply(picture.Scene);
            if (isNew)
                ShowNew(frame!);
            else
                Show(frame is null ? null : picture.Draw(frame, controls));
            FollowUp();
        }

        frame?.Dispose();
    }

    private void ShowNew(Frame frame)
    {
        _times.Begin(input.Frames.Arrival);
        if (controls.IsTracking)
            picture.Track(frame);
        owner.Osc?.Send(_frames, frame.Time, picture.Markers);
        owner.Tracked?.Invoke(frame, picture.Markers);
        _frames = _frames == int.MaxValue ? 0 : _frames + 1;
        _times.End(LiveStage.Track);
        Frame drawn = picture.Draw(frame, controls);
        _times.End(LiveStage.Draw);
        Show(drawn);
        _times.End(LiveStage.Show);
    }

    private void Show(Frame? drawn)
    {
        view.Show(drawn, _outage ?? _mistake, _summary);
        if (drawn is not null)
            view.Tell(controls.Outputs.Show(drawn, _clock.Elapsed.TotalSeconds));
    }

    /// <summary>What can wait until the frame is up.</summary>
    private void FollowUp()
    {
        if (reload?.Check(_clock.Elapsed.TotalSeconds) == true)
            Announce("The scene was loaded again.");
        if (_mistake != reload?.Mistake && (_mistake = reload?.Mistake) is not null)
            owner.Warn?.Invoke(_mistake);
        if (input.Outage is var outage && outage != _outage)
        {
            _outage = outage;
            if (outage is null)
                Announce($"Pictures come from {input.Name} again.");
            else
                owner.Warn?.Invoke(outage);
        }

        if (_times.Summarize() is not { } summary)
            return;
        _summary = summary;
        owner.Timed?.Invoke($"Frame {_frames}: {summary}");
    }

    private void Announce(string news)
    {
        view.Tell(news);
        owner.Inform?.Invoke(news);
    }
}
