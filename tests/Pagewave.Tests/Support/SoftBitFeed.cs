using Pagewave.Protocols.Air;

namespace Pagewave.Tests.Support;

/// <summary>Gives clean symbols straight to a protocol's decoder, which starts a burst at each of its sync words.</summary>
internal static class SoftBitFeed
{
    /// <param name="runs">Symbols at one rate. Level 0 gives soft bits of zero.</param>
    /// <param name="levels">2 or 4.</param>
    public static Heard Hear(IEnumerable<SymbolRun> runs, int levels)
    {
        var heard = new Heard();
        var decoder = AirProtocols.For(runs.First().Mode).CreateDecoder(new DecodeOptions(), heard);
        var sync = decoder.SyncPatterns[0];
        sbyte[] word = [.. sync.Words[0].Select(sign => SymbolRun.TwoLevel(sign > 0))],
            symbols = [.. runs.SelectMany(run => run.Levels)];
        for (int at = 0; at < symbols.Length && symbols.AsSpan(at).IndexOf(word) is >= 0 and var skipped;)
        {
            int next = at += skipped;
            decoder.BeginBurst(sync, heard: true);
            for (var state = BurstState.Coasting; state is BurstState.Locked or BurstState.Coasting && next < symbols.Length;)
            {
                var shape = decoder.NextBlock;
                next -= shape.StepBack;
                var block = Enumerable.Range(next, shape.Symbols).Select(symbols.ElementAtOrDefault);
                decoder.Offer([.. block.SelectMany(level => SoftBits(level).Take(levels / 2))], default);
                state = decoder.Accept((double)next / shape.Baud, snrDb: block.Any(level => level != 0) ? 30 : 0);
                at = state == BurstState.Locked ? next : at;
                next += shape.Symbols;
            }

            decoder.EndBurst();
            at++;
        }

        return heard;
    }

    private static float[] SoftBits(sbyte level) => [20 * Math.Sign(level), level == 0 ? 0 : 20 * (2 - Math.Abs(level))];
}
