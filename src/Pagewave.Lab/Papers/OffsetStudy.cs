using Pagewave.Common.Plots;
using Pagewave.Lab.Channels;
using Pagewave.Lab.Sweeps;

namespace Pagewave.Lab.Papers;

/// <summary>
/// Angus's field test at his -75 dBm and 3 dB noise figure. He gives no powers or delay: these transmitters are equal, and
/// 25 µs apart, the spread that he would allow. Each trial draws their phases, as if the pager stood somewhere else.
/// </summary>
internal sealed class OffsetStudy() : Study("offset", "Angus's page reliability against the transmitters' frequency offset")
{
    private static readonly int[] OffsetsHz = [0, 1, 2, 4, 8, 16, 24, 32, 48, 64];

    public override void Run(StudyHost host)
    {
        foreach (var (step, hz) in OffsetsHz.Index())
        {
            var channel = host.Channel with { LevelDbm = -75, NoiseFigureDb = 3, Transmitters = [new(), new(0, 25e-6, hz)] };
            foreach (var (phase, name) in "ab".Index())
            {
                // A capcode's third and fourth bits choose its phase.
                var content = new RandomPages { Address = random => (16 * random.Next(400, 110_000)) + (4 * phase) };
                var test = new PageTest(Flex6400, [Classic, Matched, Soft]) { Pages = host.Scaled(1600), Content = content };
                var results = test.Measure(channel, host.Runner((2 * step) + phase, 2 * OffsetsHz.Length));
                foreach (var (receiver, result) in test.Receivers.Zip(results))
                {
                    var style = phase == 0 ? CurveStyle.LineAndMarks : CurveStyle.Dashed;
                    Draw($"{receiver.Name}, phase {name}", ColourOf(receiver), result.Success.At(hz, scale: 100), style);
                    host.Add([("offset_hz", hz), ("phase", $"{name}"), .. SweepRows.Of(result)]);
                }
            }
        }
    }

    public override Plot Plot() =>
        new("FLEX 6400 pages from two equal transmitters", SweepPlots.Axis(ChannelLimits.Offset), SweepPlots.SuccessAxis, Curves)
        {
            Subtitle = "25 µs apart, -75 dBm, 40 characters",
        };
}
