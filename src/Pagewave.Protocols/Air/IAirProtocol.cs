using Pagewave.Protocols.Records;

namespace Pagewave.Protocols.Air;

/// <summary>All that the receiver, the transmitter and the record formats need to know of a protocol.</summary>
internal interface IAirProtocol
{
    IReadOnlyList<PagingMode> Modes { get; }

    /// <summary>The protocol's own fields, all absent, from which a table takes its columns.</summary>
    PageDetails BlankDetails { get; }

    PageDetails ReadDetails(FieldReader fields);

    IProtocolDecoder CreateDecoder(DecodeOptions options, IDecodeListener listener);

    /// <summary>
    /// Lays out pages of this protocol's modes. Refusals are thrown at once; the symbols are made as they are read.
    /// </summary>
    IEnumerable<SymbolRun> Encode(IReadOnlyList<Page> pages, EncodeOptions options);
}
