namespace Pagewave.Ipsc.Packets;

/// <summary>
/// The three frames of one packet. They are packed 50 bits apart, and the bit before each says that it is bad; the first
/// frame's is thus the last bit of the packet's flag byte.
/// </summary>
internal readonly record struct VoiceBurst(VoiceFrame First, VoiceFrame Second, VoiceFrame Third)
{
    public const int FrameCount = 3;
    public const int PerSuperframe = 6;

    /// <summary>The flag byte and the 19 bytes of voice.</summary>
    public const int PackedBytes = 20;

    public static readonly TimeSpan Duration = VoiceFrame.Duration * FrameCount;
    public static readonly VoiceBurst Missing = new(VoiceFrame.Missing, VoiceFrame.Missing, VoiceFrame.Missing);

    private const int FirstFlagBit = 7;
    private const int FieldBits = VoiceFrame.BitCount + 1;

    public int BadFrames => (First.IsBad ? 1 : 0) + (Second.IsBad ? 1 : 0) + (Third.IsBad ? 1 : 0);

    public VoiceFrame this[int index] => index switch
    {
        0 => First,
        1 => Second,
        _ => Third,
    };

    public static VoiceBurst Unpack(ReadOnlySpan<byte> packed) => new(Unpack(packed, 0), Unpack(packed, 1), Unpack(packed, 2));

    /// <summary>Writes the flag byte and the voice. A terminal marks no frame as bad.</summary>
    public void Pack(BurstParts flags, Span<byte> packed)
    {
        packed[..PackedBytes].Clear();
        packed[0] = (byte)flags;
        for (int frame = 0; frame < FrameCount; frame++)
        {
            ulong bits = this[frame].Bits;
            for (int bit = 1; bit < FieldBits; bit++)
            {
                int place = FirstFlagBit + (frame * FieldBits) + bit;
                packed[place / 8] |= (byte)(((bits >> (VoiceFrame.BitCount - bit)) & 1) << (7 - (place % 8)));
            }
        }
    }

    private static VoiceFrame Unpack(ReadOnlySpan<byte> packed, int frame)
    {
        ulong field = 0;
        for (int bit = 0; bit < FieldBits; bit++)
        {
            int place = FirstFlagBit + (frame * FieldBits) + bit;
            field = (field << 1) | (uint)((packed[place / 8] >> (7 - (place % 8))) & 1);
        }

        return new VoiceFrame(field & ((1UL << VoiceFrame.BitCount) - 1), IsBad: field >> VoiceFrame.BitCount != 0);
    }
}

/// <summary>What a voice burst carries beside its frames. The optional parts follow as fragment, link control, EMB.</summary>
[Flags]
internal enum BurstParts : byte
{
    None = 0,
    FirstFrameBad = 0x01,
    Fragment = 0x02,
    Emb = 0x04,
    IgnoreSignalling = 0x08,
    WholeLinkControl = 0x10,
    NullLinkControl = 0x20,
    Sync = 0x40,
    LinkControlFailed = 0x80,
}
