using Pagewave.Ipsc.Calls;
using Pagewave.Ipsc.Packets;

namespace Pagewave.Ipsc.Dump;

/// <summary>
/// The calls of a capture, as a peer would have logged them. Packets without a time are taken to be 60 ms apart.
/// </summary>
internal sealed class CapturedCalls : TimeProvider, ICallObserver
{
    private readonly Queue<CallRecord> _ended = new();
    private DateTimeOffset _now = DateTimeOffset.UnixEpoch;
    private bool _hasTimes;

    private CapturedCalls() { }

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    /// <summary>With a key, only packets that bear its signature count.</summary>
    public static IEnumerable<CallRecord> Of(IEnumerable<CapturedDatagram> datagrams, NetworkKey? key)
    {
        var calls = new CapturedCalls();
        var tracker = new CallTracker(new Clock(calls), calls);
        foreach (var datagram in datagrams)
        {
            if (key?.HasSigned(datagram.Bytes) != false && CallPacket.TryParse(datagram.Bytes, out var packet))
            {
                calls._hasTimes = datagram.Time is not null;
                calls._now = datagram.Time ?? calls._now + VoiceBurst.Duration;
                tracker.Receive(packet);
            }

            while (calls._ended.TryDequeue(out var call))
            {
                yield return call;
            }
        }

        tracker.Stop();
        foreach (var call in calls._ended)
        {
            yield return call;
        }
    }

    public override long GetTimestamp() => _now.UtcTicks;

    public override DateTimeOffset GetUtcNow() => _now;

    void ICallObserver.OnPacket(Call call, Arrival arrival) { }

    void ICallObserver.OnEnded(Call call) => _ended.Enqueue(call.ToRecord() with { Time = _hasTimes ? call.Time : null });
}
