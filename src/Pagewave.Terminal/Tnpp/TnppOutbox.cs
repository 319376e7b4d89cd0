namespace Pagewave.Terminal.Tnpp;

/// <summary>The packets that wait for one link, in the order of their coming. The queue has them on disk.</summary>
internal sealed class TnppOutbox(TimeProvider clock, Action<QueueItem, Outcome, string> finish)
{
    private readonly SortedDictionary<long, QueuedPacket> _waiting = [];
    private readonly Lock _lock = new();
    private TaskCompletionSource _changed = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Adds a packet, or puts one back in its place.</summary>
    public void Add(QueuedPacket packet)
    {
        lock (_lock)
        {
            _waiting[packet.Id] = packet;
            Wake();
        }
    }

    public void Finish(QueuedPacket packet, Outcome outcome, string reason = "") => finish(packet, outcome, reason);

    /// <summary>Drops what has expired, even while the link is down, and lets holds end.</summary>
    public void Tick()
    {
        lock (_lock)
        {
            var now = clock.GetUtcNow();
            foreach (var packet in _waiting.Values.Where(packet => packet.Handling.Expires < now).ToList())
            {
                _waiting.Remove(packet.Id);
                finish(packet, Outcome.Expired, "the other terminal did not take it in time");
            }

            Wake();
        }
    }

    /// <returns>The next packet, which the caller must finish or put back; null if none came in time.</returns>
    public async Task<QueuedPacket?> TakeAsync(TimeSpan limit, CancellationToken stop)
    {
        var timeUp = Task.Delay(limit, clock, stop);
        while (!timeUp.IsCompleted)
        {
            Task changed;
            lock (_lock)
            {
                var now = clock.GetUtcNow();
                if (
                    _waiting.Values.FirstOrDefault(next => !(next.Handling.HoldUntil > now || next.Handling.Expires < now)) is
                    { } packet
                )
                {
                    _waiting.Remove(packet.Id);
                    return packet;
                }

                changed = _changed.Task;
            }

            await Task.WhenAny(changed, timeUp);
        }

        stop.ThrowIfCancellationRequested();
        return null;
    }

    private void Wake()
    {
        _changed.SetResult();
        _changed = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
