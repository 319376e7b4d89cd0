namespace Pagewave.Protocols.Ermes;

/// <summary>A batch's place in time.</summary>
/// <param name="SubsequenceStart">A multiple of 12 s after a minute.</param>
/// <param name="Place">0 to 15 within the subsequence.</param>
/// <param name="Channel">1 to 16. Channels start their subsequences with different types, so that a pager can scan them.</param>
internal readonly record struct BatchClock(DateTimeOffset SubsequenceStart, int Place, int Channel)
{
    /// <summary>Channels 1, 2, 3, 4, 5 ... open with types A, B, P, C, O ...</summary>
    public int Type =>
        (Place + (Channel % 2 == 0 ? Channel / 2 : ErmesFormat.BatchTypes - (Channel / 2))) % ErmesFormat.BatchTypes;

    public int Words => IsLast ? ErmesFormat.LongBatchWords : ErmesFormat.BatchWords;

    public DateTimeOffset Start => SubsequenceStart.AddSeconds(Place * ErmesFormat.BatchWords * ErmesFormat.WordSeconds);

    public BatchClock Next =>
        IsLast ? new(SubsequenceStart.AddSeconds(ErmesFormat.SubsequenceSeconds), 0, Channel) : this with { Place = Place + 1 };

    private bool IsLast => Place == ErmesFormat.BatchTypes - 1;

    /// <summary>The first batch that starts at a time or after it.</summary>
    public static BatchClock From(DateTimeOffset time, int channel)
    {
        long into = time.Ticks % TimeSpan.FromSeconds(ErmesFormat.SubsequenceSeconds).Ticks;
        var clock = new BatchClock(time.AddTicks(-into), 0, channel);
        while (clock.Start < time)
        {
            clock = clock.Next;
        }

        return clock;
    }
}
