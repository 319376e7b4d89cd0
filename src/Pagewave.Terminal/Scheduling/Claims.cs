namespace Pagewave.Terminal.Scheduling;

/// <summary>
/// Whatever waits for the channel has a claim: the instant from which it may take the channel from others. Of two claims
/// the earlier wins, and being served renews a claim, so nothing waits for ever.
/// </summary>
internal static class Claims
{
    /// <summary>How long ordinary pages give way before they claim the channel, and how long they may then keep it.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(15);

    /// <summary>Priority pages, FLEX-TD copies and frames that keep pagers in step count as this much older.</summary>
    public static readonly TimeSpan HeadStart = TimeSpan.FromMinutes(1);

    /// <summary>The claim of a frame that pagers have been told to expect.</summary>
    public static DateTimeOffset Promised => DateTimeOffset.MinValue;

    /// <summary>The claim of something that only takes what nothing else wants.</summary>
    public static DateTimeOffset None => DateTimeOffset.MaxValue;

    public static DateTimeOffset Earlier(DateTimeOffset first, DateTimeOffset second) => first < second ? first : second;

    public static DateTimeOffset Later(DateTimeOffset first, DateTimeOffset second) => first > second ? first : second;
}
