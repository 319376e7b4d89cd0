using Pagewave.Protocols.Air;
using Pagewave.Protocols.Records;

namespace Pagewave.Protocols.Golay;

internal sealed class GolayProtocol : IAirProtocol
{
    public static readonly PagingMode Mode = new("golay", "golay", GolayFormat.Baud);

    public IReadOnlyList<PagingMode> Modes { get; } = [Mode];

    public PageDetails BlankDetails => new GolayDetails();

    public PageDetails ReadDetails(FieldReader fields) => GolayDetails.Read(fields);

    public IProtocolDecoder CreateDecoder(DecodeOptions options, IDecodeListener listener) => new GolayDecoder(options, listener);

    public IEnumerable<SymbolRun> Encode(IReadOnlyList<Page> pages, EncodeOptions options) => GolayEncoder.Encode(pages);
}
