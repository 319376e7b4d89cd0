using System.Runtime.CompilerServices;
using Pagewave.Dsp.Vectors;
using Pagewave.Protocols.Air;
using static Pagewave.Radio.Transmission.Modulator;

namespace Pagewave.Lab.Channels;

/// <summary>
/// The signal on one path, at amplitude 1, block by block. It is the transmitter's waveform in a form that suits vectors: the
/// phase is a straight line for each symbol, plus the shaping filter's ringing after each change of frequency. Symbols are
/// placed on the receiver's time scale, so delay and clock error need no interpolation.
/// </summary>
internal sealed class PathModulator
{
    /// <summary>The ringing is tabulated this finely, which leaves the phase right to a thousandth of a turn.</summary>
    private const double ResolutionSeconds = 0.1e-6;

    private const int BlockSamples = Antenna.BlockSamples;

    private readonly IEnumerator<SymbolRun> _runs;
    private readonly double _sentSecondsPerSample;
    private readonly double _deviation;
    private readonly double _carrierTurnsPerSample;
    private readonly double _filterDelaySamples;
    private readonly float[][] _ringing;
    private readonly int _ringingSamples;

    /// <summary>The ringing that falls in this block and after it.</summary>
    private readonly float[] _rung;

    private readonly List<Range> _gaps = [];

    // Positions are in samples from the start of the block.
    private sbyte[] _levels = [];
    private int _index;
    private double _hzPerLevel;
    private double _symbolSamples;
    private double _nextSymbol;
    private double _carrierOff = double.NegativeInfinity;
    private double _hz;

    /// <summary>Where the present symbol's line meets the start of the block.</summary>
    private double _turns;

    public PathModulator(IEnumerable<SymbolRun> runs, RadioChannel channel, SignalPath path, double sampleRateHz)
    {
        _runs = runs.GetEnumerator();
        _sentSecondsPerSample = (1 + (channel.ClockErrorPpm / 1e6)) / sampleRateHz;
        _deviation = channel.DeviationFactor;
        _carrierTurnsPerSample = (channel.CarrierErrorHz + path.OffsetHz) / sampleRateHz;
        _filterDelaySamples = Shaping.DelaySeconds / _sentSecondsPerSample;
        _nextSymbol = path.DelaySeconds * sampleRateHz;
        _turns = (path.PhaseDegrees ?? 0) / 360;
        _ringingSamples = (int)(Shaping.SettlingSeconds / _sentSecondsPerSample) + 1;
        _rung = Kernels.Allocate(BlockSamples + _ringingSamples);
        _ringing = Kernels.Allocate((int)(_sentSecondsPerSample / ResolutionSeconds) + 1, _ringingSamples);
        foreach (var (row, values) in _ringing.Index())
        {
            for (int i = 0; i < _ringingSamples; i++)
            {
                double seconds = (i + ((row + 0.5) / _ringing.Length)) * _sentSecondsPerSample;
                values[i] = (float)(Shaping.At(seconds) - seconds + Shaping.DelaySeconds);
            }
        }
    }

    private double TurnsPerSample => _carrierTurnsPerSample + (_hz * _sentSecondsPerSample);

    /// <summary>Writes the next block. The spans are padded as for kernels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(Span<float> real, Span<float> imaginary)
    {
        _gaps.Clear();
        for (int done = 0; done < BlockSamples;)
        {
            int end = (int)Math.Clamp(Math.Ceiling(_nextSymbol), done, BlockSamples);
            DrawLine(imaginary, done, end);
            done = end;
            if (done < BlockSamples)
            {
                TakeSymbol();
            }
        }

        Kernels.Widest.Phasors(imaginary, 1, real, imaginary, BlockSamples);
        foreach (var gap in _gaps)
        {
            real[gap].Clear();
            imaginary[gap].Clear();
        }

        _turns = (_turns + (TurnsPerSample * BlockSamples)) % 1;
        (_nextSymbol, _carrierOff) = (_nextSymbol - BlockSamples, _carrierOff - BlockSamples);
        _rung.AsSpan(BlockSamples, _ringingSamples).CopyTo(_rung);
        _rung.AsSpan(_ringingSamples).Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void DrawLine(Span<float> turns, int start, int end)
    {
        double first = _turns + (TurnsPerSample * start);
        var rung = _rung.AsSpan(start);
        float fraction = (float)(first - Math.Floor(first));
        Kernels.Widest.Blend(rung, 1, rung, 0, fraction, (float)TurnsPerSample, turns[start..], end - start);
        if (_carrierOff < end)
        {
            _gaps.Add((int)Math.Max(Math.Ceiling(_carrierOff), start)..end);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TakeSymbol()
    {
        while (_index == _levels.Length)
        {
            if (!_runs.MoveNext())
            {
                _nextSymbol = double.PositiveInfinity;
                return;
            }

            var run = _runs.Current;
            (_levels, _index, _hzPerLevel) = (run.Levels, 0, _deviation * run.DeviationHz / 3);
            _symbolSamples = 1 / (run.Baud * _sentSecondsPerSample);
        }

        int level = _levels[_index++];
        double start = _nextSymbol;
        double stepHz = (level * _hzPerLevel) - _hz;
        _nextSymbol += _symbolSamples;

        // The carrier stays on until the last symbol has come through the filter.
        _carrierOff = level == 0 ? _carrierOff : _nextSymbol + _filterDelaySamples;
        _hz += stepHz;
        _turns -= stepHz * _sentSecondsPerSample * (start + _filterDelaySamples);

        // A path that comes early has symbols before the first sample.
        int first = (int)Math.Ceiling(start);
        int passed = Math.Max(-first, 0);
        if (passed < _ringingSamples)
        {
            var ringing = _ringing[Math.Min((int)((first - start) * _ringing.Length), _ringing.Length - 1)].AsSpan(passed);
            var rung = _rung.AsSpan(first + passed);
            Kernels.Widest.Blend(rung, 1, ringing, (float)stepHz, 0, 0, rung, _ringingSamples - passed);
        }
    }
}
