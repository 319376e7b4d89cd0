namespace Pagewave.Protocols.Coding;

/// <summary>Where doubt becomes a mark on the page.</summary>
internal static class Trust
{
    /// <summary>A page likelier than this to be wrong is marked damaged. The pages left unmarked average far less.</summary>
    public const float MostDoubt = 0.01f;

    /// <summary>On a damaged page, the characters of a word likelier than this to be wrong are pointed out.</summary>
    public const float MostWordDoubt = MostDoubt / 4;
}
