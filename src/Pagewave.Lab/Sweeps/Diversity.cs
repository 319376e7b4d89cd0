using Pagewave.Lab.Channels;
using Pagewave.Lab.Receivers;
using Pagewave.Protocols.Flex;
using Pagewave.Protocols.Records;

namespace Pagewave.Lab.Sweeps;

/// <summary>
/// FLEX-TD's three ways of combining, beside single transmission. All are sent at the same power, so the copies cost air time.
/// </summary>
internal static class Diversity
{
    /// <returns>The results named single, weighted, equal and codeword. The last three hear the same signal.</returns>
    public static PageResult[] Measure(PageTest test, int copies, RadioChannel channel, TrialRunner runner)
    {
        var single = test with { Receivers = [new BenchReceiver(ReceiverKind.Soft)], Externals = [] };
        var repeated = single with { EncodeOptions = test.EncodeOptions with { Copies = copies } };
        PageResult Named(string name, PageTest variant) => variant.Measure(channel, runner)[0] with { Decoder = name };

        return
        [
            Named("single", single),
            .. Enum.GetValues<FlexCombining>()
                .Select(way =>
                    Named(EnumNames.Of(way), repeated with { DecodeOptions = test.DecodeOptions with { Combining = way } })
                ),
        ];
    }
}
