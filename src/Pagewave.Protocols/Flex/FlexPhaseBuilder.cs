namespace Pagewave.Protocols.Flex;

/// <summary>One phase of one frame, being filled with addresses and their vectors.</summary>
internal sealed class FlexPhaseBuilder
{
    private readonly List<Entry> _entries = [];
    private int _addressWords;
    private int _priorityWords;
    private int _messageWords;

    /// <summary>
    /// The most message words that one more address could be sent, or less than zero if not even the address fits.
    /// </summary>
    public int RoomFor(uint[] address, bool priority)
    {
        int addressWords = _addressWords + address.Length;
        if (
            1 + addressWords > BlockInfo.LastFirstVector
            || (priority && _priorityWords + address.Length > BlockInfo.MostPriorityWords)
        )
        {
            return -1;
        }

        // A long address's second vector word holds a message word.
        int free = FlexMode.PhaseWords - 1 - (2 * addressWords) - _messageWords;
        return free < 0 ? -1 : free + address.Length - 1;
    }

    /// <param name="address">One or two address words.</param>
    /// <param name="content">The vector and message.</param>
    /// <param name="priority">Whether the address goes among the first.</param>
    /// <returns>The entry, whose content may yet be replaced by another of the same size.</returns>
    public Entry Add(uint[] address, VectorContent content, bool priority)
    {
        var entry = new Entry(address, priority) { Content = content };
        _entries.Add(entry);
        _addressWords += address.Length;
        _priorityWords += priority ? address.Length : 0;
        _messageWords += Math.Max(content.Words.Length - (address.Length - 1), 0);
        return entry;
    }

    /// <summary>The phase's words, up to where the idle fill starts.</summary>
    public List<uint> Words(int collapse)
    {
        int firstVector = 1 + _addressWords,
            firstMessageWord = firstVector + _addressWords;
        List<uint> addresses = [],
            vectors = [],
            messages = [];
        foreach (var entry in _entries.OrderByDescending(entry => entry.Priority))
        {
            var (vector, words) = entry.Content;
            int inVector = entry.Address.Length - 1;
            int start = words.Length > inVector ? firstMessageWord + messages.Count : firstVector + vectors.Count + 1;
            addresses.AddRange(entry.Address);
            vectors.Add((vector.HasMessage ? vector.StartingAt(start) : vector).Word);
            vectors.AddRange(words.DefaultIfEmpty().Take(inVector));
            messages.AddRange(words.Skip(inVector));
        }

        return [BlockInfo.Create(1, firstVector, _priorityWords, collapse).Word, .. addresses, .. vectors, .. messages];
    }

    public sealed record Entry(uint[] Address, bool Priority)
    {
        public required VectorContent Content { get; set; }
    }
}
