using System.Buffers.Binary;
using Pagewave.Ipsc.Packets;

namespace Pagewave.Tests.Ipsc.Rigs;

/// <summary>Made-up calls, whose frames are numbered from 1 so that their order shows.</summary>
internal static class Calls
{
    public static CallFields Group(uint peerId = 2001, int source = 101, int target = 9, uint tag = 500, int slot = 1) =>
        new()
        {
            Opcode = Opcode.GroupVoice,
            PeerId = peerId,
            Source = source,
            Target = target,
            Priority = CallFields.VoicePriority,
            FloorTag = tag,
            Slot = slot,
        };

    public static VoiceFrame[] Frames(int count) =>
        [.. Enumerable.Range(1, count).Select(number => new VoiceFrame((ulong)number))];

    public static VoiceBurst Burst(int index) =>
        new(new((3UL * (ulong)index) + 1), new((3UL * (ulong)index) + 2), new((3UL * (ulong)index) + 3));

    /// <summary>Headers, bursts and a terminator. By default both RTP counters wrap in mid-call.</summary>
    public static List<byte[]> Packets(
        CallFields fields,
        int bursts,
        int headers = 3,
        int sequence = 65530,
        uint timestamp = 0xFFFFF000
    )
    {
        var encoder = new CallEncoder(fields, LinkControl.Of(fields), colourCode: 1, (ushort)sequence, timestamp);
        return
        [
            .. Enumerable.Range(0, headers).Select(_ => encoder.Header().ToArray()),
            .. Enumerable.Range(0, bursts).Select(index => encoder.Voice(Burst(index)).ToArray()),
            encoder.Terminator().ToArray(),
        ];
    }

    /// <summary>A data call: a header, blocks, and the last bit on the final one.</summary>
    public static List<byte[]> Data(CallFields fields, int blocks)
    {
        var packets = Packets(fields with { Opcode = Opcode.GroupData, Priority = 1 }, bursts: 0, headers: blocks);
        foreach (var (index, packet) in packets.Index())
        {
            packet[30] = (byte)(index == 0 ? BurstType.DataHeader : BurstType.HalfRateData);
        }

        return packets;
    }

    public static void SetCounters(byte[] packet, int sequence, long timestamp)
    {
        BinaryPrimitives.WriteUInt16BigEndian(packet.AsSpan(20), (ushort)sequence);
        BinaryPrimitives.WriteUInt32BigEndian(packet.AsSpan(22), (uint)timestamp);
    }

    public static CallPacket Parse(ReadOnlySpan<byte> bytes)
    {
        Assert.True(CallPacket.TryParse(bytes, out var packet));
        return packet;
    }

    public static TimeSpan Ms(double milliseconds) => TimeSpan.FromMilliseconds(milliseconds);
}
