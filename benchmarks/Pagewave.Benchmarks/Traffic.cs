using Pagewave.Protocols;
using Pagewave.Radio;
using Pagewave.Radio.Transmission;

namespace Pagewave.Benchmarks;

internal static class Traffic
{
    /// <summary>Sixteen 40-character pages in each mode. Far below 0 dB it is simply noise.</summary>
    public static float[] InEveryMode(SignalFormat format, double ebN0Db)
    {
        var random = new Random(1);
        var pages = PagingMode.All.SelectMany(mode =>
            Enumerable
                .Range(0, 16)
                .Select(_ => new Page
                {
                    Mode = mode,
                    Address = random.Next(5000, 1_900_000),
                    Text = random.GetString("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789", 40),
                })
        );
        var transmitter = new Transmitter(
            Transmitter.Layout(pages, new EncodeOptions()),
            format,
            new WhiteNoise(ebN0Db, seed: 1)
        );
        float[] samples = new float[transmitter.SampleCount * format.FloatsPerSample];
        transmitter.Read(samples);
        return samples;
    }

    public static int CountPages(SignalFormat format, float[] samples)
    {
        int pages = 0;
        var receiver = new Receiver(format, _ => pages++);
        receiver.Process(samples);
        receiver.Finish();
        return pages;
    }
}
