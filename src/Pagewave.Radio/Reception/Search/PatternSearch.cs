using System.Runtime.CompilerServices;
using Pagewave.Dsp;
using Pagewave.Dsp.Vectors;
using Pagewave.Protocols.Air;

namespace Pagewave.Radio.Reception.Search;

/// <summary>
/// Looks for one family of sync words in a frequency track. The test is a correlation coefficient, so level,
/// offset and polarity do not matter. A vector kernel tries the trigger at every position; the few
/// that pass are tried against the full words, with any dotting before them as a second witness.
/// </summary>
internal sealed class PatternSearch
{
    private const int StepsPerSymbol = 4;

    // Scores are in standard deviations of noise. A false alarm costs time, never a page.
    private const float TriggerScore = 2.45f;
    private const float TriggerScoreWithoutLongDotting = 3.1f;
    private const float SufficientScore = 5f;
    private const float LeastDottingScore = 3.3f;

    /// <summary>A word comes through about as well as the dotting before it. This rejects the dotting itself.</summary>
    private const float LeastShareOfDotting = 0.55f;

    private readonly IProtocolDecoder _decoder;
    private readonly SyncPattern _pattern;
    private readonly double _symbolSamples;
    private readonly int _boxSamples;
    private readonly int[] _offsets;
    private readonly float[] _weights;
    private readonly float _triggerCoefficient;
    private readonly float[] _dotting;
    private readonly float[] _symbols;
    private readonly float[] _coefficients;
    private readonly float[] _values;

    public PatternSearch(IProtocolDecoder decoder, SyncPattern pattern, Signal signal)
    {
        (_decoder, _pattern) = (decoder, pattern);
        _symbolSamples = signal.RateHz / pattern.Baud;
        _boxSamples = (int)Math.Round(_symbolSamples);

        int known = pattern.Trigger.Length - pattern.Trigger.AsSpan().Count(0f);
        float mean = pattern.Trigger.Sum() / known, norm = MathF.Sqrt(known * (1 - (mean * mean)));
        (_offsets, _weights) = (new int[known], new float[known]);
        for (int symbol = 0, i = 0; i < known; symbol++)
        {
            if (pattern.Trigger[symbol] != 0)
            {
                (_offsets[i], _weights[i]) = (symbol * StepsPerSymbol, (pattern.Trigger[symbol] - mean) / norm);
                i++;
            }
        }

        float score = pattern.DottingSymbols > pattern.Trigger.Length ? TriggerScore : TriggerScoreWithoutLongDotting;
        _triggerCoefficient = MathF.Sqrt(1 - MathF.Exp(-score * score / (known - 2)));
        _dotting = new float[pattern.DottingSymbols];
        for (int i = 0; i < _dotting.Length; i++)
        {
            _dotting[^(i + 1)] = i % 2 == 0 ? 1 : -1;
        }

        int mostSteps = (int)(Signal.WindowSeconds * pattern.Baud * StepsPerSymbol);
        (_symbols, _coefficients) = (Kernels.Allocate(mostSteps), Kernels.Allocate(mostSteps));
        _values = new float[Math.Max(pattern.Trigger.Length, pattern.DottingSymbols)];
    }

    /// <summary>How far before a word's start the search reads.</summary>
    public int SamplesBefore => (int)((_pattern.DottingSymbols + 2) * _symbolSamples);

    /// <summary>How far after it.</summary>
    public int SamplesAfter => (int)((_pattern.Trigger.Length + 2) * _symbolSamples);

