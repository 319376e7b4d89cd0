using MathNet.Numerics.Statistics;
using Pagewave.Dsp;
using Pagewave.Radio.Reception;
using Pagewave.Radio.Reception.Demodulation;
using Pagewave.Radio.Reception.Tones;

namespace Pagewave.Lab.Inspection;

/// <summary>Two transmitters heard together.</summary>
/// <param name="BeatHz">How far apart their carriers are.</param>
/// <param name="DelaySeconds">How far apart they arrive, where that can be told.</param>
internal sealed record Simulcast(double BeatHz, double? DelaySeconds);

/// <summary>
/// Looks for a beat in IQ. Two transmitters make each tone's power swing at one steady rate, where fading spreads over
/// many. The receiver's echo model then gives the delay.
/// </summary>
internal sealed class SimulcastSurvey
{
    private const int Slots = 2048;
    private const double SlotSeconds = 1e-3;
    private const int MostStretches = 40;
    private const int MostDelays = 40;
    private const double LeastCycles = 2;

    /// <summary>The swing that a second transmitter 15 dB down makes.</summary>
    private const double LeastDepth = 0.35;

    private const double LeastShareOfVariance = 0.45;

    /// <summary>The echo search finds none shorter than 25 µs, and says about that for no delay at all.</summary>
    private const double LeastDelaySeconds = 35e-6;

    private readonly double _rateHz;
    private readonly ToneBank _bank;
    private readonly EchoModel _model;
    private readonly EchoSearch _search;

    // Padded to twice the slots, so that a beat never falls far between two bins.
    private readonly Fft _fft = new(2 * Slots);
    private readonly SplitComplex _series = SplitComplex.Allocate(2 * Slots);
    private readonly SplitComplex _spectrum = SplitComplex.Allocate(2 * Slots);
    private readonly List<(int Slot, float Power)>[] _outerTones = [[], []];
    private readonly List<double?> _beatsHz = [];
    private readonly List<double> _delaysSeconds = [];
    private double? _start;

    /// <param name="bank">Holds each block when that is added.</param>
    /// <param name="rateHz">The sample rate.</param>
    public SimulcastSurvey(ToneBank bank, double rateHz)
    {
        (_bank, _rateHz) = (bank, rateHz);
        _model = new EchoModel(_bank);
        _search = new EchoSearch(_bank, _model, _rateHz);
    }

    /// <summary>Null unless most of the stretches agree on a beat.</summary>
    public Simulcast? Result()
    {
        double beatHz = _beatsHz.OfType<double>().Median();
        if (2 * _beatsHz.Count(hz => Math.Abs((hz ?? 0) - beatHz) < 0.5 + (0.05 * beatHz) && hz > 0) <= _beatsHz.Count)
        {
            return null;
        }

        double delay = _delaysSeconds.Median();
        bool agree = 2 * _delaysSeconds.Count(seconds => Math.Abs(seconds - delay) < 12e-6) > _delaysSeconds.Count;
        return new Simulcast(beatHz, agree && delay > LeastDelaySeconds ? delay : null);
    }

    /// <param name="block">A proven block.</param>
    public void Add(in HeardBlock block)
    {
        if ((block.Grid.End - _start) / _rateHz >= Slots * SlotSeconds)
        {
            EndStretch();
        }

        if (_beatsHz.Count == MostStretches)
        {
            return;
        }

        _start ??= block.Grid.Start;
        int tones = _bank.Tones;
        byte[] decided = Decide(block.Readings.Decided.Levels, tones);
        for (int k = ToneBank.Margin; k < decided.Length - ToneBank.Margin; k++)
        {
            if (decided[k] == 0 || decided[k] == tones - 1)
            {
                double seconds = (block.Grid.Start + ((k - ToneBank.Margin) * block.Grid.Period) - _start.Value) / _rateHz;
                _outerTones[decided[k] == 0 ? 0 : 1]
                    .Add(((int)(seconds / SlotSeconds), _bank.CorrelateUnscaled(k, decided[k], 0.2, 0.8).Power));
            }
        }

        // A delay of up to 0.2 ms is lost in a slower symbol.
        if (_delaysSeconds.Count < MostDelays && block.Readings.Shape.Baud >= 1200 && block.Readings.Decided.HasBothTones)
        {
            _model.Load();
            _delaysSeconds.Add(_search.Find(decided).Delay * block.Grid.Period / _rateHz);
        }
    }

    public void EndStretch()
    {
        if (_outerTones.All(tone => tone.Count >= 100))
        {
            _beatsHz.Add(FindBeat());
        }

        Array.ForEach(_outerTones, tone => tone.Clear());
        _start = null;
    }

    /// <summary>The block's tones as decoded, and in its margins the strongest.</summary>
    private byte[] Decide(ReadOnlySpan<sbyte> levels, int tones)
    {
        byte[] decided = new byte[_bank.Grid.Count];
        for (int k = 0; k < decided.Length; k++)
        {
            var powers = _bank.Powers.Slice(k * tones, tones).ToArray();
            int symbol = k - ToneBank.Margin;
            decided[k] = (byte)(
                symbol >= 0 && symbol < levels.Length
                    ? SymbolLevels.ToneOf(levels[symbol], tones)
                    : Array.IndexOf(powers, powers.Max())
            );
        }

        return decided;
    }

    private double? FindBeat()
    {
        // The square of the swing's amplitude at each rate, and the variance, both averaged over the two tones.
        double[] swings = new double[Slots];
        double variance = 0;
        foreach (var tone in _outerTones)
        {
            float mean = tone.Average(symbol => symbol.Power);
            var series = _series.Real.AsSpan();
            series.Clear();
            _series.Imaginary.AsSpan().Clear();
            foreach (var (slot, power) in tone)
            {
                float excess = (power / mean) - 1;
                series[slot] += 2 * excess / tone.Count;
                variance += excess * excess / tone.Count / 2;
            }

            _fft.Forward(_series, _spectrum);
            for (int bin = 0; bin < Slots; bin++)
            {
                swings[bin] += new ComplexF(_spectrum.Real[bin], _spectrum.Imaginary[bin]).Power / 2;
            }
        }

        int best = Enumerable.Range(1, Slots - 2).MaxBy(bin => swings[bin]);
        double beatHz = (best + Series.PeakOffset(swings[best - 1], swings[best], swings[best + 1])) / (2 * Slots * SlotSeconds);
        bool isSteadyLine = swings[best] > LeastDepth * LeastDepth && swings[best] / 2 > LeastShareOfVariance * variance;
        return isSteadyLine && beatHz * _outerTones[0][^1].Slot * SlotSeconds >= LeastCycles ? beatHz : null;
    }
}
