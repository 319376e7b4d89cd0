using Pagewave.Protocols.Air;
using Pagewave.Protocols.Records;

namespace Pagewave.Protocols.Ermes;

internal sealed class ErmesProtocol : IAirProtocol
{
    public static readonly PagingMode Mode = new("ermes", "ermes", 2 * ErmesFormat.Baud);

    public IReadOnlyList<PagingMode> Modes { get; } = [Mode];

    public PageDetails BlankDetails => new ErmesDetails();

    public PageDetails ReadDetails(FieldReader fields) => ErmesDetails.Read(fields);

    public IProtocolDecoder CreateDecoder(DecodeOptions options, IDecodeListener listener) => new ErmesDecoder(options, listener);

    public IEnumerable<SymbolRun> Encode(IReadOnlyList<Page> pages, EncodeOptions options) => ErmesEncoder.Encode(pages, options);
}
