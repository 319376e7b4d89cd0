namespace Pagewave.Ipsc.Packets;

internal readonly record struct ListedPeer(uint PeerId, NodeAddress Address, byte Mode);

/// <summary>
/// The master's list: its length in bytes (2), then for each peer its ID (4), address (4), port (2) and mode (1).
/// </summary>
internal static class PeerList
{
    private const int HeadBytes = ControlPacket.HeadBytes + 2;
    private const int EntryBytes = 11;

    public static int LengthOf(int peerCount) => HeadBytes + (peerCount * EntryBytes);

    /// <summary>Null if the list is cut short or is no whole number of entries.</summary>
    public static ListedPeer[]? Parse(ReadOnlySpan<byte> body)
    {
        if (body.Length < HeadBytes)
        {
            return null;
        }

        var reader = new WireReader(body[ControlPacket.HeadBytes..]);
        int listBytes = reader.U16();
        if (listBytes > reader.Remaining || listBytes % EntryBytes != 0)
        {
            return null;
        }

        var peers = new ListedPeer[listBytes / EntryBytes];
        foreach (ref var peer in peers.AsSpan())
        {
            peer = new ListedPeer(reader.U32(), new NodeAddress(reader.U32(), reader.U16()), reader.U8());
        }

        return peers;
    }

    public static byte[] Write(uint masterId, IReadOnlyCollection<ListedPeer> peers)
    {
        byte[] body = new byte[LengthOf(peers.Count)];
        var writer = new WireWriter(body);
        writer.U8((byte)Opcode.PeerListReply);
        writer.U32(masterId);
        writer.U16(peers.Count * EntryBytes);
        foreach (var peer in peers)
        {
            writer.U32(peer.PeerId);
            writer.U32(peer.Address.Host);
            writer.U16(peer.Address.Port);
            writer.U8(peer.Mode);
        }

        return body;
    }
}
