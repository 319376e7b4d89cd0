using Pagewave.Protocols;
using Pagewave.Protocols.Air;

namespace Pagewave.Terminal.Scheduling;

/// <summary>The next piece of air time: a FLEX frame, a POCSAG batch, or some pages of another protocol.</summary>
internal record AirPiece
{
    public required PagingMode Mode { get; init; }

    public required DateTimeOffset Start { get; init; }

    public required DateTimeOffset End { get; init; }

    /// <summary>The symbols, which are made only if they are read.</summary>
    public required IEnumerable<SymbolRun> Runs { get; init; }

    /// <summary>The pages that have any part in it.</summary>
    public required IReadOnlyList<QueuedPage> Carried { get; init; }

    /// <summary>The pages that have been sent whole once it ends.</summary>
    public required IReadOnlyList<QueuedPage> Completed { get; init; }
}

/// <param name="Frame">Its number on the <see cref="FrameGrid"/>.</param>
/// <param name="Phases">The words of each phase, without fill.</param>
internal sealed record FlexPiece(long Frame, List<uint>[] Phases) : AirPiece;

/// <param name="Words">The batch, with its sync word.</param>
/// <param name="HasPreamble">Whether it starts a transmission.</param>
internal sealed record PocsagPiece(List<uint> Words, bool HasPreamble) : AirPiece;
