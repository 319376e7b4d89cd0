using Pagewave.Protocols.Air;
using Pagewave.Radio.Reception.Audio;
using Pagewave.Radio.Reception.Demodulation;

namespace Pagewave.Radio.Reception.Tones;

/// <summary>The readings of a block that go by the tones, and the tuning that they follow through a burst.</summary>
/// <param name="workspace">The shared tools.</param>
/// <param name="levels">The burst's level demodulator, whose estimates start the calibration of audio.</param>
/// <param name="reference">The burst's latest symbols that are certain.</param>
internal sealed class ToneReader(Workspace workspace, LevelDemodulator levels, KnownSymbols reference)
{
    /// <summary>More than noise gives by chance. Below it, the decisions are too poor to calibrate on.</summary>
    private const float CalibratingEvidence = 7;

    /// <summary>
    /// Log odds, for each word, that tones which come through better than the levels are also the truer reading.
    /// </summary>
    private const float HeadStartOnLevels = 1;

    /// <summary>How far a carrier may move in one block.</summary>
    private const double CarrierWanderHz = 25;

    /// <summary>How far off the tones may be when first found.</summary>
    private const double FoundSpreadHz = 250;

    private readonly Signal _signal = workspace.Signal;
    private readonly BlockReadings _readings = workspace.Readings;
    private readonly ToneBank _bank = workspace.Bank;
    private DeviationRange _range;
    private Tuning _tuning;
    private bool _tuned;
    private bool _calibrated;

    public DeviationRange Range => _range;

    public Tuning Tuning => _tuning;

    private bool SawUnevenTones => workspace.Envelope.SawUnevenTones;

    public void Begin(DeviationRange range) => (_range, _tuned, _calibrated) = (range, false, false);

    /// <summary>Finds the tones in the reference, and for audio the model too.</summary>
    public void FindTones()
    {
        _tuning = _signal.IsAudio
            ? workspace.Calibrator.Search(reference, levels, _range)
            : workspace.Finder.Find(reference, default, _range);
        (_tuned, _calibrated) = (true, _signal.IsAudio);
    }

    /// <summary>Refines the tuning on the reference, and measures its timing.</summary>
    public TimingError Train()
    {
        _bank.Measure(reference.Grid, 2, _tuning);
        _tuning = ToneTracker.Retune(_bank, reference.Levels, _signal.RateHz, FoundSpreadHz);
        return ToneTracker.Timing(_bank, reference.Levels, unevenTones: false);
    }

    /// <summary>Works out the reference's soft bits, and returns its signal to noise.</summary>
    public float ReadReference()
    {
        Detect(reference.Grid, _tuning);
        return _bank.SignalToNoise;
    }

    /// <returns>The clock as this block corrects it, or null if the tones say less about it than the levels did.</returns>
    public SymbolClock? Read(SymbolClock before)
    {
        if (!TryTune())
        {
            return null;
        }

        Detect(before.Grid(_readings.Shape), _tuning);
        bool won = _readings.Offer(
            _bank.SignalToNoise,
            new ReadingTerms(_bank.SignalToNoise > Math.Max(levels.SignalToNoise, 3) ? HeadStartOnLevels : 0)
        );
        if (!_readings.ShowsSignal && _bank.SignalToNoise < 2)
        {
            _tuning = _bank.Tuning;
            return null;
        }

        var decided = _readings.Decided;
        var clock = before.Corrected(before.Grid(_readings.Shape), ToneTracker.Timing(_bank, decided.Levels, SawUnevenTones));
        var tuning = ToneTracker.Retune(_bank, decided.Levels, _signal.RateHz, CarrierWanderHz);
        if (!_readings.Best.IsSure || SawUnevenTones)
        {
            won |= Offer(clock, tuning);
            won |= TryOtherTuning(clock, ref tuning);
            won |= (_readings.ShowsSignal || SawUnevenTones) && workspace.CloseReader.Read(Math.Sqrt(clock.StretchVariance));
        }

        _tuning = _readings.ShowsSignal ? tuning : _tuning;
        if (won && _calibrated && _readings.ShowsSignal)
        {
            workspace.Calibrator.Report(tuning.Audio, _readings.Best.SettledShare);
        }

        return won || levels.SignalToNoise < _bank.SignalToNoise ? clock : null;
    }

    /// <summary>While levels were enough, the tones were not followed; they are then found again on the reference.</summary>
    private bool TryTune()
    {
        bool stale = !_tuned || (_signal.IsAudio && _tuning.AudioZeroAt < reference.Grid.Start - _signal.WindowSamples);
        if (stale && reference.Grid.Start > _signal.Real.Oldest + (_signal.WindowSamples / 8))
        {
            _tuning = _calibrated
                ? workspace.Finder.Find(reference, _tuning.Audio, _range)
                : workspace.Calibrator.Guess(reference, levels, _range);
            _tuned = true;
        }

        return _tuned;
    }

    /// <summary>
    /// Seeks a better tuning in the block itself. The codes judge it, since the search may have fitted the noise.
    /// </summary>
    private bool TryOtherTuning(SymbolClock clock, ref Tuning tuning)
    {
        var decided = _readings.Decided;
        decided.Grid = clock.Grid(_readings.Shape);
        if (!decided.HasBothTones || (_signal.IsAudio ? Recalibrated(tuning) : Refound(tuning)) is not { } other)
        {
            return false;
        }

        if (Offer(clock, other))
        {
            tuning = other;
            return true;
        }

        Detect(decided.Grid, tuning);
        return false;
    }

    /// <summary>The loops cannot pull in a tone that is a symbol rate off, as after a jump or a start in a fade.</summary>
    private Tuning? Refound(Tuning tuning)
    {
        var found = workspace.Finder.Find(_readings.Decided, default, _range);
        return
            Math.Abs(found.CarrierHz - tuning.CarrierHz) + Math.Abs(found.DeviationHz - tuning.DeviationHz)
            > _readings.Shape.Baud / 3.0
            ? found
            : null;
    }

    private Tuning? Recalibrated(Tuning tuning)
    {
        if (_readings.Best.IsSure || _readings.Best.Evidence < CalibratingEvidence)
        {
            return null;
        }

        // A strong start has no clicks, and so does not show the scale.
        var better = _calibrated
            ? workspace.Calibrator.Improve(_readings.Decided, tuning.Audio, _range)
            : workspace.Calibrator.Search(_readings.Decided, levels, _range);
        _calibrated = true;
        return better;
    }

    private void Detect(SymbolGrid grid, Tuning tuning)
    {
        _bank.Measure(grid, _readings.Shape.Levels, tuning);
        workspace.Envelope.Detect(_bank, _readings.Metrics);
        _readings.ConvertMetrics(withSettledBits: false);
    }

    private bool Offer(SymbolClock clock, Tuning tuning)
    {
        Detect(clock.Grid(_readings.Shape), tuning);
        return _readings.Offer(_bank.SignalToNoise);
    }
}
