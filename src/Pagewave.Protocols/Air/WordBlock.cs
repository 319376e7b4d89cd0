using Pagewave.Protocols.Coding;

namespace Pagewave.Protocols.Air;

/// <summary>Where a block's codewords lie among its soft bits.</summary>
/// <param name="FirstBits">For each word, the index of its first bit.</param>
/// <param name="Stride">From one bit of a word to the next: 1 unless words are interleaved.</param>
internal sealed record WordLayout(int[] FirstBits, int Stride)
{
    /// <summary>As for <see cref="ChaseDecoder"/>: a word that is far more common here than the others.</summary>
    public uint CommonWord { get; init; }

    /// <summary>Log of how much more common; 0 if there is no such word.</summary>
    public float CommonLogOdds { get; init; }
}

/// <summary>The words of one block, from the best of the readings offered.</summary>
/// <param name="code">Their code.</param>
/// <param name="sign">+1 if the higher tone is a one, -1 if it is a zero.</param>
/// <param name="uniformWordsAreFill">Words of all zeros or all ones are usual in this protocol, and so count as evidence.</param>
internal sealed class WordBlock(WordCode code, float sign, bool uniformWordsAreFill)
{
    private const int MostWords = 36;
    private const float FeedBackDoubt = Trust.MostPageDoubt / 2;

    private SoftWord[] _best = new SoftWord[MostWords];
    private SoftWord[] _trial = new SoftWord[MostWords];
    private WordLayout _layout = new([], 1);
    private float _bestEvidence;

    public ReadOnlySpan<SoftWord> Words => _best.AsSpan(0, _layout.FirstBits.Length);

    /// <summary>
    /// The evidence of the best reading's words, leaving out those that a bare carrier or a steady tone would give.
    /// </summary>
    public float TrafficEvidence
    {
        get
        {
            float evidence = 0;
            foreach (ref readonly var word in Words)
            {
                evidence += word.IsUniform ? 0 : word.Evidence;
            }

            return evidence;
        }
    }

    public void Begin(WordLayout layout)
    {
        _layout = layout;
        _bestEvidence = float.NegativeInfinity;
    }

    /// <param name="llrs">The block's soft bits.</param>
    /// <param name="terms">How it competes.</param>
    /// <param name="patternEvidence">What the block's fixed patterns add to this reading's evidence.</param>
    public BlockScore Offer(ReadOnlySpan<float> llrs, ReadingTerms terms, float patternEvidence)
    {
        Span<float> bits = stackalloc float[code.WordBits];

        // A reading that contradicts the pattern must not lose to one that says nothing, or the contradiction would go unseen.
        float evidence = Math.Max(patternEvidence, 0);
        int sure = 0,
            settled = 0,
            uniform = 0,
            count = _layout.FirstBits.Length;
        for (int i = 0; i < count; i++)
        {
            if (terms.DrewOnFeedBack && _best[i].Doubt < FeedBackDoubt)
            {
                _trial[i] = _best[i];
                sure++;
            }
            else
            {
                for (int bit = 0, at = _layout.FirstBits[i]; bit < code.WordBits; bit++, at += _layout.Stride)
                {
                    bits[bit] = sign * llrs[at];
                }

                _trial[i] = ChaseDecoder.Decode(code, bits, _layout.CommonWord, _layout.CommonLogOdds);
                sure += _trial[i].IsSure && _trial[i].Evidence > SoftWord.UntroubledEvidence ? 1 : 0;
            }

            settled += _trial[i].Doubt < FeedBackDoubt ? 1 : 0;
            uniform += _trial[i].IsUniform ? 1 : 0;
            evidence += _trial[i].IsUniform && !uniformWordsAreFill ? 0 : _trial[i].Evidence;
        }

        // One steady tone is valid from end to end, but it is also what a demodulator that has lost its tuning hears.
        evidence = uniform == count && count > 1 && _trial[0].Best == _trial[1].Best ? Math.Min(evidence, 0) : evidence;
        bool isBest = evidence + (terms.HeadStart * count) > _bestEvidence;
        if (isBest)
        {
            (_best, _trial, _bestEvidence) = (_trial, _best, evidence);
        }

        return new BlockScore(isBest, evidence, sure == count, (float)settled / count);
    }

    /// <summary>Offers a block that opens with a fixed pattern, which may be empty.</summary>
    /// <param name="llrs">The block's soft bits.</param>
    /// <param name="terms">How it competes.</param>
    /// <param name="pattern">The pattern's signs.</param>
    /// <param name="patternEvidence">The pattern's evidence in the best reading, which is kept up to date.</param>
    public BlockScore OfferAfterPattern(
        ReadOnlySpan<float> llrs,
        ReadingTerms terms,
        ReadOnlySpan<float> pattern,
        ref float patternEvidence
    )
    {
        float evidence = terms.DrewOnFeedBack ? patternEvidence : KnownBits.Evidence(llrs, pattern);
        var score = Offer(llrs, terms, evidence);
        patternEvidence = score.IsBest ? evidence : patternEvidence;
        return score;
    }

    /// <summary>Writes the signs of a pattern at the block's start, of the settled words, and 0 for all else.</summary>
    public void FeedBack(Span<float> signs, ReadOnlySpan<float> pattern)
    {
        signs.Clear();
        pattern.CopyTo(signs);
        for (int i = 0; i < _layout.FirstBits.Length; i++)
        {
            uint codeword = _best[i].Best;
            float weight = _best[i].Doubt < FeedBackDoubt ? sign : 0;
            for (int bit = code.WordBits - 1, at = _layout.FirstBits[i]; bit >= 0; bit--, at += _layout.Stride)
            {
                signs[at] = weight * ((int)((codeword >> bit) & 1) * 2 - 1);
            }
        }
    }
}
