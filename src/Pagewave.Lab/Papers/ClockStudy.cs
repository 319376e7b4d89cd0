using Pagewave.Common.Plots;
using Pagewave.Lab.Channels;
using Pagewave.Lab.Sweeps;

namespace Pagewave.Lab.Papers;

/// <summary>McCulley's closing suggestion, with a perfect clock, a good one, and the worst that his crystal allows.</summary>
internal sealed class ClockStudy() : Study("clock", "McCulley's suggestion to freeze the clock within a frame")
{
    private static readonly int[] ErrorsPpm = [0, 20, 100];
    private static readonly int[] LevelsDb = [7, 8, 9, 10, 11, 12, 13, 14, 15];

    public override void Run(StudyHost host)
    {
        var test = new BerTest(Flex6400, [Classic, Frozen]) { Frames = host.Scaled(400) };
        foreach (var (colour, ppm) in ErrorsPpm.Index())
        {
            foreach (var (step, db) in LevelsDb.Index())
            {
                var runner = host.Runner((colour * LevelsDb.Length) + step, ErrorsPpm.Length * LevelsDb.Length);
                var results = test.Measure(host.Channel with { EbN0Db = db, ClockErrorPpm = ppm }, runner);
                var (running, frozen) = (results[0].Tally.Total, results[1].Tally.Total);
                Draw($"{ppm} ppm, corrected", colour, running.System.At(db));
                Draw($"{ppm} ppm, frozen", colour, frozen.System.At(db), CurveStyle.Dashed);
                host.Add([
                    ("clock_error_ppm", ppm),
                    ("ebn0_db", db),
                    ("corrected_raw_ber", running.Raw.Value),
                    ("frozen_raw_ber", frozen.Raw.Value),
                    ("corrected_ber_system", running.System.Value),
                    ("frozen_ber_system", frozen.System.Value),
                    ("frames", test.Frames),
                ]);
            }
        }
    }

    public override Plot Plot() =>
        new(
            "classic with its clock corrected or frozen within a frame",
            SweepPlots.Axis(ChannelLimits.EbN0),
            SweepPlots.ErrorAxis with
            {
                Title = "system error rate",
            },
            Curves
        );
}
