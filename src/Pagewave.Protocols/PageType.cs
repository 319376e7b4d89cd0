namespace Pagewave.Protocols;

/// <summary>What a page carries.</summary>
public enum PageType
{
    /// <summary>Seven-bit text.</summary>
    Alpha,

    /// <summary>Digits, space and a few signs.</summary>
    Numeric,

    /// <summary>An alert with no content.</summary>
    Tone,

    /// <summary>Raw bits, written as hex digits.</summary>
    Binary,

    /// <summary>A FLEX operator's control message. The air interface does not encipher it.</summary>
    Secure,

    /// <summary>A Golay call that opens the pager's speaker. The speech itself is not kept.</summary>
    Voice,
}
