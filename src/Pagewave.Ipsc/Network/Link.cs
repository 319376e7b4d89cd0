using Pagewave.Ipsc.Packets;

namespace Pagewave.Ipsc.Network;

/// <summary>Another node as it stands at one moment.</summary>
/// <param name="PeerId">0 for a master that has not answered yet.</param>
/// <param name="Address">Where it is.</param>
/// <param name="IsMaster">Whether it is the master.</param>
/// <param name="IsUp">Whether it gets our calls.</param>
/// <param name="RoundTrip">How long its last answer took.</param>
internal readonly record struct LinkState(uint PeerId, NodeAddress Address, bool IsMaster, bool IsUp, TimeSpan? RoundTrip);

/// <summary>A peer's side of its link to one other node: it registers until answered, then keeps the link alive.</summary>
internal sealed class Link(uint peerId, NodeAddress address, bool isMaster)
{
    /// <summary>The first tries come sooner than keep-alives, since a newcomer's first one often outruns the peer list.</summary>
    private const int QuickTries = 3;

    private static readonly TimeSpan QuickRetry = TimeSpan.FromSeconds(1);

    private TimeSpan _askedAt;
    private TimeSpan? _roundTrip;

    public uint PeerId { get; set; } = peerId;

    public NodeAddress Address => address;

    public bool IsUp { get; private set; }

    public int Unanswered { get; private set; }

    public TimeSpan Due { get; private set; }

    public LinkState State => new(PeerId, address, isMaster, IsUp, IsUp ? _roundTrip : null);

    /// <summary>Notes that a request goes out now, and says which.</summary>
    public Opcode Ask(TimeSpan now, TimeSpan keepAlive)
    {
        (_askedAt, Unanswered) = (now, Unanswered + 1);
        Due = now + (!IsUp && Unanswered <= QuickTries ? Clock.Earlier(QuickRetry, keepAlive) : keepAlive);
        return (isMaster, IsUp) switch
        {
            (true, false) => Opcode.MasterRegistrationRequest,
            (true, true) => Opcode.MasterKeepAliveRequest,
            (false, false) => Opcode.PeerRegistrationRequest,
            (false, true) => Opcode.PeerKeepAliveRequest,
        };
    }

    public void Answered(TimeSpan now)
    {
        _roundTrip = Unanswered > 0 ? now - _askedAt : _roundTrip;
        (IsUp, Unanswered) = (true, 0);
    }

    public void Drop() => (IsUp, Unanswered) = (false, 0);
}
