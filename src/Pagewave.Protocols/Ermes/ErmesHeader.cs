using Pagewave.Protocols.Coding;

namespace Pagewave.Protocols.Ermes;

internal enum ErmesCategory
{
    Tone,
    Numeric,
    Alpha,
    Transparent,
}

/// <summary>
/// The second word of a message; the first is the initial address.
/// <code>
/// 17-14 batch type | 13-9 message number | 8 external | 7 = 0 | 6 zero | 5-4 category | 3 urgent | 2-0 alert
///                                                     | 7 = 1 | 6-4 type of additional information | 3-0 its number
/// </code>
/// </summary>
internal readonly record struct ErmesHeader(uint Word)
{
    public int BatchType => Bits.Field(Word, 14, 17);

    public int MessageNumber => Bits.Field(Word, 9, 13);

    /// <summary>The pager is a visitor, and its home operator's 13 bits follow.</summary>
    public bool IsExternal => Bits.IsSet(Word, 8);

    public bool IsOrdinary => !Bits.IsSet(Word, 7);

    public ErmesCategory Category => (ErmesCategory)Bits.Field(Word, 4, 5);

    public int? InfoType => IsOrdinary ? null : Bits.Field(Word, 4, 6);

    public int InfoNumber => Bits.Field(Word, 0, 3);

    public bool Urgent => Bits.IsSet(Word, 3);

    public int Alert => Bits.Field(Word, 0, 2);

    /// <summary>Its field gives the category and the bits still to come, and for types 5 and 6 a character set.</summary>
    public bool IsPart => InfoType is 0 or 1 or 5 or 6;

    /// <summary>It tells the pager which group address its message will have.</summary>
    public bool IsGroupPointer => InfoType == 7;

    /// <summary>It only repeats the number of the pager's latest message.</summary>
    public bool IsReminder => (InfoType, InfoNumber) is (4, 1);

    public static ErmesHeader Create(int batchType, int messageNumber, ErmesCategory category, bool urgent, int alert) =>
        new((uint)((batchType << 14) | (messageNumber << 9) | ((int)category << 4) | (urgent ? 8 : 0) | alert));
}
