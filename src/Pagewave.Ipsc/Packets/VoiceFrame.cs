using System.Buffers.Binary;

namespace Pagewave.Ipsc.Packets;

/// <summary>20 ms of AMBE+2 speech without error correction.</summary>
/// <param name="Bits">49 bits in IPSC's order, the first of them highest.</param>
/// <param name="IsBad">The repeater could not correct it, or it never arrived.</param>
internal readonly record struct VoiceFrame(ulong Bits, bool IsBad = false)
{
    public const int BitCount = 49;
    public const int ByteCount = 7;
    public const int SampleRateHz = 8000;
    public const int SampleCount = 160;

    public static readonly TimeSpan Duration = TimeSpan.FromMilliseconds(20);
    public static readonly VoiceFrame Silence = new(0xF801A99F8CE080 >> 7);
    public static readonly VoiceFrame Missing = Silence with { IsBad = true };

    /// <summary>Reads seven bytes that hold the bits from the left.</summary>
    public static VoiceFrame Read(ReadOnlySpan<byte> bytes)
    {
        Span<byte> word = stackalloc byte[sizeof(ulong)];
        bytes[..ByteCount].CopyTo(word);
        return new VoiceFrame(BinaryPrimitives.ReadUInt64BigEndian(word) >> (64 - BitCount));
    }

    public void Write(Span<byte> bytes)
    {
        Span<byte> word = stackalloc byte[sizeof(ulong)];
        BinaryPrimitives.WriteUInt64BigEndian(word, Bits << (64 - BitCount));
        word[..ByteCount].CopyTo(bytes);
    }
}
