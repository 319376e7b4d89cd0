using Pagewave.Ipsc.Network;
using Pagewave.Ipsc.Packets;
using Pagewave.Ipsc.Terminal;

namespace Pagewave.Ipsc.Running;

/// <summary>A sound card to use.</summary>
/// <param name="Name">Null for the default one, which the station can also do without.</param>
internal sealed record CardChoice(string? Name);

/// <summary>All that it takes to run a station.</summary>
/// <param name="Node">Its identity and timers.</param>
/// <param name="Listen">Its own address.</param>
/// <param name="Master">The master to join; null to be one.</param>
internal sealed record StationPlan(NodeSettings Node, NodeAddress Listen, NodeAddress? Master)
{
    public StationSettings Station { get; init; } = new();

    public ChipSettings? Chip { get; init; }

    public CardChoice? Speaker { get; init; }

    public CardChoice? Microphone { get; init; }
}
