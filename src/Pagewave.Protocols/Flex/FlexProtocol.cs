using Pagewave.Protocols.Air;
using Pagewave.Protocols.Coding;
using Pagewave.Protocols.Records;

namespace Pagewave.Protocols.Flex;

internal sealed class FlexProtocol : IAirProtocol
{
    public IReadOnlyList<PagingMode> Modes { get; } = [.. FlexMode.All.Select(mode => mode.Mode)];

    public PageDetails BlankDetails => new FlexDetails();

    public PageDetails ReadDetails(FieldReader fields) => FlexDetails.Read(fields);

    public IProtocolDecoder CreateDecoder(DecodeOptions options, IDecodeListener listener) => new FlexDecoder(options, listener);

    public IEnumerable<SymbolRun> Encode(IReadOnlyList<Page> pages, EncodeOptions options)
    {
        var first = pages[0];
        int collapse = Sendable.InRange(first, "collapse", options.Collapse, 0, 7);
        int cycle = Sendable.InRange(first, "cycle", options.Cycle, 0, FlexMode.CyclesPerHour - 1);
        int homeFrame = FlexAddress.HomeFrame(Math.Max(first.Recipients is [var member, ..] ? member : first.Address, 0));
        long next =
            (cycle * FlexMode.FramesPerCycle)
            + Sendable.InRange(first, "frame", options.Frame ?? homeFrame, 0, FlexMode.FramesPerCycle - 1);

        var parts = new List<IEnumerable<SymbolRun>>
        {
            options.Resync ? FlexSymbols.Resync(FlexMode.Of(first.Mode), collapse) : [],
        };
        foreach (var run in PageRuns.Split(pages, page => page.Mode))
        {
            var mode = FlexMode.Of(run[0].Mode);
            long firstFrame = next;
            var schedule = new FlexSchedule(mode, firstFrame, collapse);
            run.ForEach(schedule.Add);
            next += schedule.FrameCount;
            parts.Add(
                Enumerable
                    .Range(0, schedule.FrameCount)
                    .SelectMany(frame =>
                        FlexSymbols.Frame(
                            mode,
                            FrameInfo.Create(firstFrame + frame),
                            [.. schedule.Words(frame).Select((words, phase) => FlexSymbols.Codewords(mode, phase, words))]
                        )
                    )
            );
        }

        return parts.SelectMany(part => part);
    }
}
