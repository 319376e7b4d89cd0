namespace Pagewave.Protocols.Air;

/// <summary>The next stretch of a burst. Soft bits are one a symbol (positive for the higher tone), or two for four levels.</summary>
internal readonly record struct BlockShape(int Baud, int Levels, int Symbols)
{
    public const int MostSymbols = 600;

    public int Bits => Symbols * Levels / 2;
}

/// <summary>How well one reading of a block fits the protocol.</summary>
/// <param name="Evidence">Log-likelihood ratio against random bits; the reading with the most is kept.</param>
/// <param name="IsSure">No better reading is needed.</param>
/// <param name="SureShare">The share of the block's bits that are now known.</param>
internal readonly record struct BlockScore(float Evidence, bool IsSure, float SureShare);

internal enum BurstState
{
    /// <summary>The block was surely this protocol's, so no other need be sought in it.</summary>
    Locked,

    /// <summary>The block proved nothing: a fade, idle fill, or the end of the signal.</summary>
    Coasting,

    Ended,

    /// <summary>Ended, and the next burst's sync word should follow after <see cref="IProtocolDecoder.SecondsToNextSync"/>.</summary>
    EndedInRhythm,
}

/// <summary>
/// One protocol's side of reception on one channel. After a sync word the receiver reads the burst block by block.
/// It may offer several readings of a block, and the protocol's codes say which is best.
/// </summary>
internal interface IProtocolDecoder
{
    IReadOnlyList<SyncPattern> SyncPatterns { get; }

    /// <summary>The block to read next. A burst's first block starts with its sync word.</summary>
    BlockShape NextBlock { get; }

    /// <summary>From the end of the last block to the start of the next sync word, where the protocol keeps a rhythm.</summary>
    double SecondsToNextSync { get; }

    /// <param name="sync">The pattern that starts the burst.</param>
    /// <param name="heard">False if the sync word was only expected from the rhythm.</param>
    void BeginBurst(SyncPattern sync, bool heard);

    /// <summary>Decodes one reading of the block, and keeps it if it is the best so far.</summary>
    /// <param name="llrs">The soft bits.</param>
    /// <param name="keepSureWords">The reading drew on <see cref="FeedBack"/>, so it is no new witness to the words fed back.</param>
    /// <returns>The score of this reading.</returns>
    BlockScore Offer(ReadOnlySpan<float> llrs, bool keepSureWords);

    /// <summary>Writes +1 or -1 for each bit that the best reading has settled, and 0 for the others.</summary>
    void FeedBack(Span<float> signs);

    /// <summary>Takes the best reading as final, and reports any pages that it completes.</summary>
    BurstState Accept(double startSeconds, double snrDb);

    /// <summary>The burst is over, by the protocol's word or because the input ended or another burst began.</summary>
    void EndBurst();

    /// <summary>Gives up what has waited too long; infinity, at the end of the input, gives up everything.</summary>
    void Expire(double nowSeconds);
}
