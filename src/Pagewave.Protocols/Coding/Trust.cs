namespace Pagewave.Protocols.Coding;

/// <summary>Where doubt, the estimated probability of being wrong, has consequences.</summary>
internal static class Trust
{
    /// <summary>
    /// A page with more doubt is marked damaged. It is set low since, at the edge of reception, the estimates run
    /// several times too hopeful.
    /// </summary>
    public const float MostPageDoubt = 1e-3f;

    /// <summary>On a damaged page, the address or the characters of a word with more doubt are pointed out.</summary>
    public const float MostPartDoubt = MostPageDoubt / 3;

    /// <summary>A word with more doubt is not used to steer the parsing, nor shown as corrected.</summary>
    public const float MostWordDoubt = 0.01f;
}
