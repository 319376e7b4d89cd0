using Pagewave.Protocols.Records;

namespace Pagewave.Protocols.Flex;

/// <summary>The variants of a FLEX page's type.</summary>
public enum FlexFormat
{
    /// <summary>The usual form of the type.</summary>
    Standard,

    /// <summary>Numeric, to be laid out by the pager.</summary>
    Special,

    /// <summary>Numeric or tone, with a message number.</summary>
    Numbered,

    /// <summary>Numeric, with a message number and to be laid out by the pager.</summary>
    NumberedSpecial,

    /// <summary>Numeric, inside the vector: three digits, or eight to a long address.</summary>
    Brief,

    /// <summary>Secure, with binary content.</summary>
    Binary,

    /// <summary>Secure, with content that the operator defines; shown as hex.</summary>
    Vendor,

    /// <summary>Tone: a system event, whose flags are in <see cref="FlexDetails.Data"/>.</summary>
    Event,

    /// <summary>Tone to a network address: roaming information, in <see cref="FlexDetails.Data"/>.</summary>
    Network,

    /// <summary>Tone or secure, of a kind that has no published meaning.</summary>
    Reserved,
}

/// <summary>The fields that only FLEX pages have.</summary>
public sealed record FlexDetails : PageDetails
{
    /// <summary>The cycle of the page's first frame, if it could be read. Ignored when sending.</summary>
    public int? Cycle { get; init; }

    /// <summary>The number of the page's first frame, if it could be read. Ignored when sending.</summary>
    public int? Frame { get; init; }

    /// <summary>'a' to 'd'. Ignored when sending.</summary>
    public char? Phase { get; init; }

    /// <summary>The variant of the page's type.</summary>
    public FlexFormat Format { get; init; }

    /// <summary>How many fragments were joined, if more than one. Ignored when sending.</summary>
    public int? Fragments { get; init; }

    /// <summary>On a FLEX-TD channel, how many copies the page was read from. Ignored when sending.</summary>
    public int? Copies { get; init; }

    /// <summary>The sender's number for the message, 0 to 63. Many networks always send 0.</summary>
    public int? MessageNumber { get; init; }

    /// <summary>The message counts in its address's sequence, so the pager can notice a gap.</summary>
    public bool Retrieval { get; init; }

    /// <summary>The message replaces the one in the pager's mail drop.</summary>
    public bool MailDrop { get; init; }

    /// <summary>The address was among the frame's priority addresses.</summary>
    public bool Priority { get; init; }

    /// <summary>A tone page's source, 0 to 7.</summary>
    public int? Source { get; init; }

    /// <summary>The data bits of an event, network or reserved tone page.</summary>
    public int? Data { get; init; }

    /// <summary>The width of a binary message's characters, 1 to 16; 8 if null when sending.</summary>
    public int? BitsPerCharacter { get; init; }

    /// <summary>The length of binary content that does not fill its last byte.</summary>
    public int? DataBits { get; init; }

    /// <summary>A binary message is to be shown right to left.</summary>
    public bool RightToLeft { get; init; }

    /// <summary>A binary message is the header of a data message that follows.</summary>
    public bool Header { get; init; }

    internal static FlexDetails Read(FieldReader fields) =>
        new()
        {
            Format = fields.Choice<FlexFormat>("format") ?? FlexFormat.Standard,
            MessageNumber = fields.Integer("message_number"),
            Retrieval = fields.Flag("retrieval"),
            MailDrop = fields.Flag("mail_drop"),
            Priority = fields.Flag("priority"),
            Source = fields.Integer("source"),
            Data = fields.Integer("data"),
            BitsPerCharacter = fields.Integer("bits_per_character"),
            DataBits = fields.Integer("data_bits"),
            RightToLeft = fields.Flag("right_to_left"),
            Header = fields.Flag("header"),
        };

    internal override void Write(IFieldWriter fields)
    {
        fields.Number("cycle", Cycle);
        fields.Number("frame", Frame);
        fields.Text("phase", Phase?.ToString());
        fields.Text("format", Format == FlexFormat.Standard ? null : EnumNames.Of(Format));
        fields.Number("fragments", Fragments);
        fields.Number("message_number", MessageNumber);
        fields.Flag("retrieval", PageFields.IfSet(Retrieval));
        fields.Flag("mail_drop", PageFields.IfSet(MailDrop));
        fields.Flag("priority", PageFields.IfSet(Priority));
        fields.Number("source", Source);
        fields.Number("data", Data);
        fields.Number("bits_per_character", BitsPerCharacter);
        fields.Number("data_bits", DataBits);
        fields.Flag("right_to_left", PageFields.IfSet(RightToLeft));
        fields.Flag("header", PageFields.IfSet(Header));
        fields.Number("copies", Copies);
    }
}
