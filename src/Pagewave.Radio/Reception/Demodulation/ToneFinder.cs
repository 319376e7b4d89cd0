using Pagewave.Dsp;
using Pagewave.Dsp.Vectors;

namespace Pagewave.Radio.Reception.Demodulation;

/// <summary>The range in which the deviation is sought. Its sign is the polarity.</summary>
internal readonly record struct DeviationRange(double LeastHz, double NominalHz, int Polarity)
{
    public const double Tolerance = 0.22;
}

/// <summary>A tuning, and how well it explains some known symbols.</summary>
/// <param name="Tuning">The tuning.</param>
/// <param name="Contrast">The share of the signal's power that is at the right tone at the right time: 1 for a clean signal.</param>
/// <param name="Spread">The standard deviation that noise alone gives the contrast.</param>
internal readonly record struct ToneFit(Tuning Tuning, double Contrast, double Spread);

/// <summary>
/// Finds the two outer tones in known symbols. The spectrum during the low symbols is taken from that during
/// the high ones, which leaves a peak and a trough and cancels any steady interference. Both spectra
/// come from autocorrelations one symbol long.
/// </summary>
internal sealed class ToneFinder(Signal signal, Baseband baseband)
{
    private const int BinsPerBaud = 4;
    private const double FarthestHz = 10_500;

    private readonly float[] _real = Kernels.Allocate(signal.WindowSamples);
    private readonly float[] _imaginary = Kernels.Allocate(signal.WindowSamples);
    private readonly List<Transform> _transforms = [];

    public ToneFit Find(KnownSymbols known, AudioModel audio, DeviationRange range)
    {
        var tuning = baseband.LoadCentred(known.Grid, audio);
        var transform = TransformFor(known.Grid.Period);
        Span<float> lags = stackalloc float[2 * transform.Lags];
        double highPairs = AddAutocorrelation(known.Levels, range.Polarity, 1, lags, out double highPower);
        double lowPairs = AddAutocorrelation(known.Levels, -range.Polarity, -1, lags, out double lowPower);
        Span<float> spectrum = stackalloc float[transform.Bins];
        for (int bin = 0; bin < spectrum.Length; bin++)
        {
            spectrum[bin] = Kernels.Widest.Dot(lags, transform.Phasors.AsSpan(bin * lags.Length));
        }

        int least = (int)(2 * range.LeastHz * (1 - DeviationRange.Tolerance) / transform.BinHz);
        int most = (int)Math.Ceiling(2 * range.NominalHz * (1 + DeviationRange.Tolerance) / transform.BinHz);
        var (high, low) = BestPair(spectrum, least, most);
        var (highHz, peak) = Refine(spectrum, high, 1, transform);
        var (lowHz, trough) = Refine(spectrum, low, -1, transform);
        return new ToneFit(
            tuning with { CarrierHz = (highHz + lowHz) / 2, DeviationHz = range.Polarity * (highHz - lowHz) / 2 },
            (peak + trough) / (highPower + lowPower + 1e-30),
            Math.Sqrt((1 / highPairs) + (1 / lowPairs)) / 2);
    }

    private static (int High, int Low) BestPair(ReadOnlySpan<float> spectrum, int least, int most)
    {
        // One of the two is the extreme of the whole spectrum, near enough.
        int top = IndexOfExtreme(spectrum, least + 1, spectrum.Length - 2, 1), bottom = IndexOfExtreme(spectrum, 1, spectrum.Length - 2 - least, -1);
        int belowTop = IndexOfExtreme(spectrum, Math.Max(top - most, 1), top - least, -1);
        int aboveBottom = IndexOfExtreme(spectrum, bottom + least, Math.Min(bottom + most, spectrum.Length - 2), 1);
        return spectrum[top] - spectrum[belowTop] > spectrum[aboveBottom] - spectrum[bottom] ? (top, belowTop) : (aboveBottom, bottom);
    }

    private static int IndexOfExtreme(ReadOnlySpan<float> values, int first, int last, int sign)
    {
        int best = first;
        for (int i = first + 1; i <= last; i++)
        {
            best = sign * values[i] > sign * values[best] ? i : best;
        }

        return best;
    }

    private static (double Hz, double Height) Refine(ReadOnlySpan<float> spectrum, int bin, int sign, Transform transform)
    {
        double before = sign * spectrum[bin - 1], middle = sign * spectrum[bin], after = sign * spectrum[bin + 1];
        double offset = Series.PeakOffset(before, middle, after);
        return ((bin + offset - (transform.Bins / 2)) * transform.BinHz, middle + (offset * (after - before) / 4));
    }

    /// <summary>Adds the autocorrelation over the symbols of one outer tone, per pair of samples, and returns the number of pairs.</summary>
    private double AddAutocorrelation(ReadOnlySpan<sbyte> levels, int side, float weight, Span<float> lags, out double power)
    {
        var grid = baseband.Grid;
        int lagCount = lags.Length / 2, count = 0;
        double pairs = 1, samples = 1;
        for (int k = 0; k < levels.Length; k++)
        {
            int first = k;
            while (k < levels.Length && levels[k] == side * SymbolLevels.Outer)
            {
                k++;
            }

            // Runs are packed with a symbol of zeros between them, so that no pair spans two runs.
            int from = (int)(grid.Start + (first * grid.Period) + 0.5), length = (int)(grid.Start + (k * grid.Period) + 0.5) - from;
            if (length > 0 && count + length + lagCount <= signal.WindowSamples)
            {
                baseband.Real.Slice(from, length).CopyTo(_real.AsSpan(count));
                baseband.Imaginary.Slice(from, length).CopyTo(_imaginary.AsSpan(count));
                _real.AsSpan(count + length, lagCount + Kernels.Padding).Clear();
                _imaginary.AsSpan(count + length, lagCount + Kernels.Padding).Clear();
                count += length + lagCount;
                samples += length;
                pairs += lagCount * (length - ((lagCount + 1) / 2.0));
            }
        }

        power = Kernels.Widest.LagProduct(_real, _imaginary, 0, count).Real / samples;
        for (int lag = 1; lag <= lagCount; lag++)
        {
            var product = Kernels.Widest.LagProduct(_real, _imaginary, lag, count) * (float)(weight / pairs);
            lags[(2 * lag) - 2] += product.Real;
            lags[(2 * lag) - 1] += product.Imaginary;
        }

        return pairs;
    }

    private Transform TransformFor(double symbolSamples)
    {
        int lags = (int)symbolSamples - 1;
        foreach (var transform in _transforms)
        {
            if (transform.Lags == lags)
            {
                return transform;
            }
        }

        _transforms.Add(new Transform(lags, signal.RateHz));
        return _transforms[^1];
    }

    /// <summary>The Fourier transform from lags to the frequencies at which a tone may lie.</summary>
    private sealed class Transform
    {
        public Transform(int lags, double rateHz)
        {
            Lags = lags;
            BinHz = rateHz / (lags + 1) / BinsPerBaud;
            Bins = (2 * (int)(Math.Min(FarthestHz, rateHz / 2) / BinHz)) + 1;
            Phasors = new float[Bins * lags * 2];
            for (int i = 0; i < Bins * lags; i++)
            {
                (Phasors[2 * i], Phasors[(2 * i) + 1]) = ComplexF.FromRadians(Math.Tau * ((i / lags) - (Bins / 2)) * BinHz * ((i % lags) + 1) / rateHz);
            }
        }

        public int Lags { get; }

        public int Bins { get; }

        public double BinHz { get; }

        public float[] Phasors { get; }
    }
}
