namespace Pagewave.Protocols.Records;

/// <summary>Takes the fields of a page record, whatever the output format. Absent fields arrive as null.</summary>
internal interface IFieldWriter
{
    void Text(string name, string? value);

    void Number(string name, double? value);

    void Flag(string name, bool? value);

    void List(string name, IReadOnlyList<long> values);
}
