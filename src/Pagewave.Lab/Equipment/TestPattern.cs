using Pagewave.Lab.Channels;
using Pagewave.Lab.Scoring;
using Pagewave.Protocols;
using Pagewave.Protocols.Air;
using Pagewave.Radio;

namespace Pagewave.Lab.Equipment;

/// <summary>A FLEX cycle of random codewords, or its first frames. Frame n has the number n, in cycle 0.</summary>
internal sealed record TestPattern(PagingMode Mode, IReadOnlyList<CodewordFrame> Frames)
{
    public static TestPattern Random(PagingMode mode, int frames, int seed)
    {
        var random = new Random(Seeds.Derive(seed, 0));
        return new TestPattern(
            mode,
            [.. Enumerable.Range(0, frames).Select(number => CodewordFrame.Random(mode, number, random))]
        );
    }

    /// <summary>The pattern so many times without a break, between two short silences.</summary>
    public IEnumerable<SymbolRun> Symbols(int repeats) =>
        Transmitter.WithSilence(
            Enumerable.Repeat(Frames, repeats).SelectMany(frames => frames).SelectMany(f => f.Symbols()),
            Mode
        );
}
