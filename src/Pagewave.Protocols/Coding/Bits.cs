using System.Buffers.Binary;

namespace Pagewave.Protocols.Coding;

internal static class Bits
{
    /// <summary>The field from bit <paramref name="low"/> to bit <paramref name="high"/>, both included.</summary>
    public static int Field(uint word, int low, int high) => (int)((word >> low) & ((1u << (high - low + 1)) - 1));

    public static bool IsSet(uint word, int bit) => ((word >> bit) & 1) != 0;

    /// <summary>The low <paramref name="width"/> bits in the opposite order.</summary>
    public static uint Mirror(uint word, int width) => Reverse(word) >> (32 - width);

    public static uint Reverse(uint word)
    {
        word = ((word & 0x55555555) << 1) | ((word >> 1) & 0x55555555);
        word = ((word & 0x33333333) << 2) | ((word >> 2) & 0x33333333);
        word = ((word & 0x0F0F0F0F) << 4) | ((word >> 4) & 0x0F0F0F0F);
        return BinaryPrimitives.ReverseEndianness(word);
    }
}
