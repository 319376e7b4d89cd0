using Pagewave.Protocols.Coding;

namespace Pagewave.Protocols.Pocsag;

/// <summary>
/// A POCSAG transmission is 576 bits of dotting, then batches of a sync word and eight frames of two words.
/// <code>
/// address word   0 | RIC without its low 3 bits (18) | function (2) | check bits (11)    in frame RIC mod 8
/// message word   1 | payload (20)                                   | check bits (11)    straight after it
/// </code>
/// </summary>
internal static class PocsagWord
{
    public const uint Sync = 0x7CD215D8;
    public const uint Idle = 0x7A89C197;
    public const int BatchWords = 16;
    public const int PayloadBits = 20;
    public const int PreambleBits = 576;
    public const long LargestRic = (1 << 21) - 1;
    public const double DeviationHz = 4500;
    public const double NarrowDeviationHz = 2500;

    public static bool IsMessage(uint word) => Bits.IsSet(word, 31);

    /// <summary>Idle, sync and all zeros (a bare carrier) have the form of an address, but page nobody.</summary>
    public static bool IsReserved(uint word) => word is Idle or Sync or 0;

    public static uint Address(long ric, int function) => Bch.Encode((uint)((ric >> 3 << 2) | (uint)function));

    public static long Ric(uint word, int placeInBatch) => (Bits.Field(word, 13, 30) << 3) | (placeInBatch / 2);

    public static int Function(uint word) => Bits.Field(word, 11, 12);

    /// <summary>The word for 20 bits, of which bit 0 is sent first.</summary>
    public static uint Message(uint payload) => Bch.Encode((1u << PayloadBits) | (Bits.Reverse(payload) >> (32 - PayloadBits)));

    public static uint Payload(uint word) => (uint)Bits.Field(Bits.Reverse(word), 1, PayloadBits);
}
