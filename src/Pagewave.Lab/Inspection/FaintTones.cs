using Pagewave.Dsp;
using Pagewave.Radio;
using Pagewave.Radio.Band;

namespace Pagewave.Lab.Inspection;

/// <summary>
/// Finds paging's outer tones in the spectrum, where they show a few decibels before any sync word can be found.
/// </summary>
internal static class FaintTones
{
    private const double LeastRateHz = 20_000;
    private const double LeastDeviationHz = 4000;
    private const double MostDeviationHz = 5400;
    private const double SamePlaceHz = 1500;

    /// <summary>The finder's windows overlap, so chance may last for nearly as many steps as they hold.</summary>
    private const int LeastSteps = BandSpectrum.WindowSteps + 1;

    /// <returns>The carrier's offset, or null.</returns>
    public static double? Find(float[] samples, SignalFormat format)
    {
        if (format.SampleRateHz < LeastRateHz || samples.Length == 0)
        {
            return null;
        }

        var channelizer = new Channelizer(format.SampleRateHz, BandReceiver.LeastRateHz, keptBlocks: 1);
        var finder = new ChannelFinder(channelizer);
        var seen = new List<double>();
        for (ReadOnlySpan<float> iq = format.Kind == SignalKind.Iq ? samples : Remodulated(samples); iq.Length > 1;)
        {
            if (finder.TakeStep(ref iq))
            {
                seen.AddRange(
                    finder
                        .Sightings.Where(pair => pair.DeviationHz is > LeastDeviationHz and < MostDeviationHz)
                        .Select(pair => pair.CenterHz)
                );
            }
        }

        var likeliest = seen.Select(hz => seen.FindAll(other => Math.Abs(other - hz) < SamePlaceHz)).MaxBy(near => near.Count);
        return likeliest?.Count >= LeastSteps ? likeliest.Average() : null;
    }

    /// <summary>
    /// Noise drives a discriminator through its whole range, so the peak of faint audio is half a turn a sample.
    /// </summary>
    private static float[] Remodulated(float[] audio)
    {
        double radiansPerUnit = Math.PI / audio.Max(Math.Abs),
            radians = 0;
        float[] iq = new float[2 * audio.Length];
        for (int n = 0; n < audio.Length; n++)
        {
            (iq[2 * n], iq[(2 * n) + 1]) = ComplexF.FromRadians(radians += radiansPerUnit * audio[n]);
        }

        return iq;
    }
}
