using Pagewave.Radio.Reception.Demodulation;

namespace Pagewave.Radio.Reception.Audio;

/// <summary>The readings of a block that go by the audio's levels.</summary>
internal sealed class LevelReader(LevelDemodulator levels, BlockReadings readings)
{
    /// <summary>From here up the levels' own decisions can be believed; noise alone gives about 2.</summary>
    public const float FairSignalToNoise = 8;

    /// <returns>The clock, corrected by the block if it held a signal.</returns>
    public SymbolClock Read(SymbolClock before)
    {
        var untracked = levels.State;
        var grid = before.Grid(readings.Shape);
        Offer(before);
        if (!readings.ShowsSignal && levels.SignalToNoise < FairSignalToNoise)
        {
            return before;
        }

        var clock = before.Corrected(grid, levels.Track(readings.Decided.Levels));
        if (readings.Best.IsSure)
        {
            return clock;
        }

        // Read again with what this block has taught: first its timing and levels, then its filters too.
        Offer(clock);
        if (!readings.ShowsSignal)
        {
            levels.State = untracked;
            return before;
        }

        if (!readings.Best.IsSure && levels.SignalToNoise > FairSignalToNoise / 2 && readings.Decided.HasBothTones)
        {
            var tracked = levels.State;
            var retrained = before.Corrected(grid, levels.Train(readings.Decided));
            (clock, levels.State) = Offer(retrained) ? (retrained, levels.State) : (clock, tracked);
        }

        return clock;
    }

    private bool Offer(SymbolClock clock)
    {
        levels.Read(clock.Grid(readings.Shape), readings.Shape.Levels, readings.Llrs);
        return readings.Offer(levels.SignalToNoise);
    }
}
