using Pagewave.Protocols;
using Pagewave.Radio.Reception.Demodulation;

namespace Pagewave.Radio.Reception;

/// <summary>Watches the receiver at work, to measure what it hears.</summary>
internal interface IBlockObserver
{
    void OnBlock(in HeardBlock block);

    void OnBurstEnd();
}

/// <summary>One block of a burst, just after it has been read.</summary>
internal readonly record struct HeardBlock
{
    /// <summary>The burst's mode, or null while it may still be chance.</summary>
    public PagingMode? Mode { get; init; }

    /// <summary>The block's bits and symbols, which last only until the next block.</summary>
    public required BlockReadings Readings { get; init; }

    public SymbolGrid Grid { get; init; }

    /// <summary>The share by which symbols are longer than they should be.</summary>
    public double Stretch { get; init; }

    public bool Inverted { get; init; }

    /// <summary>For audio, which has no scale of its own, this assumes the standard deviation, and may be NaN.</summary>
    public double CarrierHz { get; init; }

    /// <summary>Half the distance between the outer tones. Audio cannot tell it.</summary>
    public double? DeviationHz { get; init; }

    /// <summary>The protocol has vouched for the burst, and some of this block's words are known.</summary>
    public bool IsProven => Mode is not null && Readings.Best.SettledShare > 0 && Readings.ShowsSignal;
}
