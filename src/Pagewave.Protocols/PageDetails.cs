using Pagewave.Protocols.Records;

namespace Pagewave.Protocols;

/// <summary>The part of a page that only one protocol has.</summary>
public abstract record PageDetails
{
    private protected PageDetails() { }

    internal abstract void Write(IFieldWriter fields);

    /// <summary>The same fields, less any that would give the message away.</summary>
    internal virtual PageDetails WithoutContent() => this;
}
