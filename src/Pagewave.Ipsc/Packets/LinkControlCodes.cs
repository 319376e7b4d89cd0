namespace Pagewave.Ipsc.Packets;

/// <summary>The two ways in which DMR protects a link control: whole in a header or terminator, and spread over voice.</summary>
internal static class LinkControlCodes
{
    public const int FragmentCount = 4;

    private const int HeaderMask = 0x969696;
    private const int TerminatorMask = 0x999999;
    private const int FieldPolynomial = 0x11D;
    private const int ChecksumBits = 5;
    private const int RowDataBits = 11;
    private const int RowBits = 16;

    /// <summary>The Hamming(16,11,4) check bits of each data bit, leftmost first.</summary>
    private static ReadOnlySpan<byte> HammingChecks => [0x13, 0x1A, 0x1F, 0x1C, 0x0E, 0x15, 0x0B, 0x16, 0x19, 0x0D, 0x07];

    /// <summary>The Reed-Solomon (12,9) parity, with generator x³ + 14x² + 56x + 64, masked for its kind of packet.</summary>
    public static int Parity(LinkControl control, BurstType type)
    {
        int remainder = 0;
        foreach (byte value in control.Write(stackalloc byte[LinkControl.ByteCount]))
        {
            int feedback = value ^ (remainder >> 16);
            int product = (Multiply(feedback, 0x0E) << 16) | (Multiply(feedback, 0x38) << 8) | Multiply(feedback, 0x40);
            remainder = ((remainder & 0xFFFF) << 8) ^ product;
        }

        return remainder ^ (type == BurstType.Terminator ? TerminatorMask : HeaderMask);
    }

    /// <summary>
    /// The fragments for bursts B to E: seven Hamming-coded rows that hold the bits and their checksum, and a row of column
    /// parity, read out by columns.
    /// </summary>
    public static uint[] Fragments(LinkControl control)
    {
        UInt128 bits = 0;
        int sum = 0;
        foreach (byte value in control.Write(stackalloc byte[LinkControl.ByteCount]))
        {
            bits = (bits << 8) | value;
            sum += value;
        }

        // Retzer and Zhou's loop leaves 31 where the standard's remainder is 0.
        int checksum = sum % 31;
        Span<int> rows = stackalloc int[8];
        int bitsLeft = LinkControl.ByteCount * 8;
        for (int row = 0; row < 7; row++)
        {
            int checksumBit = 6 - row;
            int taken = checksumBit < ChecksumBits ? RowDataBits - 1 : RowDataBits;
            bitsLeft -= taken;
            int data = (int)((bits >> bitsLeft) & ((1u << taken) - 1));
            rows[row] = HammingWord(taken == RowDataBits ? data : (data << 1) | ((checksum >> checksumBit) & 1));
            rows[7] ^= rows[row];
        }

        uint[] fragments = new uint[FragmentCount];
        for (int column = 0; column < RowBits; column++)
        {
            ref uint fragment = ref fragments[column * FragmentCount / RowBits];
            foreach (int row in rows)
            {
                fragment = (fragment << 1) | (uint)((row >> (RowBits - 1 - column)) & 1);
            }
        }

        return fragments;
    }

    private static int HammingWord(int data)
    {
        int word = data << (RowBits - RowDataBits);
        for (int bit = 0; bit < RowDataBits; bit++)
        {
            word ^= ((data >> (RowDataBits - 1 - bit)) & 1) * HammingChecks[bit];
        }

        return word;
    }

    private static int Multiply(int value, int factor)
    {
        int product = 0;
        for (; factor != 0; factor >>= 1)
        {
            product ^= (factor & 1) * value;
            value = (value << 1) ^ ((value >> 7) * FieldPolynomial);
        }

        return product;
    }
}
