using Pagewave.Protocols.Coding;

namespace Pagewave.Protocols.Air;

/// <summary>Where a block's codewords lie among its soft bits.</summary>
/// <param name="FirstBits">For each word, the index of its first bit.</param>
/// <param name="Stride">From one bit of a word to the next: 1 unless words are interleaved.</param>
internal sealed record WordLayout(int[] FirstBits, int Stride);

/// <summary>The <see cref="Bch"/> words of one block, from the best of the readings offered.</summary>
/// <param name="sign">+1 if the higher tone is a one, -1 if it is a zero.</param>
/// <param name="uniformWordsAreFill">Words of all zeros or all ones are usual in this protocol, and so count as evidence.</param>
/// <param name="commonWord">As for <see cref="ChaseDecoder.Decode"/>.</param>
/// <param name="commonLogOdds">As for <see cref="ChaseDecoder.Decode"/>.</param>
internal sealed class WordBlock(float sign, bool uniformWordsAreFill, uint commonWord = 0, float commonLogOdds = 0)
{
    private const int MostWords = 32;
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
        Span<float> bits = stackalloc float[Bch.WordBits];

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
                for (int bit = 0, at = _layout.FirstBits[i]; bit < Bch.WordBits; bit++, at += _layout.Stride)
                {
                    bits[bit] = sign * llrs[at];
                }

                _trial[i] = ChaseDecoder.Decode(bits, commonWord, commonLogOdds);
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

    public void FeedBack(Span<float> signs)
    {
        for (int i = 0; i < _layout.FirstBits.Length; i++)
        {
            uint codeword = _best[i].Best;
            float weight = _best[i].Doubt < FeedBackDoubt ? sign : 0;
            for (int bit = Bch.WordBits - 1, at = _layout.FirstBits[i]; bit >= 0; bit--, at += _layout.Stride)
            {
                signs[at] = weight * ((int)((codeword >> bit) & 1) * 2 - 1);
            }
        }
    }
}
