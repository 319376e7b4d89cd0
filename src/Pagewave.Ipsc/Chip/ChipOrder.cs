using Pagewave.Ipsc.Packets;

namespace Pagewave.Ipsc.Chip;

/// <summary>The chip interleaves a frame's bits: IPSC's first 18, next 18 and last 13 are dealt out in turn.</summary>
internal static class ChipOrder
{
    private const int RowBits = 18;
    private const int LastBit = VoiceFrame.BitCount - 1;

    /// <summary>For each of the chip's bits, its number in IPSC's order.</summary>
    private static readonly int[] IpscBits = [.. Enumerable.Range(0, VoiceFrame.BitCount).OrderBy(bit => bit % RowBits)];

    public static void Write(VoiceFrame frame, Span<byte> chipBytes)
    {
        ulong bits = 0;
        foreach (int ipscBit in IpscBits)
        {
            bits = (bits << 1) | ((frame.Bits >> (LastBit - ipscBit)) & 1);
        }

        new VoiceFrame(bits).Write(chipBytes);
    }

    public static VoiceFrame Read(ReadOnlySpan<byte> chipBytes)
    {
        ulong chipBits = VoiceFrame.Read(chipBytes).Bits;
        ulong bits = 0;
        for (int chipBit = 0; chipBit < IpscBits.Length; chipBit++)
        {
            bits |= ((chipBits >> (LastBit - chipBit)) & 1) << (LastBit - IpscBits[chipBit]);
        }

        return new VoiceFrame(bits);
    }
}
