namespace Pagewave.Monitor.Search;

/// <summary>
/// The numbers under which pages are indexed: every run of one to three letters within a word, every address, and the
/// channel. They are stored, so they must not change.
/// </summary>
internal static class Terms
{
    private const int LongestRun = 3;
    private const long AddressBase = 1L << 48;
    private const long ChannelBase = 2L << 48;

    public static string[] WordsOf(string text) => text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    public static long OfAddress(long address) => AddressBase + address;

    public static long AddressOf(long term) => term - AddressBase;

    /// <summary>A hash. As with runs of letters, a page that is found by mistake is weeded out when it is read.</summary>
    public static long OfChannel(string channel) =>
        ChannelBase + channel.ToUpperInvariant().Aggregate(0u, (hash, letter) => (hash * 31) + letter);

    public static void AddAll(in PageKeys page, List<long> terms)
    {
        terms.Add(OfChannel(page.Channel));
        terms.AddRange(page.Addresses.Select(OfAddress));
        foreach (string word in WordsOf(page.Text.ToUpperInvariant()))
        {
            for (int start = 0; start < word.Length; start++)
            {
                for (int length = 1; length <= Math.Min(LongestRun, word.Length - start); length++)
                {
                    terms.Add(OfRun(word.AsSpan(start, length)));
                }
            }
        }
    }

    /// <summary>Terms that every page holding all these words has. The first few cover all the words' letters.</summary>
    public static IEnumerable<long> OfWords(IEnumerable<string> words) =>
        words
            .Select(word => word.ToUpperInvariant())
            .SelectMany(word =>
                Enumerable
                    .Range(0, Math.Max(1, word.Length - LongestRun + 1))
                    .Select(start => (Start: start, Term: OfRun(word.AsSpan(start, Math.Min(LongestRun, word.Length)))))
            )
            .OrderBy(run => (run.Start % LongestRun, run.Start))
            .Select(run => run.Term)
            .Distinct();

    private static long OfRun(ReadOnlySpan<char> letters)
    {
        long term = 0;
        foreach (char letter in letters)
        {
            term = (term << 16) | letter;
        }

        return term;
    }
}
