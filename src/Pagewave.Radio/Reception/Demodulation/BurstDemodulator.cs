using Pagewave.Protocols.Air;
using Pagewave.Protocols.Coding;
using Pagewave.Radio.Reception.Search;

namespace Pagewave.Radio.Reception.Demodulation;

/// <summary>
/// Turns one burst into soft bits, block by block. Each block gets only the effort that it needs: readings are
/// tried from the cheapest to the most sensitive, until the protocol's codes are sure of one.
/// </summary>
internal sealed class BurstDemodulator(Workspace workspace)
{
    /// <summary>A sync word this clean is read by its levels alone, and the tones are not sought until they are needed.</summary>
    private const float StrongSignalToNoise = 25;

    /// <summary>Below this, no reading has shown any sign of a signal, and more effort would be wasted.</summary>
    private const float LeastEvidence = 1;

    /// <summary>How far a carrier may move in one block.</summary>
    private const double CarrierWanderHz = 25;

    private const double SearchSpreadSymbols = 0.2;

    private readonly Signal _signal = workspace.Signal;
    private readonly BlockReadings _readings = workspace.Readings;
    private readonly ToneBank _bank = workspace.Bank;
    private readonly LevelDemodulator _levels = new(workspace);

    // The latest symbols that are certain, on which the tones can be found when levels stop being enough.
    private readonly KnownSymbols _reference = new();
    private SymbolClock _clock;
    private DeviationRange _range;
    private Tuning? _tuning;
    private bool _calibrated;
    private float _signalToNoise;

    /// <summary>Where the next block begins, in samples.</summary>
    public double Position => _clock.Position;

    public bool CanRead(BlockShape shape) => _clock.Grid(shape.Baud, shape.Symbols).Widened(ToneBank.Margin + 6).End < _signal.End;

    public void Skip(double seconds) => _clock = _clock.After(seconds);

    /// <summary>Measures timing, tones and levels on a sync word and the dotting before it.</summary>
    /// <param name="sync">The word.</param>
    /// <param name="previous">The burst before, if this one follows it in rhythm and so has the same clock.</param>
    /// <returns>The word's evidence, as a share of a clean word's.</returns>
    public float Acquire(in SyncCandidate sync, BurstDemodulator? previous)
    {
        int baud = sync.Pattern.Baud, dotting = sync.LastDotting == 0 ? 0 : sync.Pattern.DottingSymbols;
        _range = new DeviationRange(sync.Pattern.LeastDeviationHz, sync.Pattern.DeviationHz, sync.Polarity);
        _clock = SymbolClock.Start(sync.Position, SearchSpreadSymbols * _signal.RateHz / baud, _signal.RateHz);
        if (previous is not null)
        {
            _clock = _clock.WithStretchError(previous._clock.Stretch, previous._clock.StretchVariance);
        }

        (_tuning, _calibrated) = (null, false);
        _reference.Grid = _clock.After(-(double)dotting / baud).Grid(baud, dotting + sync.Word.Length);
        for (int k = 0; k < _reference.Grid.Count; k++)
        {
            float sign = k >= dotting ? sync.Word[k - dotting] : (dotting - k) % 2 == 1 ? sync.LastDotting : -sync.LastDotting;
            _reference.Levels[k] = (sbyte)(sign * SymbolLevels.Outer);
        }

        var shape = new BlockShape(baud, 2, _reference.Grid.Count);
        _readings.Begin(null, shape, _reference.Grid, long.MaxValue);
        float cleanEvidence = sync.Word.Length * MathF.Log(2), byLevels = float.NegativeInfinity;
        var start = _clock;
        if (_signal.IsAudio)
        {
            Retime(start, _levels.Train(_reference));
            _levels.Read(_reference.Grid, 2, _readings.Llrs);
            byLevels = KnownBits.Evidence(_readings.Llrs[dotting..], sync.Word);
            if (_levels.SignalToNoise > StrongSignalToNoise)
            {
                return byLevels / cleanEvidence;
            }
        }

        var levelClock = _clock;
        AcquireTones(start);
        workspace.Envelope.Detect(_bank, _readings.Metrics);
        _readings.ConvertMetrics(withSettledBits: false);
        float byTones = KnownBits.Evidence(_readings.Llrs[dotting..], sync.Word);
        _clock = byTones > byLevels - 2 ? _clock : levelClock;
        return Math.Max(byTones, byLevels) / cleanEvidence;
    }

    public BurstState ReadBlock(IProtocolDecoder decoder)
    {
        var shape = decoder.NextBlock;
        var before = _clock;
        _readings.Begin(decoder, shape, before.Grid(shape.Baud, shape.Symbols), _signal.InputEnd);
        if (_signal.IsAudio)
        {
            ReadLevels(before);
        }

        if (!_readings.Best.IsSure)
        {
            ReadTones(before);
        }

        if (_readings.Best.SureShare == 1 && _readings.Decided.HasBothTones)
        {
            _reference.CopyFrom(_readings.Decided);
            _reference.Grid = Grid(_clock);
        }

        _clock = _readings.Best.Evidence < LeastEvidence ? before : _clock;
        double startSeconds = Math.Max(_clock.Position, 0) / _signal.RateHz;
        _clock = _clock.After((double)shape.Symbols / shape.Baud);
        return decoder.Accept(startSeconds, 10 * Math.Log10(_signalToNoise));
    }

    private SymbolGrid Grid(SymbolClock clock) => clock.Grid(_readings.Shape.Baud, _readings.Shape.Symbols);

