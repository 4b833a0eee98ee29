using System.Diagnostics;
using Overlens.Cli.Live;
using Overlens.Imaging;

namespace Overlens.Cli;

/// <summary>Takes the newest frame, tracks, draws and shows it, until the user quits or the input ends.</summary>
internal sealed class LiveLoop(
    LiveInput input, LivePicture picture, LiveWindow window, Controls controls, SceneReload reload, OscLink osc)
{
    /// <summary>With no new frame for so long, the last is drawn again, so that keys and messages still show.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromMilliseconds(100);

    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly StageTimes _times = new();
    private string _summary = "Measuring";
    private string? _outage, _mistake;
    private int _frames;

    /// <summary>The frames after which it ends, if any.</summary>
    public int? FrameLimit { get; init; }

    /// <summary>Whether each second's figures go to the terminal too.</summary>
    public bool PrintsTimes { get; init; }

    public void Run()
    {
        Frame? frame = null;
        window.Tell("Press ? for the keys");
        while (_frames != FrameLimit && window.Poll() && !Interruption.Token.IsCancellationRequested)
        {
            bool isNew = input.Frames.TryRead(ref frame, LongestWait);
            if (input.Frames.IsOver)
                break;
            osc.Apply(picture.Scene);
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
        osc.Send(_frames, frame.Time, picture.Markers);
        _frames = _frames == int.MaxValue ? 0 : _frames + 1;
        _times.End(LiveStage.Track);
        Frame drawn = picture.Draw(frame, controls);
        _times.End(LiveStage.Draw);
        Show(drawn);
        _times.End(LiveStage.Show);
    }

    private void Show(Frame? drawn)
    {
        window.Show(drawn, _outage ?? _mistake, _summary);
        if (drawn is not null)
            window.Tell(controls.Outputs.Show(drawn, _clock.Elapsed.TotalSeconds));
    }

    /// <summary>What can wait until the frame is up.</summary>
    private void FollowUp()
    {
        if (reload.Check(_clock.Elapsed.TotalSeconds))
            Announce("The scene was loaded again.");
        if (_mistake != reload.Mistake && (_mistake = reload.Mistake) is not null)
            Terminal.Warn(_mistake);
        if (input.Outage is var outage && outage != _outage)
        {
            _outage = outage;
            if (outage is null)
                Announce($"Pictures come from {input.Name} again.");
            else
                Terminal.Warn(outage);
        }

        if (_times.Summarize() is not { } summary)
            return;
        _summary = summary;
        if (PrintsTimes)
            Terminal.Say($"Frame {_frames}: {summary}; memory {Environment.WorkingSet / 1_000_000} MB");
    }

    private void Announce(string news)
    {
        window.Tell(news);
        Terminal.Say(news);
    }
}
