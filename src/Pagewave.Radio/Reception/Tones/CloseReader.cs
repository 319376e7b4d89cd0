using Pagewave.Protocols.Air;
using Pagewave.Radio.Reception.Demodulation;

namespace Pagewave.Radio.Reception.Tones;

/// <summary>
/// The costly readings, for a block that is still in doubt: detectors that draw on each symbol's neighbours.
/// The best of them then reads again with what the words that it settled tell of the channel. The others
/// do not: on the few words left, chance would choose among them.
/// </summary>
internal sealed class CloseReader(Signal signal, ToneBank bank, EnvelopeDetector envelope, BlockReadings readings)
{
    /// <summary>
    /// A detector that finds its own model to fit is usually the better one, even if a block's few words say
    /// otherwise.
    /// </summary>
    private const float HeadStart = 1;

    private static readonly Detector[] ForEvenTones = [Detector.Coherent, Detector.SlowSelective];
    private static readonly Detector[] ForUnevenTones =
    [
        Detector.SlowSelective,
        Detector.FastSelective,
        Detector.Coherent,
        Detector.Echo,
    ];

    private readonly CoherentDetector _coherent = new();
    private readonly SelectiveDetector _selective = new();
    private readonly EchoDetector _echo = new(bank, signal.RateHz);

    private enum Detector
    {
        Coherent,
        SlowSelective,
        FastSelective,
        Echo,
    }

    /// <summary>Reads the block that the bank holds.</summary>
    /// <param name="stretchSpread">The standard deviation of the clock's error.</param>
    /// <returns>Whether any of these readings is the best.</returns>
    public bool Read(double stretchSpread)
    {
        Detector? best = null;
        bool uneven = envelope.SawUnevenTones;
        foreach (var detector in uneven ? ForUnevenTones : ForEvenTones)
        {
            if (readings.Best.IsSure && (best is not null || !uneven))
            {
                break;
            }

            best = Offer(detector, stretchSpread, new ReadingTerms(best is null ? HeadStart : 0)) ? detector : best;
        }

        for (float settled = 0; best is { } detector && !readings.Best.IsSure && readings.Best.SettledShare > settled;)
        {
            settled = readings.Best.SettledShare;
            Offer(detector, stretchSpread, new ReadingTerms(HeadStart, DrewOnFeedBack: true));
        }

        return best is not null;
    }

    private bool Offer(Detector detector, double stretchSpread, ReadingTerms terms)
    {
        var priors = readings.Priors(terms.DrewOnFeedBack);
        envelope.Detect(bank, readings.Metrics);
        bool applies = detector switch
        {
            Detector.Coherent => _coherent.TryDetect(bank, priors, stretchSpread, readings.Metrics),
            Detector.SlowSelective => _selective.TryDetect(bank, priors, memorySymbols: 8, readings.Metrics),
            Detector.FastSelective => _selective.TryDetect(bank, priors, memorySymbols: 3, readings.Metrics),

            // A discriminator has thrown away the amplitude, on which the echo's model rests.
            _ => !signal.IsAudio && _echo.TryDetect(priors, readings.Metrics),
        };
        if (applies)
        {
            readings.ConvertMetrics(terms.DrewOnFeedBack);
        }

        return applies && readings.Offer(bank.SignalToNoise, terms);
    }
}
