using System.Runtime.CompilerServices;
using Pagewave.Dsp;
using Pagewave.Radio.Reception.Demodulation;

namespace Pagewave.Radio.Reception.Tones;

/// <summary>
/// Coherent detection. The transmitter's phase is continuous, so each symbol tells where the next will start.
/// Two Kalman filters follow the channel's complex gain, one forwards and one backwards, each taking a symbol as
/// the mixture of its possible tones. A symbol is then judged against what both expect without it.
/// </summary>
internal sealed class CoherentDetector
{
    private const int MostValues = ToneBank.MostSymbols * ToneBank.MostTones;

    /// <summary>Standard deviations of coherence below which the phase is not worth following.</summary>
    private const float LeastCoherence = 3.5f;

    /// <summary>
    /// Merging the tones' beliefs forgets that a wrong tone misleads its neighbours too, which makes the filters too
    /// sure.
    /// </summary>
    private const float Caution = 0.85f;

    /// <summary>Shares of the gain's power that are renewed each symbol: from a steady signal to fast fading.</summary>
    private static readonly float[] Renewals = [0.001f, 0.004f, 0.016f, 0.06f, 0.2f];

    private readonly PhaseLawFit _fit = new();
    private readonly ComplexF[] _starts = new ComplexF[MostValues];
    private readonly ComplexF[] _advances = new ComplexF[ToneBank.MostTones];
    private readonly float[] _probabilities = new float[MostValues];
    private readonly Belief[] _forward = new Belief[ToneBank.MostSymbols];
    private readonly Belief[] _backward = new Belief[ToneBank.MostSymbols];
    private int _tones;
    private int _count;
    private float _power;

