namespace Pagewave.Protocols.Air;

/// <summary>What the receiver measured on one FLEX frame or one POCSAG transmission, whether or not it held pages.</summary>
internal readonly record struct BurstReport
{
    public required PagingMode Mode { get; init; }

    public required double OffsetSeconds { get; init; }

    public required double Seconds { get; init; }

    /// <summary>The channel, where known.</summary>
    public long? FrequencyHz { get; init; }

    /// <summary>The channel's distance from the centre of wide IQ, where that centre is not known.</summary>
    public int? ChannelOffsetHz { get; init; }

    /// <summary>Signal over noise in one symbol at the detector.</summary>
    public double SnrDb { get; init; }

    /// <summary>How far the carrier lies above the channel. Audio gives it only if its DC has been kept.</summary>
    public double? CarrierOffsetHz { get; init; }

    /// <summary>The bits of the words that could be read, and those among them that were corrected.</summary>
    public int Bits { get; init; }

    public int BitErrors { get; init; }

    /// <summary>The bits of the words that could not be read.</summary>
    public int UnreadBits { get; init; }
}
