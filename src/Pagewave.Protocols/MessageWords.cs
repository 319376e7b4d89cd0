namespace Pagewave.Protocols;

/// <summary>The data bits of each word of a message, first bit lowest. It compares by content, as a page does.</summary>
internal readonly record struct MessageWords(uint[]? Values)
{
    public ReadOnlySpan<uint> Span => Values;

    public bool Equals(MessageWords other) => Span.SequenceEqual(other.Span);

    public override int GetHashCode() => Span.Length;
}
