using Pagewave.Protocols.Records;

namespace Pagewave.Protocols.Golay;

/// <summary>The fields that only Golay pages have.</summary>
public sealed record GolayDetails : PageDetails
{
    /// <summary>1 to 4. Ignored when sending: the address's last digit names it.</summary>
    public int? Function { get; init; }

    /// <summary>The call shares its preamble with others.</summary>
    public bool Batch { get; init; }

    /// <summary>The message as numeric if the page is alpha, and the reverse. Ignored when sending.</summary>
    public string? OtherText { get; init; }

    internal static GolayDetails Read(FieldReader fields) => new() { Batch = fields.Flag("batch") };

    internal override PageDetails WithoutContent() => this with { OtherText = null };

    internal override void Write(IFieldWriter fields)
    {
        fields.Number("function", Function);
        fields.Flag("batch", PageFields.IfSet(Batch));
        fields.Text("other_text", OtherText);
    }
}
