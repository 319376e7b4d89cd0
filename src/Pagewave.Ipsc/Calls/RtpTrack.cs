using System.Numerics;
using Pagewave.Ipsc.Packets;

namespace Pagewave.Ipsc.Calls;

/// <summary>
/// Numbers a call's packets by their RTP counters, 60 ms apart and from 0 for the first to arrive, and counts the gaps. A step
/// is a packet's distance from the newest so far.
/// </summary>
internal sealed class RtpTrack(ushort sequence, uint timestamp)
{
    /// <summary>After a longer gap the call would have timed out, so a larger step means that the counters restarted.</summary>
    private const int Reach = 25;

    /// <summary>Retzer and Zhou's terminal counts milliseconds.</summary>
    private const int MillisecondStep = 60;

    private const int Remembered = 64;

    private ushort _sequence = sequence;
    private uint _timestamp = timestamp;

    /// <summary>Bit n: the packet n before the newest has arrived.</summary>
    private ulong _arrived;
    private int _oldest;

    public int Newest { get; private set; }

    public int Received { get; private set; }

    /// <summary>The packets from the oldest to the newest, lost ones included.</summary>
    public int Expected => Newest - _oldest + 1;

    public bool HasRecentGap => BitOperations.TrailingZeroCount(~_arrived) < Math.Min(Expected, VoiceBurst.PerSuperframe);

    /// <summary>The step by the timestamp alone, if that runs on unbroken.</summary>
    public int? StepByTime(in CallPacket packet)
    {
        var (step, rest) = Math.DivRem((int)(packet.Timestamp - _timestamp), CallLayout.TimestampStep);
        return rest == 0 && step is not 0 and >= -Reach and <= Reach ? step : null;
    }

    /// <summary>The step of a packet that surely belongs to this call. One with restarted counters comes next.</summary>
    public int Step(in CallPacket packet, bool isHeader)
    {
        int step = (short)(packet.Sequence - _sequence);
        int ticks = (int)(packet.Timestamp - _timestamp);
        bool countersAgree = ticks == step * CallLayout.TimestampStep || ticks == step * MillisecondStep;
        bool isNear = Math.Abs(step) <= Reach && (countersAgree || !isHeader);
        bool isVeryLate = step < 0 && -step < Expected && countersAgree && !isHeader;
        return isNear || isVeryLate ? step : StepByTime(packet) ?? 1;
    }

    /// <summary>Counts a packet and gives its position, or null if it has come before.</summary>
    public int? Add(in CallPacket packet, int step)
    {
        if (step > 0)
        {
            (Newest, _sequence, _timestamp) = (Newest + step, packet.Sequence, packet.Timestamp);
            _arrived <<= step;
        }

        int age = Math.Max(-step, 0);
        if (age >= Remembered || ((_arrived >> age) & 1) != 0)
        {
            return null;
        }

        _arrived |= 1UL << age;
        _oldest = Math.Min(_oldest, Newest - age);
        Received++;
        return Newest - age;
    }
}
