namespace Pagewave.Ipsc;

/// <summary>Monotonic time since the start, for all that is paced, and the time of day, for records.</summary>
internal sealed class Clock(TimeProvider time)
{
    public static readonly TimeSpan Never = TimeSpan.MaxValue;

    private readonly long _start = time.GetTimestamp();

    public TimeSpan Now => time.GetElapsedTime(_start);

    public DateTimeOffset UtcNow => time.GetUtcNow();

    public static TimeSpan Earlier(TimeSpan one, TimeSpan other) => one < other ? one : other;
}