    /// <summary>Sets the clock to <paramref name="from"/> corrected by an error that was measured on the reference symbols, and moves them with it.</summary>
    private void Retime(SymbolClock from, TimingError error)
    {
        var grid = _reference.Grid;
        double moved = _clock.Position - from.Position;
        var corrected = from.Corrected(grid.Shifted(-moved), error with { Samples = error.Samples + moved });
        _reference.Grid = grid.Shifted(corrected.Position - _clock.Position);
        _clock = corrected;
    }

    private void AcquireTones(SymbolClock start)
    {
        _calibrated = _signal.IsAudio;
        var tuning = (_signal.IsAudio
            ? workspace.Calibrator.Search(_reference, _levels.Model, _levels.UnitsPerLevel, _range)
            : workspace.Finder.Find(_reference, default, _range)).Tuning;
        for (int pass = 0; pass < 2; pass++)
        {
            _bank.Measure(_reference.Grid, 2, tuning);
            tuning = ToneTracker.Retune(_bank, _reference.Levels, _signal.RateHz, uncertainHz: 10 * CarrierWanderHz);
            Retime(start, ToneTracker.Timing(_bank, _reference.Levels));
        }

        _tuning = tuning;
        _bank.Measure(_reference.Grid, 2, tuning);
    }

    private void ReadLevels(SymbolClock before)
    {
        var grid = Grid(before);
        var untracked = _levels.State;
        _levels.Read(grid, _readings.Shape.Levels, _readings.Llrs);
        _readings.Offer();
        _signalToNoise = _levels.SignalToNoise;
        if (_readings.Best.Evidence < LeastEvidence && _levels.SignalToNoise < 8)
        {
            return;
        }

        _clock = before.Corrected(grid, _levels.Track(_readings.Decided.Levels));
        if (_readings.Best.IsSure)
        {
            return;
        }

        // Read again with what this block has taught: first its timing and levels, then its filters too.
        ReadLevelsAgain();
        if (!_readings.Best.IsSure && _readings.Best.Evidence >= LeastEvidence && _readings.Decided.HasBothTones)
        {
            var (tracked, trackedClock) = (_levels.State, _clock);
            _readings.Decided.Grid = grid;
            _clock = before.Corrected(grid, _levels.Train(_readings.Decided));
            if (!ReadLevelsAgain())
            {
                (_levels.State, _clock) = (tracked, trackedClock);
            }
        }

        _levels.State = _readings.Best.Evidence < LeastEvidence ? untracked : _levels.State;
    }

    private bool ReadLevelsAgain()
    {
        _levels.Read(Grid(_clock), _readings.Shape.Levels, _readings.Llrs);
        return _readings.Offer();
    }

    private void ReadTones(SymbolClock before)
    {
        if (CurrentTuning() is not { } tuning)
        {
            return;
        }

        // Levels that have failed are no guide to the timing.
        var levelClock = _clock;
        bool won = ReadEnvelopes(before, tuning);
        if (_readings.Best.Evidence < LeastEvidence && _bank.SignalToNoise < 2)
        {
            _tuning = _bank.Tuning;
            return;
        }

        var decided = _readings.Decided;
        var clock = before.Corrected(Grid(before), ToneTracker.Timing(_bank, decided.Levels));
        tuning = ToneTracker.Retune(_bank, decided.Levels, _signal.RateHz, CarrierWanderHz);
        if (!_readings.Best.IsSure)
        {
            decided.Grid = Grid(clock);
            tuning = Recalibrated(tuning);
            won |= ReadEnvelopes(clock, tuning);
        }

        _tuning = _readings.Best.Evidence < LeastEvidence ? _tuning : tuning;
        _clock = won ? clock : levelClock;
        if (won && _readings.Best.SureShare > 0.5f)
        {
            workspace.Calibrator.Remember(tuning.Audio);
        }
    }

    private Tuning? CurrentTuning()
    {
        bool stale = _tuning is not { } tuning || (_signal.IsAudio && tuning.AudioZeroAt < _reference.Grid.Start - _signal.WindowSamples);
        if (stale && _reference.Grid.Start > _signal.Real.Oldest + (_signal.WindowSamples / 8))
        {
            _tuning = workspace.Calibrator.Guess(_reference, _levels.Model, _levels.UnitsPerLevel, _range).Tuning;
        }

        return _tuning;
    }

    private Tuning Recalibrated(Tuning tuning)
    {
        var decided = _readings.Decided;
        if (!_signal.IsAudio || _readings.Best.Evidence < LeastEvidence || !decided.HasBothTones)
        {
            return tuning;
        }

        // A strong start has no clicks, and so does not show the scale.
        var fit = _calibrated
            ? workspace.Calibrator.Improve(decided, tuning.Audio, _range)
            : workspace.Calibrator.Search(decided, _levels.Model, _levels.UnitsPerLevel, _range);
        _calibrated = true;
        return fit?.Tuning ?? tuning;
    }

    private bool ReadEnvelopes(SymbolClock clock, Tuning tuning)
    {
        _bank.Measure(Grid(clock), _readings.Shape.Levels, tuning);
        workspace.Envelope.Detect(_bank, _readings.Metrics);
        _readings.ConvertMetrics(withSettledBits: false);
        bool won = _readings.Offer();
        _signalToNoise = won ? _bank.SignalToNoise : _signalToNoise;
        return won;
    }
}
