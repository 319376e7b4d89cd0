using System.Numerics;
using System.Runtime.CompilerServices;

namespace Pagewave.Protocols.Coding;

/// <summary>
/// Soft decoding of <see cref="Bch"/> words. Every pattern of the least sure bits is flipped and two further
/// errors are corrected; the codewords found are weighed against each other and against those not found.
/// </summary>
internal static class ChaseDecoder
{
    /// <summary>No bit is believed more than this: clicks and interference make errors that the noise model does not.</summary>
    public const float LlrLimit = 11;

    private const int FlippedBits = 6;
    private const float CodewordShare = 1f / (1 << Bch.CheckBits);
    private const float CleanEvidence = Bch.CheckBits * 0.6931472f;
    private const float LeastEvidence = -2.3f;

    /// <param name="llrs">32 log-likelihood ratios in time order, positive for 1.</param>
    /// <param name="common">A codeword that is sent far more often than the others, such as an idle word.</param>
    /// <param name="commonLogOdds">Log of how much more often; 0 if there is no such word.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static SoftWord Decode(ReadOnlySpan<float> llrs, uint common = 0, float commonLogOdds = 0)
    {
        Span<float> sureness = stackalloc float[Bch.WordBits];
        uint received = 0;
        float least = LlrLimit;
        for (int i = 0; i < Bch.WordBits; i++)
        {
            received = (received << 1) | (llrs[i] > 0 ? 1u : 0);
            float magnitude = float.MinNative(Math.Abs(llrs[i]), LlrLimit);
            sureness[Bch.WordBits - 1 - i] = magnitude;
            least = float.MinNative(least, magnitude);
        }

        // Any rival differs in six bits, so a clean word with no weak bit needs no search.
        if (least > 5 && Bch.Encode(received >> Bch.CheckBits) == received)
        {
            var clean = new SoftWord
            {
                Count = 1,
                Received = received,
                Evidence = CleanEvidence,
            };
            clean.Candidates[0] = new Candidate(received, 1);
            return clean;
        }

        return Search(received, sureness, common, commonLogOdds);
    }

    private static SoftWord Search(uint received, ReadOnlySpan<float> sureness, uint common, float commonLogOdds)
    {
        // Until Normalize, a candidate's probability is relative to that of the hard decisions.
        var word = new SoftWord { Received = received };
        Span<float> odds = stackalloc float[Bch.WordBits];
        for (int bit = 0; bit < Bch.WordBits; bit++)
        {
            odds[bit] = MathF.Exp(-sureness[bit]);
        }

        if (commonLogOdds > 0)
        {
            Offer(ref word, common, OddsOf(common ^ received, odds) * MathF.Exp(commonLogOdds));
        }

        Span<uint> flips = stackalloc uint[FlippedBits];
        Span<uint> flipSyndromes = stackalloc uint[FlippedBits];
        uint weakBits = 0;
        for (int i = 0; i < FlippedBits; i++)
        {
            flips[i] = WeakestOutside(weakBits, sureness);
            flipSyndromes[i] = Bch.Syndrome(flips[i]);
            weakBits |= flips[i];
        }

        uint trial = received;
        uint syndrome = Bch.Syndrome(received);
        for (int pattern = 0; pattern < 1 << FlippedBits; pattern++)
        {
            if (pattern > 0)
            {
                // Gray order: one bit changes from each pattern to the next.
                int changed = BitOperations.TrailingZeroCount(pattern);
                trial ^= flips[changed];
                syndrome ^= flipSyndromes[changed];
            }

            uint errors = Bch.ErrorsFor(syndrome);
            if (errors != Bch.Uncorrectable && (errors & weakBits) == 0)
            {
                uint codeword = trial ^ errors;
                codeword ^= (uint)BitOperations.PopCount(codeword) & 1;
                Offer(ref word, codeword, OddsOf(codeword ^ received, odds));
            }
        }

        Normalize(ref word, odds, weakBits);
        return word;
    }

    private static uint WeakestOutside(uint taken, ReadOnlySpan<float> sureness)
    {
        // The parity bit is never flipped: it is worked out for each candidate.
        int weakest = 0;
        for (int bit = 1; bit < Bch.WordBits; bit++)
        {
            if (((taken >> bit) & 1) == 0 && (weakest == 0 || sureness[bit] < sureness[weakest]))
            {
                weakest = bit;
            }
        }

        return 1u << weakest;
    }

    private static float OddsOf(uint errors, ReadOnlySpan<float> odds)
    {
        float product = 1;
        for (; errors != 0 && product > 1e-30f; errors &= errors - 1)
        {
            product *= odds[BitOperations.TrailingZeroCount(errors)];
        }

        return product;
    }

    private static void Offer(ref SoftWord word, uint codeword, float odds)
    {
        int place = 0;
        for (; place < word.Count && word.Candidates[place].Probability >= odds; place++)
        {
            if (word.Candidates[place].Codeword == codeword)
            {
                return;
            }
        }

        if (word.Count == SoftWord.Capacity)
        {
            word.Unlisted += Math.Min(odds, word.Candidates[--word.Count].Probability);
            if (place == SoftWord.Capacity)
            {
                word.Count++;
                return;
            }
        }

        for (int i = word.Count++; i > place; i--)
        {
            word.Candidates[i] = word.Candidates[i - 1];
        }

        word.Candidates[place] = new Candidate(codeword, odds);
    }

    private static void Normalize(ref SoftWord word, ReadOnlySpan<float> odds, uint weakBits)
    {
        // The search misses the patterns with three or more errors among the strong bits; one in 2^11 is a codeword.
        float free = 1,
            one = 0,
            two = 0,
            more = 0;
        for (int bit = 0; bit < Bch.WordBits; bit++)
        {
            if (bit == 0 || ((weakBits >> bit) & 1) != 0)
            {
                free *= 1 + odds[bit];
                continue;
            }

            more += (more + two) * odds[bit];
            two += one * odds[bit];
            one += odds[bit];
        }

        float unlisted = word.Unlisted + (free * more * CodewordShare);
        float total = unlisted;
        for (int i = 0; i < word.Count; i++)
        {
            total += word.Candidates[i].Probability;
        }

        for (int i = 0; i < word.Count; i++)
        {
            word.Candidates[i] = word.Candidates[i] with { Probability = word.Candidates[i].Probability / total };
        }

        word.Unlisted = unlisted / total;
        float evidence = MathF.Log(total / (CodewordShare * free * (1 + one + two + more)));

        // Confident errors contradict the soft bits, yet only 2 % of random words are one error from a codeword, 26 % two.
        float floor =
            word.Doubt > 0.01f
                ? LeastEvidence
                : word.CorrectedBits switch
                {
                    <= 1 => 2.5f,
                    2 => 1.3f,
                    _ => LeastEvidence,
                };
        word.Evidence = Math.Clamp(evidence, floor, CleanEvidence);
    }
}