    /// <summary>Improves the tones' log-likelihoods, in place. A symbol's own prior is not in the result.</summary>
    /// <param name="bank">The block.</param>
    /// <param name="priors">The tones' log priors.</param>
    /// <param name="stretchSpread">The standard deviation of the clock's error.</param>
    /// <param name="metrics">The log-likelihoods, first from another detector.</param>
    /// <returns>False if the phase does not carry on from symbol to symbol.</returns>
    public bool TryDetect(ToneBank bank, ReadOnlySpan<float> priors, double stretchSpread, Span<float> metrics)
    {
        (_tones, _count, _power) = (bank.Tones, bank.Grid.Count, bank.SignalToNoise);
        var starts = _starts.AsSpan(0, _count * _tones);
        bank.Outputs.CopyTo(starts);
        for (int tone = 0; tone < _tones; tone++)
        {
            // A sample's phase is that at its middle.
            double radiansPerSample = Math.Tau * bank.TurnsPerSample(tone);
            _advances[tone] = ComplexF.FromRadians(radiansPerSample * bank.Grid.Period);
            Turn(tone, radiansPerSample * (bank.Grid.Start - 0.5), radiansPerSample * bank.Grid.Period);
        }

        SymbolLevels.Probabilities(metrics, priors, _tones, _probabilities.AsSpan(0, starts.Length));
        double slopePerStretch = -Math.Tau * (bank.TurnsPerSample(_tones - 1) - bank.TurnsPerSample(0)) / 6 * bank.Grid.Period;
        var law = _fit.Fit(starts, _advances.AsSpan(0, _tones), _probabilities, (float)Math.Abs(stretchSpread * slopePerStretch));
        for (int tone = 0; tone < _tones; tone++)
        {
            int level = SymbolLevels.LevelOf(tone, _tones);
            double extra = law.Carrier + (law.Deviation * level);
            _advances[tone] *= ComplexF.FromRadians(extra);
            Turn(tone, -(extra / 2) - (level * (law.Timing - (law.TimingSlope * _count / 2))), -level * law.TimingSlope);
        }

        if (!(law.Coherence > LeastCoherence))
        {
            return false;
        }

        Combine(priors, LikeliestRenewal(priors), metrics);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Combine(ReadOnlySpan<float> priors, float renewal, Span<float> metrics)
    {
        Follow(priors, renewal, forwards: true);
        Follow(priors, renewal, forwards: false);
        for (int k = 0; k < _count; k++)
        {
            var (before, after) = (_forward[k], _backward[k]);
            float perPrecision = Caution / ((1 / before.Variance) + (1 / after.Variance) - (1 / _power) + 1);
            ComplexF fromBefore = before.Gain * (1 / before.Variance),
                fromAfter = after.Gain * (1 / after.Variance);
            for (int tone = 0, i = k * _tones; tone < _tones; tone++, i++)
            {
                metrics[i] = (fromBefore + _starts[i] + (fromAfter * _advances[tone].Conjugate)).Power * perPrecision;
            }
        }
    }

    private void Turn(int tone, double radians, double radiansPerSymbol)
    {
        ComplexF turn = ComplexF.FromRadians(radians),
            step = ComplexF.FromRadians(radiansPerSymbol);
        for (int i = tone; i < _count * _tones; i += _tones, turn *= step)
        {
            _starts[i] *= turn;
        }
    }

    /// <summary>Climbs from the middle of the list to the rate of change that explains the block best.</summary>
    private float LikeliestRenewal(ReadOnlySpan<float> priors)
    {
        int best = Renewals.Length / 2;
        double bestFit = Follow(priors, Renewals[best], forwards: true);
        for (int direction = -1; direction <= 1 && best == Renewals.Length / 2; direction += 2)
        {
            for (int next = best + direction; next >= 0 && next < Renewals.Length; next += direction)
            {
                double fit = Follow(priors, Renewals[next], forwards: true);
                if (!(fit > bestFit))
                {
                    break;
                }

                (best, bestFit) = (next, fit);
            }
        }

        return Renewals[best];
    }

    /// <summary>
    /// Stores the belief about the gain as each symbol is reached: at its start going forwards, at its end going
    /// backwards.
    /// </summary>
    /// <returns>The log-likelihood of the block.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Follow(ReadOnlySpan<float> priors, float renewal, bool forwards)
    {
        int tones = _tones;
        var beliefs = forwards ? _forward : _backward;
        Span<float> fits = stackalloc float[ToneBank.MostTones];
        Span<ComplexF> gains = stackalloc ComplexF[ToneBank.MostTones];
        float kept = MathF.Sqrt(1 - renewal),
            variance = _power;
        ComplexF gain = default;
        double logLikelihood = 0;
        for (int n = 0; n < _count; n++)
        {
            int k = forwards ? n : _count - 1 - n;
            beliefs[k] = new Belief(gain, variance);
            float perSpread = 1 / (variance + 1),
                trust = variance * perSpread,
                best = float.NegativeInfinity;
            for (int tone = 0, i = k * tones; tone < tones; tone++, i++)
            {
                var expected = forwards ? gain : gain * _advances[tone].Conjugate;
                var surprise = _starts[i] - expected;
                var updated = expected + (surprise * trust);
                gains[tone] = forwards ? updated * _advances[tone] : updated;
                fits[tone] = _starts[i].Power - (surprise.Power * perSpread) + priors[i];
                best = float.MaxNative(best, fits[tone]);
            }

            // The tones' beliefs are merged into one with the same mean and variance.
            float total = 0,
                power = 0;
            gain = default;
            for (int tone = 0; tone < tones; tone++)
            {
                float weight = Series.Decay(best - fits[tone]);
                total += weight;
                gain += gains[tone] * weight;
                power += gains[tone].Power * weight;
            }

            gain *= 1 / total;
            variance = ((1 - renewal) * (trust + float.MaxNative((power / total) - gain.Power, 0))) + (renewal * _power);
            gain *= kept;
            logLikelihood += forwards ? best + MathF.Log(total * perSpread) : 0;
        }

        return logLikelihood;
    }

    private readonly record struct Belief(ComplexF Gain, float Variance);
}
