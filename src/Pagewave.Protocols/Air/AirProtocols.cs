using Pagewave.Protocols.Ermes;
using Pagewave.Protocols.Flex;
using Pagewave.Protocols.Golay;
using Pagewave.Protocols.Pocsag;

namespace Pagewave.Protocols.Air;

/// <summary>The one place where protocols are registered.</summary>
internal static class AirProtocols
{
    public static IReadOnlyList<IAirProtocol> All { get; } =
        [new FlexProtocol(), new PocsagProtocol(), new ErmesProtocol(), new GolayProtocol()];

    public static IReadOnlyList<PagingMode> Modes { get; } = [.. All.SelectMany(protocol => protocol.Modes)];

    public static IAirProtocol For(PagingMode mode) => All.First(protocol => protocol.Modes.Contains(mode));
}
