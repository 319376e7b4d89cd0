namespace Pagewave.Protocols.Pocsag;

/// <summary>The national variants of seven-bit text (ISO 646). Nothing on the air says which is in use.</summary>
public enum PocsagCharset
{
    /// <summary>ASCII.</summary>
    US,

    /// <summary>German, also used by DAPNET.</summary>
    DE,

    /// <summary>Swedish and Finnish.</summary>
    SE,

    /// <summary>Danish.</summary>
    DK,

    /// <summary>Norwegian, which has the Danish letters.</summary>
    NO,

    /// <summary>French.</summary>
    FR,

    /// <summary>Slovene and Croatian.</summary>
    SI,

    /// <summary>British.</summary>
    GB,
}
