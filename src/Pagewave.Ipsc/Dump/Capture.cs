using Pagewave.Common.Text;
using Pagewave.Ipsc.Packets;

namespace Pagewave.Ipsc.Dump;

/// <param name="Number">The line of a hex file, or the frame of a capture as Wireshark counts them.</param>
/// <param name="Bytes">The UDP payload.</param>
internal sealed record CapturedDatagram(long Number, byte[] Bytes)
{
    public DateTimeOffset? Time { get; init; }

    public NodeAddress? From { get; init; }

    public NodeAddress? To { get; init; }

    public bool MayUse(int port) => From is null || From?.Port == port || To?.Port == port;
}

internal static class Capture
{
    /// <summary>
    /// The datagrams of a pcap, pcapng or hex file, which its content tells apart. A capture may come down a pipe.
    /// </summary>
    public static IEnumerable<CapturedDatagram> Read(Stream stream, Action<string> warn)
    {
        byte[] magic = new byte[PcapReader.MagicBytes];
        int count = stream.ReadAtLeast(magic, magic.Length, throwOnEndOfStream: false);
        if (PcapReader.Recognises(magic))
        {
            return new PcapReader(stream, warn).Read(magic);
        }

        if (magic is [0x1F, 0x8B, ..])
        {
            throw new InvalidDataException("it is compressed; unpack it with gunzip first");
        }

        return HexLines.Read(TextFile.Lines(Rewound(stream, magic.AsSpan(0, count)), warn), warn);
    }

    private static Stream Rewound(Stream stream, ReadOnlySpan<byte> taken)
    {
        if (stream.CanSeek)
        {
            stream.Seek(-taken.Length, SeekOrigin.Current);
            return stream;
        }

        using var rest = TextFile.InMemory(stream);
        return new MemoryStream([.. taken, .. rest.GetBuffer().AsSpan(0, (int)rest.Length)]);
    }
}
