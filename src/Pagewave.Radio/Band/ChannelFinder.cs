using System.Runtime.CompilerServices;
using Pagewave.Dsp;
using Pagewave.Dsp.Vectors;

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
internal sealed class ChannelFinder
{
    /// <summary>The spectrum is summed over so many steps: long enough to show the weakest signal that can be read.</summary>
    public const int WindowSteps = 4;

    private const double CellHz = 600;
    private const double LeastDeviationHz = 1800;
    private const double MostDeviationHz = 5800;

    /// <summary>Standard deviations by which a hump must pass its flank. A false alarm costs time, never a page.</summary>
    private const double Deviations = 4.2;

    /// <summary>Independent values in one bin of a smoothed cell: the triangle's width, over the Hann window's.</summary>
    private const double LooksPerBin = 4.26 / 1.94;

    private const int FloorBins = 64;

    // In cells from a hump: where its flank is sought.
    private const int NearFlank = 4;
    private const int FarFlank = 8;

    // As shares of a power: the weaker tone of a pair, a pair that overlaps a better one, and the weakest in the band.
    private const float LeastBalance = 0.03f;
    private const float LeastShareOfOverlapping = 0.6f;
    private const float DynamicRange = 3e-8f;

    private readonly Channelizer _channelizer;
    private readonly int _cellBins;
    private readonly int _cellCount;
    private readonly float[] _bins;
    private readonly float[][] _steps;
    private readonly float[] _cells;
    private readonly float[] _smooth;
    private readonly float[] _floors = new float[WindowSteps * BandReceiver.StepBlocks];
    private readonly List<Hump> _humps = [];
    private readonly List<Sighting> _pairs = [];
    private long _stepCount;

    public ChannelFinder(Channelizer channelizer)
    {
        _channelizer = channelizer;
        _cellBins = (int)Math.Round(CellHz / channelizer.BinHz);
        _cellCount = channelizer.Bins / _cellBins;
        _bins = Kernels.Allocate(channelizer.Bins);
        _steps = Kernels.Allocate(WindowSteps, _cellCount);
        (_cells, _smooth) = (Kernels.Allocate(_cellCount + 4), Kernels.Allocate(_cellCount));
    }

    /// <summary>What the last step showed, the likeliest first.</summary>
    public List<Sighting> Sightings { get; } = [];

    private double CellWidthHz => _cellBins * _channelizer.BinHz;

    /// <summary>
    /// Feeds the channelizer with whole IQ pairs, as far as the end of a step, and leaves the rest in the span.
    /// </summary>
    /// <returns>Whether a step ended, so that there are new sightings.</returns>
    public bool TakeStep(ref ReadOnlySpan<float> pairs)
    {
        while (pairs.Length > 1)
        {
            long blocks = _channelizer.Blocks;
            pairs = pairs[_channelizer.Take(pairs)..];
            if (_channelizer.Blocks > blocks)
            {
                AddBlock();
                if (_channelizer.Blocks % BandReceiver.StepBlocks == 0)
                {
                    EndStep();
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>Adds the block that the channelizer has just made, while it is still in the cache.</summary>
    private void AddBlock()
    {
        // Bins go in order of frequency, so the upper half comes first. What this gives around 0 Hz is replaced later.
        var spectrum = _channelizer.Spectrum(_channelizer.Blocks - 1);
        int half = _channelizer.Bins / 2;
        Kernels.Widest.AddHannPowers(spectrum.From(half - 1), _bins, half - 1);
        Kernels.Widest.AddHannPowers(spectrum, _bins.AsSpan(half + 1), half - 2);
        _floors[(_channelizer.Blocks - 1) % _floors.Length] = FloorOf(spectrum.Real);
    }

    /// <summary>
    /// A measure of a block's noise that its signals do not move: the weaker half of some bins across the band.
    /// </summary>
    private float FloorOf(ReadOnlySpan<float> real)
    {
        Span<float> sizes = stackalloc float[FloorBins];
        for (int i = 0, bin = 1; i < sizes.Length; i++, bin += _channelizer.Bins / FloorBins)
        {
            sizes[i] = Math.Abs(real[bin + 1] - ((real[bin] + real[bin + 2]) / 2));
        }

        sizes.Sort();
        return Kernels.Widest.Dot(sizes[..(FloorBins / 2)], sizes);
    }

    /// <summary>How many blocks the window is worth. After silence, or under a burst of noise, a few outweigh the rest.</summary>
    private double EffectiveBlocks()
    {
        double sum = 0,
            squares = double.Epsilon;
        foreach (double floor in _floors)
        {
            (sum, squares) = (sum + floor, squares + (floor * floor));
        }

        return Math.Max(sum * sum / squares, 1);
    }

    private void EndStep()
    {
        SumCells(_steps[_stepCount++ % WindowSteps]);
        var kernels = Kernels.Widest;
        var cells = _cells.AsSpan(2);
        Array.Clear(_cells);
        foreach (float[] step in _steps)
        {
            kernels.Blend(cells, 1, step, 1, offset: 0, slope: 0, cells, _cellCount);
        }

        kernels.Filter(_cells, [1, 2, 3, 2, 1], _smooth, _cellCount);
        double looks = EffectiveBlocks() * _cellBins * LooksPerBin;
        FindHumps((float)Math.Exp(Deviations * Math.Sqrt(2 / looks)));
        PairHumps();
        ChoosePairs();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumCells(Span<float> cells)
    {
        // The DC spike may waver, and then some of it is left.
        int dc = _channelizer.Bins / 2;
        _bins.AsSpan(dc - 2, 5).Fill(Math.Min(_bins[dc - 3], _bins[dc + 3]));
        for (int cell = 0; cell < _cellCount; cell++)
        {
            float sum = 0;
            foreach (float power in _bins.AsSpan(cell * _cellBins, _cellBins))
            {
                sum += power;
            }

            cells[cell] = sum;
        }

        Array.Clear(_bins);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindHumps(float leastRatio)
    {
        _humps.Clear();
        ReadOnlySpan<float> smooth = _smooth.AsSpan(0, _cellCount);
        for (int cell = NearFlank + 2; cell < smooth.Length - NearFlank - 2; cell++)
        {
            float power = smooth[cell];
            if (power > smooth[cell - 1] && power >= smooth[cell + 1])
            {
                // The two cells at each end are smoothed with zeros.
                float below = Least(smooth[Math.Max(cell - FarFlank, 2)..(cell - NearFlank + 1)]),
                    above = Least(smooth[(cell + NearFlank)..Math.Min(cell + FarFlank + 1, smooth.Length - 2)]);
                if (power > leastRatio * Math.Min(below, above))
                {
                    double place = cell + Series.PeakOffset(smooth[cell - 1], power, smooth[cell + 1]) + 0.5;
                    _humps.Add(
                        new Hump(
                            (place * CellWidthHz) - ((_channelizer.Bins + 1) * _channelizer.BinHz / 2),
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
                    apartHz > better.DeviationHz + CellHz
                    && (
                        apartHz > better.DeviationHz + pair.DeviationHz + (2 * CellHz)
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
