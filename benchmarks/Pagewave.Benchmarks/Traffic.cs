using Pagewave.Lab.Channels;
using Pagewave.Lab.Scoring;
using Pagewave.Protocols;
using Pagewave.Radio;

namespace Pagewave.Benchmarks;

internal static class Traffic
{
    /// <summary>Sixteen 40-character pages in each FLEX and POCSAG mode. Far below 0 dB it is simply noise.</summary>
    public static float[] InEveryMode(SignalFormat format, double ebN0Db)
    {
        var random = new Random(1);
        var pages = PagingMode.All.Where(CodewordFrame.Supports).SelectMany(mode => In(mode, random, count: 16));
        var signal = new ChannelSignal(pages, format, new RadioChannel { EbN0Db = ebN0Db });
        float[] samples = new float[signal.SampleCount * format.FloatsPerSample];
        signal.Read(samples);
        return samples;
    }

    public static IEnumerable<Page> In(PagingMode mode, Random random, int count) =>
        Enumerable
            .Range(0, count)
            .Select(_ => new Page
            {
                Mode = mode,
                Address = random.Next(5000, 1_900_000),
                Text = random.GetString("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789", 40),
            });

    public static int CountPages(SignalFormat format, float[] samples)
    {
        int pages = 0;
        var receiver = new Receiver(format, _ => pages++);
        receiver.Process(samples);
        receiver.Finish();
        return pages;
    }
}
