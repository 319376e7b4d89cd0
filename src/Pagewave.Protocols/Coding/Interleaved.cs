namespace Pagewave.Protocols.Coding;

internal static class Interleaved
{
    /// <summary>
    /// Copies words that were interleaved with each other. Any mishap is spread over them all, so among lost words
    /// one that barely decodes may be chance.
    /// </summary>
    public static void CopyWithSuspicion(ReadOnlySpan<SoftWord> words, Span<SoftWord> destination)
    {
        int lost = 0;
        foreach (ref readonly var word in words)
        {
            lost += word.IsLost ? 1 : 0;
        }

        for (int i = 0; i < words.Length; i++)
        {
            destination[i] = lost >= 2 && words[i].HasConfidentErrors ? words[i].Suspected(0.1f) : words[i];
        }
    }
}
