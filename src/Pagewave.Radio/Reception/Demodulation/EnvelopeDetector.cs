using System.Runtime.CompilerServices;
using Pagewave.Dsp;

namespace Pagewave.Radio.Reception.Demodulation;

/// <summary>Non-coherent detection: the likelihood of each tone from its correlator's power and the signal's strength nearby.</summary>
internal sealed class EnvelopeDetector
{
    private const int Reach = 4;

    private readonly float[] _strength = new float[ToneBank.MostSymbols];

    /// <summary>Writes the log-likelihood of each tone of each symbol, margins included.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Detect(ToneBank bank, Span<float> metrics)
    {
        var powers = bank.Powers;
        int tones = bank.Tones, count = bank.Grid.Count;
        Series.MovingMean(bank.Totals, Reach, _strength);

        // The strength nearby is believed as far as it varies more than noise would make it: fully in fading, not at all when steady.
        float mean = bank.SignalToNoise, variance = 0;
        for (int k = 0; k < count; k++)
        {
            _strength[k] -= tones;
            variance += (_strength[k] - mean) * (_strength[k] - mean);
        }

        float belief = Math.Max(1 - ((tones + (2 * mean)) / ((2 * Reach) + 1) / ((variance / count) + 1e-6f)), 0);
        for (int k = 0; k < count; k++)
        {
            float strength = float.MaxNative(mean + (belief * (_strength[k] - mean)), 0.2f * Math.Min(mean, 2));
            for (int i = k * tones; i < (k + 1) * tones; i++)
            {
                // log I0(x) is within 3 % of sqrt(x² + 4) - 2.
                metrics[i] = 2 * MathF.Sqrt((strength * powers[i]) + 1);
            }
        }
    }
}
