namespace Pagewave.Radio;

/// <summary>How raw samples are stored. Multi-byte values are little-endian.</summary>
public enum RawFormat
{
    /// <summary>Audio, signed 16-bit, as from rtl_fm.</summary>
    S16,

    /// <summary>Audio, 32-bit float.</summary>
    F32,

    /// <summary>IQ, unsigned 8-bit, as from rtl_sdr.</summary>
    CU8,

    /// <summary>IQ, signed 8-bit.</summary>
    CS8,

    /// <summary>IQ, signed 16-bit.</summary>
    CS16,

    /// <summary>IQ, 32-bit float.</summary>
    CF32,
}

/// <summary>What the two channels of a sound file are.</summary>
public enum StereoUse
{
    /// <summary>Tell from the content.</summary>
    Auto,

    /// <summary>I and Q.</summary>
    Iq,

    /// <summary>Audio, on the left.</summary>
    Left,

    /// <summary>Audio, on the right.</summary>
    Right,
}

/// <summary>What a file does not say about itself. Sound files and SigMF need none of it.</summary>
public sealed record SignalReaderOptions
{
    /// <summary>
    /// The format of raw samples; if null, a file's metadata or name decides, and otherwise <see cref="RawFormat.S16"/>.
    /// </summary>
    public RawFormat? RawFormat { get; init; }

    /// <summary>Required for raw samples whose file's name does not give it. It overrides a header.</summary>
    public double? SampleRateHz { get; init; }

    /// <summary>What two channels are.</summary>
    public StereoUse Stereo { get; init; }
}