    /// <summary>Adds the candidates that start from <paramref name="from"/> up to <paramref name="to"/>.</summary>
    /// <param name="sums">The track's running sum.</param>
    /// <param name="origin">The sample at which that starts.</param>
    /// <param name="from">The first position.</param>
    /// <param name="to">The position after the last.</param>
    /// <param name="found">The list to add to.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scan(ReadOnlySpan<float> sums, long origin, long from, long to, List<SyncCandidate> found)
    {
        // One step more at each end shows whether the first and the last are peaks.
        double stepSamples = _symbolSamples / StepsPerSymbol;
        long firstStep = (long)Math.Ceiling(from / stepSamples) - 1;
        int count = (int)((long)Math.Ceiling(to / stepSamples) - firstStep) + 1;
        double first = (firstStep * stepSamples) - origin;
        SumSymbols(sums, first, stepSamples, _symbols.AsSpan(0, count + ((_pattern.Trigger.Length - 1) * StepsPerSymbol)));

        var kernels = Kernels.Widest;
        kernels.Correlate(_symbols, _offsets, _weights, _coefficients, count);
        for (int step = 0; (step = kernels.IndexOfMagnitudeAbove(_coefficients, _triggerCoefficient, step + 1, count - 1)) < count - 1;)
        {
            int polarity = _coefficients[step] > 0 ? 1 : -1;
            float before = polarity * _coefficients[step - 1], peak = polarity * _coefficients[step], after = polarity * _coefficients[step + 1];
            if (peak >= before && peak > after)
            {
                double position = first + ((step + Series.PeakOffset(before, peak, after)) * stepSamples);
                Examine(sums, origin, step, position, polarity, found);
            }
        }
    }

    private static float ScoreOf(float coefficient, int symbols) =>
        coefficient > 0 ? MathF.Sqrt(-(symbols - 2) * MathF.Log(1 - (0.99f * coefficient * coefficient))) : 0;

    private static float Coefficient(ReadOnlySpan<float> values, ReadOnlySpan<float> signs)
    {
        float match = 0, sum = 0, squares = 0, signSum = 0;
        for (int i = 0; i < signs.Length; i++)
        {
            match += values[i] * signs[i];
            sum += values[i];
            squares += values[i] * values[i];
            signSum += signs[i];
        }

        int count = signs.Length;
        float variance = Math.Max(squares - (0.9999f * sum * sum / count), 1e-30f);
        return (match - (sum * signSum / count)) / MathF.Sqrt(variance * (count - (signSum * signSum / count)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumSymbols(ReadOnlySpan<float> sums, double first, double spacing, Span<float> symbols)
    {
        // Whole samples are near enough here, and a box of fixed length turns an offset into a constant.
        const double One = 1L << 32;
        long position = (long)((first + 0.5) * One), step = (long)(spacing * One);
        var ends = sums[_boxSamples..];
        sums = sums[..ends.Length];
        for (int i = 0; i < symbols.Length; i++, position += step)
        {
            int start = (int)(position >> 32);
            symbols[i] = ends[start] - sums[start];
        }
    }

    private void Examine(ReadOnlySpan<float> sums, long origin, int step, double position, int polarity, List<SyncCandidate> found)
    {
        float[] word = _pattern.Words[0];
        float coefficient = polarity * _coefficients[step];
        if (_pattern.Words.Length > 1)
        {
            for (int i = 0; i < word.Length; i++)
            {
                _values[i] = polarity * _symbols[step + (i * StepsPerSymbol)];
            }

            coefficient = 0;
            foreach (float[] other in _pattern.Words)
            {
                float fit = Coefficient(_values, other);
                (word, coefficient) = fit > coefficient ? (other, fit) : (word, coefficient);
            }
        }

        SumSymbols(sums, position - (_dotting.Length * _symbolSamples), _symbolSamples, _values.AsSpan(0, _dotting.Length));
        float signedDotting = polarity * Coefficient(_values, _dotting), dotting = Math.Abs(signedDotting);
        float score = ScoreOf(coefficient, word.Length), dottingScore = ScoreOf(dotting, _dotting.Length);
        bool witnessed = dottingScore >= LeastDottingScore
            && coefficient >= LeastShareOfDotting * dotting
            && float.Hypot(score, dottingScore) >= SufficientScore;
        if (witnessed || score >= SufficientScore)
        {
            // Dotting that is much poorer than the word was cut short, and would mislead the estimates.
            int lastDotting = dotting > 0.9f * coefficient * coefficient ? Math.Sign(signedDotting) : 0;
            found.Add(new SyncCandidate(_decoder, _pattern, word, origin + position, polarity, lastDotting, score));
        }
    }
}
