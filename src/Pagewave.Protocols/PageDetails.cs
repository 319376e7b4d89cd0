using Pagewave.Protocols.Records;

namespace Pagewave.Protocols;

/// <summary>The part of a page that only one protocol has.</summary>
public abstract record PageDetails
{
    private protected PageDetails() { }

    internal abstract void Write(IFieldWriter fields);
}
