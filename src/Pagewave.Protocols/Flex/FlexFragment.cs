using Pagewave.Protocols.Coding;

namespace Pagewave.Protocols.Flex;

/// <summary>What one vector delivered: a whole message, or a piece of one.</summary>
internal sealed record FlexFragment(PageType Type, FlexDetails Details)
{
    public FragmentHeader Header { get; init; } = FragmentHeader.Whole;

    /// <summary>The bits after the headers, fill included.</summary>
    public BitString? Content { get; init; }

    /// <summary>All its words, headers included.</summary>
    public MessageWords Words { get; init; }

    /// <summary>The check over all fragments, which the first one carries.</summary>
    public uint? Signature { get; init; }

    /// <summary>The probability that the vector or the content is wrong.</summary>
    public float Doubt { get; init; }

    /// <summary>Some of its words never arrived.</summary>
    public bool Cut { get; init; }

    public int CorrectedBits { get; init; }
}

/// <summary>Whom a fragment was for, and where it was heard.</summary>
internal sealed record FlexDelivery(FlexFrame Frame, int Phase, long Capcode, float AddressDoubt, bool Priority, double SnrDb);
