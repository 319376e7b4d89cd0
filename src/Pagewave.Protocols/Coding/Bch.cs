namespace Pagewave.Protocols.Coding;

/// <summary>
/// BCH(31,21) plus even parity, the codeword of FLEX and POCSAG. Words are held in time order:
/// bit 31 is sent first, bits 31-11 are data, 10-1 check bits, 0 parity. The distance is 6.
/// </summary>
internal static class Bch
{
    public const int WordBits = 32;
    public const int DataBits = 21;
    public const int CheckBits = WordBits - DataBits;
    public const uint Uncorrectable = WordCode.Uncorrectable;

    public static readonly WordCode Code = new(WordBits, generator: 0x769, parityBits: 1);

    public static uint Encode(uint data) => Code.Encode(data);

    /// <inheritdoc cref="WordCode.Syndrome"/>
    public static uint Syndrome(uint word) => Code.Syndrome(word);

    /// <inheritdoc cref="WordCode.ErrorsFor"/>
    public static uint ErrorsFor(uint syndrome) => Code.ErrorsFor(syndrome);
}
