using Pagewave.Ipsc.Packets;

namespace Pagewave.Ipsc.Calls;

internal enum CallEnd
{
    Terminator,

    /// <summary>Its packets stopped coming.</summary>
    Silence,

    LostFloor,

    /// <summary>The program or the capture ended first.</summary>
    Stopped,
}

/// <summary>What is known of a call: a line of the log.</summary>
internal sealed record CallRecord(DateTimeOffset? Time, CallFields Fields)
{
    /// <summary>From the first packet to the last, by the sender's count.</summary>
    public TimeSpan Duration { get; init; }

    public int Packets { get; init; }

    public int LostPackets { get; init; }

    public double LossPercent => 100.0 * LostPackets / Math.Max(Packets + LostPackets, 1);

    public int VoiceBursts { get; init; }

    /// <summary>Frames that the repeater heard too poorly to correct.</summary>
    public int BadFrames { get; init; }

    public double? RssiDbm { get; init; }

    public int? ColourCode { get; init; }

    public bool IsLateEntry { get; init; }

    public bool IsOwn { get; init; }

    /// <summary>Null while the call goes on.</summary>
    public CallEnd? End { get; init; }

    public string? WavPath { get; init; }

    public string? FramesPath { get; init; }
}
