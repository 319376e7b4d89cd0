using Pagewave.Dsp;
using Pagewave.Radio.Reception;
using Pagewave.Radio.Reception.Demodulation;

namespace Pagewave.Lab.Inspection;

/// <summary>
/// What one kind of symbol looks like at a plain discriminator: an eye diagram, and a histogram of the levels at the
/// symbols' middles. Values are scaled so that the outer tones lie at -1 and 1.
/// </summary>
internal sealed class SymbolShapes(Signal signal, int baud, int levels)
{
    public const int PointsPerSymbol = 8;
    public const double Reach = 2;

    private const int HistogramBins = 80;
    private const int MostTraces = 240;
    private const int TracesPerBlock = 8;
    private const int MostBlocks = 300;

    /// <summary>The share of a symbol over which each point is averaged, as a decoder's filter would.</summary>
    private const double SmoothingSymbols = 0.4;

    private int _blocks;
    private Mean _inner;
    private Mean _outer;
    private Mean _steadyPower;
    private Mean _crossingPower;

    public int Baud => baud;

    public int Levels => levels;

    /// <summary>Each runs over two symbols, from the start of one.</summary>
    public List<float[]> Traces { get; } = [];

    /// <summary>Counts of values from minus <see cref="Reach"/> to plus.</summary>
    public int[] Histogram { get; } = new int[HistogramBins];

    /// <summary>Where the inner tones lie, which should be a third; NaN for two levels.</summary>
    public double InnerLevel => _inner.Value / _outer.Value;

    /// <summary>
    /// How much stronger IQ is while it sweeps through the channel's middle than on an outer tone. Only a filter makes it so.
    /// </summary>
    public double OuterToneLossDb => Decibels.OfPower(_crossingPower.Value / _steadyPower.Value);

    /// <param name="block">A block whose symbols are mostly right.</param>
    public void Add(in HeardBlock block)
    {
        if (_blocks++ >= MostBlocks)
        {
            return;
        }

        var symbols = block.Readings.Decided.Levels;
        var grid = block.Grid;
        double[] middles = [.. Enumerable.Range(0, grid.Count).Select(k => FrequencyAt(grid, k + 0.5))];
        var (zero, swing) = Scale(middles, symbols);
        for (int k = 1; k < grid.Count - 1 && swing != 0; k++)
        {
            double value = (middles[k] - zero) / swing;
            Histogram[(int)Math.Clamp((value + Reach) / (2 * Reach) * HistogramBins, 0, HistogramBins - 1)]++;
            bool isOuter = Math.Abs(symbols[k]) == SymbolLevels.Outer;
            (isOuter ? ref _outer : ref _inner).Add(value * Math.Sign(symbols[k]));
            if (isOuter && !signal.IsAudio && Math.Abs(symbols[k - 1]) == SymbolLevels.Outer)
            {
                (symbols[k] == symbols[k - 1] ? ref _steadyPower : ref _crossingPower).Add(
                    PowerAt(grid.Start + (k * grid.Period))
                );
            }

            if (k % ((grid.Count / TracesPerBlock) | 1) == 1 && Traces.Count < MostTraces)
            {
                Traces.Add(Trace(grid, k, zero, swing));
            }
        }
    }

    /// <summary>The straight line that best takes the symbols to the values.</summary>
    private static (double Zero, double Swing) Scale(double[] values, ReadOnlySpan<sbyte> symbols)
    {
        Span<double> gram = stackalloc double[4];
        Span<double> moments = stackalloc double[2];
        for (int k = 0; k < values.Length; k++)
        {
            double level = (double)symbols[k] / SymbolLevels.Outer;
            (gram[0], gram[2], gram[3]) = (gram[0] + 1, gram[2] + level, gram[3] + (level * level));
            (moments[0], moments[1]) = (moments[0] + values[k], moments[1] + (level * values[k]));
        }

        Span<double> fit = stackalloc double[2];
        LeastSquares.Solve(gram, moments, fit);
        return (fit[0], fit[1]);
    }

    private float[] Trace(SymbolGrid grid, int symbol, double zero, double swing) =>
        [
            .. Enumerable
                .Range(0, (2 * PointsPerSymbol) + 1)
                .Select(point => (float)((FrequencyAt(grid, symbol + ((double)point / PointsPerSymbol)) - zero) / swing)),
        ];

    private ComplexF SampleAt(long sample) => new(signal.Real.From(sample)[0], signal.Imaginary?.From(sample)[0] ?? 0);

    private double PowerAt(double position) => SampleAt((long)position).Power;

    /// <summary>The mean of the audio, or the mean turn of IQ from one sample to the next, around a place in symbols.</summary>
    private double FrequencyAt(SymbolGrid grid, double symbols)
    {
        double width = SmoothingSymbols * grid.Period,
            from = grid.Start + (symbols * grid.Period) - (width / 2) + (signal.IsAudio ? 0 : 0.5);
        ComplexF sum = default;
        for (long n = (long)Math.Floor(from); n < from + width; n++)
        {
            float weight = (float)(Math.Min(n + 1, from + width) - Math.Max(n, from));
            sum += (signal.IsAudio ? SampleAt(n) : SampleAt(n) * SampleAt(n - 1).Conjugate) * weight;
        }

        return signal.IsAudio ? sum.Real : sum.Radians;
    }
}

/// <summary>A running mean, which is NaN while it has no values.</summary>
internal struct Mean
{
    private double _sum;
    private double _weight;

    public readonly double Value => _sum / _weight;

    public void Add(double value, double weight = 1) => (_sum, _weight) = (_sum + (weight * value), _weight + weight);
}
