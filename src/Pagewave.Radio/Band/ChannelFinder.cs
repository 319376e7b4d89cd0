using System.Runtime.CompilerServices;
using Pagewave.Dsp;

namespace Pagewave.Radio.Band;

/// <summary>Something in the spectrum that may be frequency-shift keying.</summary>
/// <param name="CenterHz">Half way between its outer tones.</param>
/// <param name="DeviationHz">From there to either.</param>
/// <param name="Strength">How far the weaker tone stands above the spectrum beside it, as a power.</param>
internal readonly record struct Sighting(double CenterHz, double DeviationHz, float Strength);

/// <summary>
/// Looks in a band's recent spectrum for pairs of humps, each with lower ground on its outer side. That needs no estimate
/// of the noise floor, and passes over lone carriers, wide signals and the skirts of strong ones.
/// </summary>
internal sealed class ChannelFinder(Channelizer channelizer)
{
    private const double LeastDeviationHz = 1800;
    private const double MostDeviationHz = 5800;

    /// <summary>Standard deviations by which a hump must pass its flank. A false alarm costs time, never a page.</summary>
    private const double Deviations = 4.2;

    // In cells from a hump: where its flank is sought.
    private const int NearFlank = 4;
    private const int FarFlank = 8;
    private const int Edge = BandSpectrum.EdgeCells;

    // As shares of a power: the weaker tone of a pair, a pair that overlaps a better one, and the weakest in the band.
    private const float LeastBalance = 0.03f;
    private const float LeastShareOfOverlapping = 0.6f;
    private const float DynamicRange = 3e-8f;

    private readonly BandSpectrum _spectrum = new(channelizer);
    private readonly List<Hump> _humps = [];
    private readonly List<Sighting> _pairs = [];

    /// <summary>What the last step showed, the likeliest first.</summary>
    public List<Sighting> Sightings { get; } = [];

    /// <inheritdoc cref="BandSpectrum.TakeStep"/>
    public bool TakeStep(ref ReadOnlySpan<float> pairs)
    {
        if (!_spectrum.TakeStep(ref pairs))
        {
            return false;
        }

        FindHumps((float)Math.Exp(Deviations * _spectrum.RatioSpread));
        PairHumps();
        ChoosePairs();
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindHumps(float leastRatio)
    {
        _humps.Clear();
        var smooth = _spectrum.Cells;
        for (int cell = NearFlank + Edge; cell < smooth.Length - NearFlank - Edge; cell++)
        {
            float power = smooth[cell];
            if (power > smooth[cell - 1] && power >= smooth[cell + 1])
            {
                float below = Least(smooth[Math.Max(cell - FarFlank, Edge)..(cell - NearFlank + 1)]),
                    above = Least(smooth[(cell + NearFlank)..Math.Min(cell + FarFlank + 1, smooth.Length - Edge)]);
                if (power > leastRatio * Math.Min(below, above))
                {
                    double place = cell + Series.PeakOffset(smooth[cell - 1], power, smooth[cell + 1]);
                    _humps.Add(
                        new Hump(
                            _spectrum.HzOf(place),
                            power > leastRatio * below ? power - below : 0,
                            power > leastRatio * above ? power - above : 0
                        )
                    );
                }
            }
        }
    }

    private void PairHumps()
    {
        _pairs.Clear();
        for (int i = 0; i < _humps.Count; i++)
        {
            var low = _humps[i];
            for (int j = i + 1; j < _humps.Count && _humps[j].Hz - low.Hz <= 2 * MostDeviationHz; j++)
            {
                var high = _humps[j];
                float strength = Math.Min(low.OverLowerFlank, high.OverUpperFlank);
                if (
                    high.Hz - low.Hz >= 2 * LeastDeviationHz
                    && strength > LeastBalance * Math.Max(low.OverLowerFlank, high.OverUpperFlank)
                )
                {
                    _pairs.Add(new Sighting((low.Hz + high.Hz) / 2, (high.Hz - low.Hz) / 2, strength));
                }
            }
        }
    }

    /// <summary>
    /// Four tones make several pairs, of which the widest is the signal. Two neighbours make a false pair between them
    /// that may look as good as they do; then all three are kept, and their receivers settle it.
    /// </summary>
    private void ChoosePairs()
    {
        _pairs.Sort(static (first, second) => Merit(second).CompareTo(Merit(first)));
        Sightings.Clear();
        foreach (var pair in _pairs)
        {
            bool isOwnSignal = pair.Strength > DynamicRange * _pairs[0].Strength;
            foreach (var better in Sightings)
            {
                double apartHz = Math.Abs(better.CenterHz - pair.CenterHz);
                isOwnSignal &=
                    apartHz > better.DeviationHz + BandSpectrum.NominalCellHz
                    && (
                        apartHz > better.DeviationHz + pair.DeviationHz + (2 * BandSpectrum.NominalCellHz)
                        || pair.Strength > LeastShareOfOverlapping * better.Strength
                    );
            }

            if (isOwnSignal)
            {
                Sightings.Add(pair);
            }
        }
    }

    private static double Merit(Sighting pair) => pair.Strength * pair.DeviationHz;

    private static float Least(ReadOnlySpan<float> values)
    {
        float least = float.MaxValue;
        foreach (float value in values)
        {
            least = float.MinNative(least, value);
        }

        return least;
    }

    /// <summary>A peak, and how far it stands above each flank; 0 where noise could explain it.</summary>
    private readonly record struct Hump(double Hz, float OverLowerFlank, float OverUpperFlank);
}
