namespace Pagewave.Radio.Sources;

/// <summary>
/// When each part of a live stream was on the air. A sample count is no clock, as streams pause, lose samples and drift.
/// But no sample arrives before its time, so each arrival bounds the time of all before it; buffers and scheduling only
/// loosen a bound, and the tightest one nearby is taken.
/// </summary>
internal sealed class Timeline
{
    /// <summary>Longer than any page waits for its last fragment.</summary>
    private const double KeptSeconds = 1200;

    /// <summary>Long enough for a backlog to clear, and too short for drift to matter.</summary>
    private const double HorizonSeconds = 30;

    private const double MostStretchSeconds = 1;
    private static readonly TimeSpan LeastJump = TimeSpan.FromMilliseconds(20);

    private readonly List<Stretch> _stretches = [];
    private readonly Lock _gate = new();

    /// <summary>Notes that the stream up to an offset had arrived by some time.</summary>
    public void Arrived(double endSeconds, DateTimeOffset time)
    {
        var origin = time.AddSeconds(-endSeconds);
        lock (_gate)
        {
            if (_stretches is [.., var last]
                && endSeconds - last.StartSeconds < MostStretchSeconds
                && origin < last.Origin + LeastJump)
            {
                _stretches[^1] = new Stretch(last.StartSeconds, endSeconds, origin < last.Origin ? origin : last.Origin);
                return;
            }

            _stretches.Add(new Stretch(_stretches is [.., var before] ? before.EndSeconds : 0, endSeconds, origin));
            if (_stretches[0].EndSeconds < endSeconds - (2 * KeptSeconds))
            {
                _stretches.RemoveAll(stretch => stretch.EndSeconds < endSeconds - KeptSeconds);
            }
        }
    }

    public DateTimeOffset? TimeAt(double offsetSeconds)
    {
        lock (_gate)
        {
            DateTimeOffset? origin = null;
            for (int i = _stretches.Count - 1; i >= 0 && (origin is null || _stretches[i].EndSeconds > offsetSeconds); i--)
            {
                var stretch = _stretches[i];
                if (origin is null || stretch.Origin < origin || stretch.EndSeconds > offsetSeconds + HorizonSeconds)
                {
                    origin = stretch.Origin;
                }
            }

            return origin?.AddSeconds(offsetSeconds);
        }
    }

    /// <summary>A part of the stream, and the latest time that offset 0 can have had if there were no gaps before it.</summary>
    private readonly record struct Stretch(double StartSeconds, double EndSeconds, DateTimeOffset Origin);
}
