namespace Pagewave.Radio.Reception.Demodulation;

/// <summary>
/// Finds the <see cref="AudioModel"/> under which known symbols show as the purest tones. The audio's own swing
/// is no guide to its scale, since clicks shrink it as the signal weakens. A model belongs to the radio and its
/// cabling, so the last good one is remembered from burst to burst.
/// </summary>
internal sealed class AudioCalibrator(Signal signal, AudioEqualizer equalizer, ToneFinder finder)
{
    /// <summary>Standard deviations of contrast below which there is no signal to calibrate on.</summary>
    private const double LeastSignificance = 4.5;

    /// <summary>A wrong scale leaves a phase step at each click; this far off, that loses a tenth of the signal at worst.</summary>
    private const double ScaleStep = 1.14;

    /// <summary>How much more contrast it takes to give up a model that is simpler or has served well.</summary>
    private const double Loyalty = 1.03;

    private AudioModel? _remembered;

    private enum Parameter
    {
        Scale,
        Lag,
        Droop,
    }

    /// <summary>The model under which a block has just been read well.</summary>
    public void Remember(AudioModel model) => _remembered = model;

    /// <summary>A tuning at little cost, for symbols that were strong enough to be read by their levels.</summary>
    public ToneFit Guess(KnownSymbols known, AudioFilterModel filters, double unitsPerLevel, DeviationRange range)
    {
        var fresh = finder.Find(known, new AudioModel(filters, NominalScale(unitsPerLevel, range)), range);
        return _remembered is { } model ? Prefer(finder.Find(known, model, range), fresh) : fresh;
    }

    /// <summary>Searches all scales, with and without the filters that a least-squares fit suggests.</summary>
    public ToneFit Search(KnownSymbols known, AudioFilterModel filters, double unitsPerLevel, DeviationRange range)
    {
        var best = BestScale(known, default, unitsPerLevel, range);
        if (filters != default)
        {
            best = Prefer(best, BestScale(known, filters, unitsPerLevel, range));
        }

        if (best.Contrast > LeastSignificance * best.Spread)
        {
            best = Polish(known, best, range, firstStep: 1);
        }

        return _remembered is { } model ? Prefer(finder.Find(known, model, range), best) : best;
    }

    /// <summary>Improves a model on further symbols.</summary>
    /// <returns>Null if it is as good as can be told.</returns>
    public ToneFit? Improve(KnownSymbols known, AudioModel model, DeviationRange range)
    {
        var current = finder.Find(known, model, range);
        var polished = Polish(known, current, range, firstStep: 0.5);
        return polished.Tuning.Audio == model ? null : polished;
    }

    private static double NominalScale(double unitsPerLevel, DeviationRange range) =>
        range.NominalHz / Math.Max(SymbolLevels.Outer * Math.Abs(unitsPerLevel), 1e-20);

    private static ToneFit Prefer(ToneFit favourite, ToneFit other) =>
        other.Contrast > (favourite.Contrast * Loyalty) + (favourite.Spread / 2) ? other : favourite;

    private ToneFit BestScale(KnownSymbols known, AudioFilterModel filters, double unitsPerLevel, DeviationRange range)
    {
        // Noise alone spreads the audio evenly over the discriminator's range, and a signal does not spread it more.
        var (rms, span) = Measure(known, filters);
        double widest = Math.Min(NominalScale(unitsPerLevel, range) * 1.1, 1.15 * signal.RateHz / Math.Sqrt(12) / rms);
        double narrowest = Math.Min(0.85 * range.LeastHz / rms, widest);
        var best = finder.Find(known, new AudioModel(filters, widest), range);
        for (double scale = widest / ScaleStep; scale >= narrowest; scale /= ScaleStep)
        {
            // A smaller scale always shrinks noise that was added to the audio, so it has to win clearly.
            var fit = finder.Find(known, new AudioModel(filters, scale), range);
            best = fit.Contrast > best.Contrast * Loyalty ? fit : best;
        }

        // Audio straight from a digital discriminator wraps at half the sample rate either way, which gives its scale exactly.
        double wrapScale = signal.RateHz / span;
        return Math.Abs(Math.Log(wrapScale / best.Tuning.Audio.HzPerUnit)) < Math.Log(ScaleStep)
            ? Prefer(finder.Find(known, new AudioModel(filters, wrapScale), range), best)
            : best;
    }

    private (double Rms, double Span) Measure(KnownSymbols known, AudioFilterModel filters)
    {
        var window = SampleWindow.Around(known.Grid);
        double mean = equalizer.Phase(filters, 0, window.Start, window.Count)[window.Count] / window.Count, squares = 0;
        float least = float.MaxValue, most = float.MinValue;
        foreach (float value in equalizer.Frequency)
        {
            squares += (value - mean) * (value - mean);
            (least, most) = (float.MinNative(least, value), float.MaxNative(most, value));
        }

        return (Math.Sqrt(squares / window.Count) + 1e-20, most - least + 1e-20);
    }

    /// <summary>Climbs each parameter in turn, with ever shorter steps, and keeps the result if it is clearly better.</summary>
    private ToneFit Polish(KnownSymbols known, ToneFit start, DeviationRange range, double firstStep)
    {
        var best = start;
        for (double step = firstStep; step > 0.1; step /= 3)
        {
            for (var parameter = Parameter.Droop; parameter >= Parameter.Scale; parameter--)
            {
                var climbed = Climb(known, best, range, parameter, step);
                climbed = climbed == best ? Climb(known, best, range, parameter, -step) : climbed;

                // A filter is not brought in for the sake of noise.
                var filters = best.Tuning.Audio.Filters;
                bool absent = parameter switch { Parameter.Droop => filters.Droop == 0, Parameter.Lag => filters.LagSamples == 0, _ => false };
                best = absent ? Prefer(best, climbed) : climbed;
            }
        }

        return best.Contrast > (start.Contrast * 1.005) + (start.Spread / 4) ? best : start;
    }

    private ToneFit Climb(KnownSymbols known, ToneFit best, DeviationRange range, Parameter parameter, double step)
    {
        for (int moves = 0; moves < 8; moves++)
        {
            var (filters, scale) = best.Tuning.Audio;
            var model = parameter switch
            {
                Parameter.Scale => new AudioModel(filters, scale * (1 + (0.06 * step))),
                Parameter.Lag => new AudioModel(filters with { LagSamples = filters.LagSamples + (step * (0.3 + (0.2 * filters.LagSamples))) }, scale),

                // A step that moves the tones by about half a symbol rate over a run of four symbols.
                _ => new AudioModel(filters with { Droop = filters.Droop + (step * signal.RateHz / (8 * range.NominalHz * known.Grid.Period * known.Grid.Period)) }, scale),
            };
            model = model with { Filters = model.Filters.Limited(signal.RateHz) };
            var fit = model == best.Tuning.Audio ? best : finder.Find(known, model, range);
            if (!(fit.Contrast > best.Contrast))
            {
                break;
            }

            best = fit;
        }

        return best;
    }
}
