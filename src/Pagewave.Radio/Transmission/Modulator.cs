using Pagewave.Dsp;
using Pagewave.Protocols.Air;

namespace Pagewave.Radio.Transmission;

/// <summary>Continuous-phase FSK, shaped by a 10th-order Bessel low-pass that is 3 dB down at 3.9 kHz, at any instants.</summary>
internal sealed class Modulator(IEnumerable<SymbolRun> runs)
{
    public static readonly BesselRamp Shaping = new(order: 10, cornerHz: 3900);

    private readonly IEnumerator<SymbolRun> _runs = runs.GetEnumerator();

    // Changes of frequency that the filter is still ringing from; older ones have become a straight line.
    private readonly Queue<(double Seconds, double Hz)> _steps = new();
    private double _lineHz;
    private double _lineTurns;
    private SymbolRun? _run;
    private double _runSeconds;
    private int _index;
    private double _hz;
    private double _carrierOffSeconds = double.NegativeInfinity;

    /// <summary>The phase, and whether the carrier is on. Times must not go back.</summary>
    public (double Turns, bool IsKeyed) At(double seconds)
    {
        while (TakeSymbolBy(seconds)) { }

        while (_steps.TryPeek(out var step) && seconds - step.Seconds > Shaping.SettlingSeconds)
        {
            _steps.Dequeue();
            _lineHz += step.Hz;
            _lineTurns -= step.Hz * (step.Seconds + Shaping.DelaySeconds);
        }

        double turns = _lineTurns + (_lineHz * seconds);
        foreach (var (start, hz) in _steps)
        {
            turns += hz * Shaping.At(seconds - start);
        }

        return (turns, seconds < _carrierOffSeconds);
    }

    private bool TakeSymbolBy(double seconds)
    {
        if (_run is null || _index == _run.Levels.Length)
        {
            double end = _runSeconds + (_run?.Seconds ?? 0);
            if (end > seconds || !_runs.MoveNext())
            {
                return false;
            }

            (_run, _runSeconds, _index) = (_runs.Current, end, 0);
        }

        double start = _runSeconds + ((double)_index / _run.Baud);
        if (start > seconds)
        {
            return false;
        }

        int level = _run.Levels[_index++];
        double hz = _run.DeviationHz * level / 3;
        if (hz != _hz)
        {
            _steps.Enqueue((start, hz - _hz));
            _hz = hz;
        }

        // The carrier stays on until the last symbol has come through the filter.
        _carrierOffSeconds = level == 0 ? _carrierOffSeconds : start + (1.0 / _run.Baud) + Shaping.DelaySeconds;
        return true;
    }
}
