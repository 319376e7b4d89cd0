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
