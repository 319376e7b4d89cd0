using System.Globalization;
using Pagewave.Radio.Devices;

namespace Pagewave.Radio.Sources;

/// <summary>Queues a feed's samples as they arrive, and keeps their times and the count of those that were lost.</summary>
internal sealed class Inflow
{
    private const double MostQueuedSeconds = 60;
    private const int MostQueuedFloats = 16 << 20;
    private const int RecordingQueuedFloats = 4 * SignalReader.BlockFloats;

    /// <summary>Enough for a receiver to read its last block and find that the transmission has ended.</summary>
    private const double BreakSeconds = 1.5;

    /// <summary>Audio that stops for longer has been squelched, not lost.</summary>
    private const double LeastPauseSeconds = 0.5;
    private const double SecondsBetweenLossReports = 30;

    private readonly ISampleFeed _feed;
    private readonly SignalFormat _format;
    private readonly TimeProvider _clock;
    private readonly Action<SourceEvent> _report;
    private readonly Liveness _liveness;
    private readonly PaceMeter _pace = new();
    private readonly Lock _gate = new();
    private readonly double _floatsPerSecond;
    private long? _firstArrival;
    private long _lastArrival;
    private double _arrivedSeconds;
    private long _queuedFloats;
    private long _lostFloats;
    private long _reportedLostFloats;
    private double _nextLossReportSeconds;
    private bool _isOverloaded;
    private bool _hasReportedPace;
    private bool _isBroken = true;

    public Inflow(ISampleFeed feed, SignalFormat format, SourceSettings settings, Action<SourceEvent> report)
    {
        (_feed, _format, _clock, _report) = (feed, format, settings.Clock, report);
        _liveness = new Liveness(feed.Kind == FeedKind.Pipe ? settings.Live : true);
        _floatsPerSecond = format.SampleRateHz * format.FloatsPerSample;
        _lastArrival = _clock.GetTimestamp();
    }

    public SampleQueue Queue { get; } = new(RecordingQueuedFloats);

    public Timeline Timeline { get; } = new();

    public bool IsLive => _liveness.IsLive;

    /// <summary>Audio from a pipe or a port stops while a squelch is closed.</summary>
    public bool MayPause => _format.Kind == SignalKind.Audio && _feed.Kind != FeedKind.Connection;

    /// <summary>The time since samples were last queued.</summary>
    public TimeSpan QuietTime => _clock.GetElapsedTime(Interlocked.Read(ref _lastArrival));

    public long LostSamples => Interlocked.Read(ref _lostFloats) / _format.FloatsPerSample;

    /// <summary>Takes samples that have just come, after a wait. It blocks if they can be neither queued nor dropped.</summary>
    public void Add(ReadOnlySpan<float> samples, TimeSpan waited)
    {
        var now = _clock.GetUtcNow();
        double waitSeconds = _firstArrival is null ? 0 : waited.TotalSeconds;
        _firstArrival ??= _clock.GetTimestamp();
        double clockSeconds = _clock.GetElapsedTime(_firstArrival.Value).TotalSeconds;
        _arrivedSeconds += samples.Length / _floatsPerSecond;
        _liveness.Arrived(waitSeconds, _arrivedSeconds, clockSeconds);
        Queue.MostFloats = IsLive ? (int)Math.Min(MostQueuedSeconds * _floatsPerSecond, MostQueuedFloats) : RecordingQueuedFloats;

        // A pipe may be a recording, and so is whatever runs ahead of the clock: these can wait, and lose nothing.
        bool mayDrop = _feed.Kind != FeedKind.Pipe && _arrivedSeconds < 1 + (1.01 * clockSeconds);
        lock (_gate)
        {
            bool isQueued = TryQueue(samples, now, wait: false);
            _isOverloaded |= !isQueued;
            while (!isQueued && !mayDrop && !Queue.IsClosed)
            {
                isQueued = TryQueue(samples, now, wait: true);
            }

            if (_isBroken || (MayPause && waitSeconds > LeastPauseSeconds))
            {
                _pace.Restart();
            }

            _isBroken = false;
            if (IsLive && !Queue.IsClosed)
            {
                Account(isQueued ? 0 : samples.Length, clockSeconds);
            }
        }
    }

    /// <summary>Marks a break in the stream with silence, once, so that the pages before it need not wait for its end.</summary>
    /// <param name="wait">Whether to wait for the feed's thread, which the queue's reader must not do.</param>
    public void Break(bool wait)
    {
        if (!_gate.TryEnter(wait ? Timeout.Infinite : 0))
        {
            return;
        }

        try
        {
            float[] silence = _isBroken ? [] : new float[SignalReader.BlockFloats];
            long floatsLeft = _isBroken ? 0 : (long)(BreakSeconds * _format.SampleRateHz) * _format.FloatsPerSample;
            _isBroken = true;
            while (floatsLeft > 0 && Queue.TryAdd(silence.AsSpan(0, (int)Math.Min(floatsLeft, silence.Length)), wait: false))
            {
                _queuedFloats += Math.Min(floatsLeft, silence.Length);
                floatsLeft -= silence.Length;
            }
        }
        finally
        {
            _gate.Exit();
        }
    }

    private bool TryQueue(ReadOnlySpan<float> samples, DateTimeOffset arrival, bool wait)
    {
        Interlocked.Exchange(ref _lastArrival, _clock.GetTimestamp());
        if (!Queue.TryAdd(samples, wait))
        {
            return false;
        }

        _queuedFloats += samples.Length;
        Timeline.Arrived(_queuedFloats / _floatsPerSecond, arrival);
        return true;
    }

    private void Account(int droppedFloats, double clockSeconds)
    {
        double missingSeconds = _pace.Arrived(_arrivedSeconds, clockSeconds);
        long lostFloats = Interlocked.Add(ref _lostFloats, droppedFloats + (long)(missingSeconds * _floatsPerSecond));
        if (_pace.WrongPace is { } pace && !_hasReportedPace && !_isOverloaded)
        {
            _hasReportedPace = true;
            double rateHz = _format.SampleRateHz;
            Report(
                SourceEventKind.WrongRate,
                $"about {Math.Round(pace * rateHz / 100) * 100} samples come a second, not {rateHz}; {_feed.PaceAdvice}");
        }

        if (lostFloats > _reportedLostFloats && clockSeconds >= _nextLossReportSeconds)
        {
            string cause = _isOverloaded
                ? "decoding cannot keep up; lower --rate, choose channels with --freq, or free the processor"
                : "they never arrived";
            Report(
                SourceEventKind.LostSamples,
                $"{LostSamples} samples ({lostFloats / _floatsPerSecond:F2} s) have been lost so far: {cause}");
            (_reportedLostFloats, _nextLossReportSeconds) = (lostFloats, clockSeconds + SecondsBetweenLossReports);
            _isOverloaded = false;
        }
    }

    private void Report(SourceEventKind kind, FormattableString message) =>
        _report(new SourceEvent(kind, message.ToString(CultureInfo.InvariantCulture)));
}
