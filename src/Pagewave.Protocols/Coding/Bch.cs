using System.Numerics;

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
    public const uint Uncorrectable = uint.MaxValue;

    private const uint Generator = 0x769;

    private static readonly uint[] ErrorsBySyndrome = TabulateErrors();

    public static uint Encode(uint data)
    {
        uint word = ((data << 10) | Remainder(data << 10)) << 1;
        return word | (uint)(BitOperations.PopCount(word) & 1);
    }

    /// <summary>Ten bits, zero for a codeword. The parity bit plays no part.</summary>
    public static uint Syndrome(uint word) => Remainder(word >> 1);

    /// <summary>The one or two bits among the first 31 that give this syndrome, or <see cref="Uncorrectable"/>.</summary>
    public static uint ErrorsFor(uint syndrome) => ErrorsBySyndrome[syndrome];

    private static uint Remainder(uint polynomial)
    {
        for (int bit = 30; bit >= 10; bit--)
        {
            polynomial ^= (polynomial >> bit) * (Generator << (bit - 10));
        }

        return polynomial;
    }

    private static uint[] TabulateErrors()
    {
        uint[] table = new uint[1024];
        Array.Fill(table, Uncorrectable);
        table[0] = 0;
        for (int first = 1; first < WordBits; first++)
        {
            for (int second = first; second < WordBits; second++)
            {
                uint errors = (1u << first) | (1u << second);
                table[Syndrome(errors)] = errors;
            }
        }

        return table;
    }
}
