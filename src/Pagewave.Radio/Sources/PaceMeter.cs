namespace Pagewave.Radio.Sources;

/// <summary>
/// Finds loss that nothing announces, by comparing an unbroken stream with the clock. Samples that are only late
/// catch up; those that are lost leave the stream behind for good. So only the least lag in each window counts.
/// </summary>
internal sealed class PaceMeter
{
    private const double WindowSeconds = 5;
    private const double LeastLossSeconds = 0.1;

    /// <summary>More than two cheap crystals differ by.</summary>
    private const double MostDrift = 300e-6;

    /// <summary>The closest rates that are mistaken for each other, 44100 and 48000, differ by 8 %.</summary>
    private const double LeastPaceError = 0.05;

    private double _windowEnd = double.NaN;
    private Reading _least;
    private Reading? _previous;
    private double _previousPace = 1;
    private double _usualLagSeconds;

    /// <summary>Seconds of signal a second, once two windows in a row have agreed on a figure far from 1.</summary>
    public double? WrongPace { get; private set; }

    /// <summary>Forgets the past, after a pause or a break.</summary>
    public void Restart() => (_windowEnd, _previous, _previousPace) = (double.NaN, null, 1);

    /// <summary>Notes an arrival, and returns the seconds of signal newly found to be lost.</summary>
    public double Arrived(double signalSeconds, double clockSeconds)
    {
        var reading = new Reading(clockSeconds, clockSeconds - signalSeconds);
        if (clockSeconds < _windowEnd)
        {
            _least = reading.LagSeconds < _least.LagSeconds ? reading : _least;
            return 0;
        }

        double lostSeconds = double.IsNaN(_windowEnd) ? 0 : CloseWindow();
        (_windowEnd, _least) = (clockSeconds + WindowSeconds, reading);
        return lostSeconds;
    }

    private double CloseWindow()
    {
        var before = _previous;
        _previous = _least;
        if (before is not { } previous)
        {
            _usualLagSeconds = _least.LagSeconds;
            return 0;
        }

        double growthSeconds = _least.LagSeconds - previous.LagSeconds;
        double pace = 1 - (growthSeconds / Math.Max(_least.ClockSeconds - previous.ClockSeconds, WindowSeconds / 2));
        bool isSteadilyWrong = Math.Abs(pace - 1) > LeastPaceError && Math.Abs(pace - _previousPace) < LeastPaceError / 2;
        WrongPace = isSteadilyWrong ? (pace + _previousPace) / 2 : WrongPace;
        _previousPace = pace;

        _usualLagSeconds = Math.Min(_least.LagSeconds, _usualLagSeconds + (MostDrift * WindowSeconds));
        double excessSeconds = Math.Min(_least.LagSeconds, previous.LagSeconds) - _usualLagSeconds;
        bool isCatchingUp = growthSeconds < -LeastLossSeconds / 2;
        if (excessSeconds < LeastLossSeconds || isCatchingUp)
        {
            return 0;
        }

        _usualLagSeconds += excessSeconds;
        return excessSeconds;
    }

    private readonly record struct Reading(double ClockSeconds, double LagSeconds);
}
