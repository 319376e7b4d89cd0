using System.Numerics;
using Pagewave.Protocols.Coding;

namespace Pagewave.Lab.Scoring;

/// <summary>Errors out of a total.</summary>
internal readonly record struct Share(double Errors, double Total);

/// <summary>What McCulley counts (section 3.4 of his thesis), and the five rates that he makes of it.</summary>
internal readonly record struct ErrorCounts
{
    public long Frames { get; init; }

    /// <summary>His "An" erasures: Sync 1 was missed, or the frame information could not be read.</summary>
    public long Sync1Erasures { get; init; }

    /// <summary>His "comma" erasures.</summary>
    public long Sync2Erasures { get; init; }

    /// <summary>The bits of all the codewords sent, in erased frames too.</summary>
    public long SentBits { get; init; }

    /// <summary>The codewords of the frames that were not erased.</summary>
    public long Codewords { get; init; }

    /// <summary>Those among them whose data came out wrong.</summary>
    public long CodewordErasures { get; init; }

    /// <summary>The bits that were corrected in the others.</summary>
    public long BitErrors { get; init; }

    /// <summary>The hard decisions that could be compared with what was sent, whatever became of their words.</summary>
    public long RawBits { get; init; }

    public long RawErrors { get; init; }

    public long UsableBits => (Codewords - CodewordErasures) * Bch.WordBits;

    public Share RawRate => new(RawErrors, RawBits);

    public Share BitRate => new(BitErrors, UsableBits);

    public Share CodewordRate => new(CodewordErasures, Codewords);

    public Share FrameRate => new(Sync1Erasures + Sync2Erasures, Frames);

    /// <summary>Every bit of an erased word counts as wrong.</summary>
    public Share BlockRate => new(BitErrors + (CodewordErasures * Bch.WordBits), Codewords * Bch.WordBits);

    /// <summary>So does every bit of an erased frame.</summary>
    public Share SystemRate => new(BitErrors + SentBits - UsableBits, SentBits);

    public static ErrorCounts operator +(ErrorCounts left, ErrorCounts right) =>
        new()
        {
            Frames = left.Frames + right.Frames,
            Sync1Erasures = left.Sync1Erasures + right.Sync1Erasures,
            Sync2Erasures = left.Sync2Erasures + right.Sync2Erasures,
            SentBits = left.SentBits + right.SentBits,
            Codewords = left.Codewords + right.Codewords,
            CodewordErasures = left.CodewordErasures + right.CodewordErasures,
            BitErrors = left.BitErrors + right.BitErrors,
            RawBits = left.RawBits + right.RawBits,
            RawErrors = left.RawErrors + right.RawErrors,
        };

    /// <summary>Scores some of the words of a frame; <paramref name="heard"/> is null if it was missed.</summary>
    public static ErrorCounts Of(CodewordFrame sent, HeardFrame? heard, Range words)
    {
        var (first, count) = words.GetOffsetAndLength(sent.Codewords.Length);
        var frame = new ErrorCounts { Frames = 1, SentBits = count * Bch.WordBits };
        if (heard is null || heard.Mode != sent.Mode)
        {
            return frame with { Sync1Erasures = 1 };
        }

        var (usable, bitErrors, rawWords, rawErrors) = (0, 0, 0, 0);
        for (int i = first; i < first + count; i++)
        {
            if (heard.Words[i] is { } word && (word.Decoded ^ sent.Codewords[i]) >> Bch.CheckBits == 0)
            {
                (usable, bitErrors) = (usable + 1, bitErrors + word.Errors);
            }

            if (heard.Words[i]?.Received is { } received)
            {
                (rawWords, rawErrors) = (rawWords + 1, rawErrors + BitOperations.PopCount(received ^ sent.Codewords[i]));
            }
        }

        frame = frame with { RawBits = rawWords * Bch.WordBits, RawErrors = rawErrors };
        return CodewordFrame.IsFlex(sent.Mode) && heard.Number != sent.Number ? frame with { Sync1Erasures = 1 }
            : heard.LostSync2 ? frame with { Sync2Erasures = 1 }
            : frame with { Codewords = count, CodewordErasures = count - usable, BitErrors = bitErrors };
    }
}
