using BenchmarkDotNet.Attributes;
using Pagewave.Lab.Channels;
using Pagewave.Protocols;
using Pagewave.Radio;

namespace Pagewave.Benchmarks;

/// <summary>Four seconds of a 2.4 MS/s band, empty or with FLEX on many channels. The empty band is the baseline cost.</summary>
[MemoryDiagnoser]
public class BandBenchmarks
{
    private const int SpacingHz = 50_000;
    private const int Seconds = 4;
    private const double EbN0Db = 14;

    private static readonly SignalFormat Format = new(SignalKind.Iq, 2.4e6);

    private float[] _samples = [];

    [Params(0, 8, 40)]
    public int BusyChannels { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        var random = new Random(1);
        var mode = PagingMode.Parse("flex6400");
        _samples = [.. new float[2 * Seconds * (int)Format.SampleRateHz].Select(_ => random.NextSingle() - 0.5f)];
        const double NoisePower = 1.0 / 6;
        double amplitude = Math.Sqrt(NoisePower * Math.Pow(10, EbN0Db / 10) * mode.BitsPerSecond / Format.SampleRateHz);
        float[] one = new float[_samples.Length];
        for (int i = 0; i < BusyChannels; i++)
        {
            var channel = new RadioChannel { CarrierErrorHz = (i - (BusyChannels / 2)) * SpacingHz };
            var signal = new ChannelSignal(Traffic.In(mode, random, count: 36), Format, channel);
            for (int n = signal.Read(one) - 1; n >= 0; n--)
            {
                _samples[n] += (float)(amplitude / signal.Gain * one[n]);
            }
        }
    }

    [Benchmark]
    public int Decode()
    {
        int pages = 0;
        var receiver = new BandReceiver(Format, _ => pages++);
        receiver.Process(_samples);
        receiver.Finish();
        return pages;
    }
}
