namespace Pagewave.Protocols.Coding;

/// <summary>Decoded text, and the indexes of its doubtful characters.</summary>
internal sealed record MessageText(string Text, IReadOnlyList<int> Doubtful)
{
    /// <summary>The longest text that is sent, and past which a received message is cut and marked.</summary>
    public const int MostCharacters = 16_000;

    public MessageText TrimEnd(string fill)
    {
        int length = Text.Length;
        while (length > 0 && fill.Contains(Text[length - 1], StringComparison.Ordinal))
        {
            length--;
        }

        return Slice(0, length);
    }

    public MessageText Slice(int start, int end) =>
        new(
            Text[start..end],
            Doubtful.Count == 0
                ? Doubtful
                : [.. Doubtful.Where(index => index >= start && index < end).Select(index => index - start)]
        );
}
