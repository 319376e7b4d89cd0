using Pagewave.Protocols.Records;

namespace Pagewave.Protocols.Ermes;

/// <summary>The fields that only ERMES pages have. The page's address is the pager's local address, of 22 bits.</summary>
public sealed record ErmesDetails : PageDetails
{
    /// <summary>The network's zone, 0 to 7: the first digit of its country code. 2 if null when sending.</summary>
    public int? Zone { get; init; }

    /// <summary>The rest of the country code, 0 to 127. 1 if null when sending.</summary>
    public int? Country { get; init; }

    /// <summary>The network's operator, 0 to 7. 2 if null when sending.</summary>
    public int? Operator { get; init; }

    /// <summary>The paging area, 0 to 63.</summary>
    public int? Area { get; init; }

    /// <summary>The minute of the hour in which the page began. Ignored when sending.</summary>
    public int? Cycle { get; init; }

    /// <summary>The fifth of that minute, 0 to 4. Ignored when sending.</summary>
    public int? Subsequence { get; init; }

    /// <summary>1 to 31, or 0 for an unnumbered message. A repeat keeps its number.</summary>
    public int? MessageNumber { get; init; }

    /// <summary>The sender marked the page as urgent.</summary>
    public bool Urgent { get; init; }

    /// <summary>Which of its eight alerts the pager is to give, 0 to 7.</summary>
    public int? Alert { get; init; }

    /// <summary>The length of binary content that does not fill its last byte.</summary>
    public int? DataBits { get; init; }

    /// <summary>A visiting pager's own zone, country and operator, as 13 bits. Ignored when sending.</summary>
    public int? HomeOperator { get; init; }

    /// <summary>The type of a message with additional information, 0 to 6. These are not sent.</summary>
    public int? InfoType { get; init; }

    /// <summary>The number that goes with <see cref="InfoType"/>, 0 to 15.</summary>
    public int? InfoNumber { get; init; }

    /// <summary>Of a part of a long message, the bits still to come, its own included.</summary>
    public int? RemainingBits { get; init; }

    /// <summary>The character set, where a part of a long message names one.</summary>
    public int? CharacterSet { get; init; }

    internal static ErmesDetails Read(FieldReader fields) =>
        new()
        {
            Zone = fields.Integer("zone"),
            Country = fields.Integer("country"),
            Operator = fields.Integer("operator"),
            Area = fields.Integer("area"),
            MessageNumber = fields.Integer("message_number"),
            Urgent = fields.Flag("urgent"),
            Alert = fields.Integer("alert"),
            DataBits = fields.Integer("data_bits"),
            InfoType = fields.Integer("info_type"),
        };

    internal override void Write(IFieldWriter fields)
    {
        fields.Number("zone", Zone);
        fields.Number("country", Country);
        fields.Number("operator", Operator);
        fields.Number("area", Area);
        fields.Number("cycle", Cycle);
        fields.Number("subsequence", Subsequence);
        fields.Number("message_number", MessageNumber);
        fields.Flag("urgent", PageFields.IfSet(Urgent));
        fields.Number("alert", Alert);
        fields.Number("data_bits", DataBits);
        fields.Number("home_operator", HomeOperator);
        fields.Number("info_type", InfoType);
        fields.Number("info_number", InfoNumber);
        fields.Number("remaining_bits", RemainingBits);
        fields.Number("character_set", CharacterSet);
    }
}
