using Pagewave.Dsp;
using Pagewave.Radio.Reception.Demodulation;
using Pagewave.Radio.Reception.Tones;

namespace Pagewave.Lab.Inspection;

internal static class SteadyTones
{
    private const int LeastSymbols = 3;

    /// <summary>
    /// Half the distance between the outer tones where they have settled. The receiver's own tuning lies a few percent
    /// inside that, as it suits the slopes between tones too.
    /// </summary>
    /// <param name="bank">A block, at the receiver's tuning.</param>
    /// <param name="levels">Its symbols.</param>
    /// <param name="rateHz">The sample rate.</param>
    /// <returns>The deviation, and the number of symbols that tell it, which may be none.</returns>
    public static (double Hz, int Symbols) Deviation(ToneBank bank, ReadOnlySpan<sbyte> levels, double rateHz)
    {
        // Across the edge between two equal symbols: the turn from the second half of one to the first half of the next.
        Span<ComplexF> turns = stackalloc ComplexF[2];
        Span<int> counts = stackalloc int[2];
        for (int k = 1; k < levels.Length; k++)
        {
            if (Math.Abs(levels[k]) == SymbolLevels.Outer && levels[k] == levels[k - 1])
            {
                int side = levels[k] > 0 ? 1 : 0,
                    tone = side * (bank.Tones - 1),
                    symbol = ToneBank.Margin + k;
                turns[side] +=
                    bank.CorrelateUnscaled(symbol, tone, 0, 0.5) * bank.CorrelateUnscaled(symbol, tone, -0.5, 0).Conjugate;
                counts[side]++;
            }
        }

        double errorHz = (turns[1].Radians - turns[0].Radians) / 2 * rateHz / (Math.PI * bank.Grid.Period);
        int symbols = Math.Min(counts[0], counts[1]);
        return (Math.Abs(bank.Tuning.DeviationHz + errorHz), symbols < LeastSymbols ? 0 : symbols);
    }
}
