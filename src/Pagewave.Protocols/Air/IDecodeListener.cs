using Pagewave.Protocols.Coding;

namespace Pagewave.Protocols.Air;

/// <summary>Where a decoder's results go.</summary>
internal interface IDecodeListener
{
    /// <summary>False spares decoders the work of <see cref="OnWords"/>.</summary>
    bool WantsWords { get; }

    void OnPage(Page page);

    void OnWords(WordListing listing);

    /// <summary>Counts something heard that is not a page, such as a "FLEX frame".</summary>
    void Count(string what);

    /// <summary>Gives the latest value of something that the network announces, such as its time.</summary>
    void Announce(string what, string value);

    void OnBurst(in BurstReport burst) { }
}

/// <summary>The codewords of a FLEX phase or a POCSAG batch, as that protocol's documents write them.</summary>
internal sealed record WordListing(PagingMode Mode, double OffsetSeconds, string Heading, IReadOnlyList<ListedWord> Words);

/// <summary>A corrected codeword and its count of errors, or the bits as received and null if it could not be trusted.</summary>
internal readonly record struct ListedWord(uint Bits, int? Errors)
{
    public static ListedWord From(in SoftWord word) =>
        word.Doubt > Trust.MostWordDoubt ? new(word.Received, null) : new(word.Best, word.CorrectedBits);
}
