namespace Pagewave.Protocols.Flex;

/// <summary>How the copies on a FLEX-TD channel are made into one.</summary>
public enum FlexCombining
{
    /// <summary>Bit by bit before decoding, each copy counting as much as it is strong there. It hears the most.</summary>
    Weighted,

    /// <summary>Bit by bit before decoding, a faded copy counting as much as a strong one.</summary>
    Equal,

    /// <summary>Each copy is decoded by itself, and the surest is taken word by word.</summary>
    Codeword,
}
