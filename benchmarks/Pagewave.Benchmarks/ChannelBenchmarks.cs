using BenchmarkDotNet.Attributes;
using Pagewave.Lab.Channels;
using Pagewave.Lab.Receivers;
using Pagewave.Lab.Sweeps;
using Pagewave.Protocols;
using Pagewave.Radio;

namespace Pagewave.Benchmarks;

/// <summary>The test bench on eight frames of FLEX 6400, beside the plain transmitter's making them clean.</summary>
[MemoryDiagnoser]
public class ChannelBenchmarks
{
    private static readonly PagingMode Mode = PagingMode.Parse("flex6400");
    private static readonly RadioChannel Noise = new() { EbN0Db = 10 };

    // Each page fills one phase of a frame.
    private readonly Page[] _pages =
    [
        .. Enumerable
            .Range(1, 32)
            .Select(i => new Page
            {
                Mode = Mode,
                Address = 4 * i,
                Text = new Random(i).GetHexString(230),
            }),
    ];

    private readonly float[] _block = new float[8192];
    private readonly TrialRunner _oneThread = new() { Threads = 1 };

    [Benchmark(Baseline = true)]
    public int CleanTransmitter() => Drain(new Transmitter(_pages, BenchTest.UsualFormat).Read);

    [Benchmark]
    public int NoisyChannel() => Drain(new ChannelSignal(_pages, BenchTest.UsualFormat, Noise).Read);

    [Benchmark]
    public int FadingSimulcastChannel()
    {
        var channel = Noise with { Fading = new Fading(6.85), Transmitters = [new(), new(-1, 50e-6, 16)] };
        return Drain(new ChannelSignal(_pages, BenchTest.UsualFormat, channel).Read);
    }

    [Benchmark]
    [Arguments("classic")]
    [Arguments("pll")]
    [Arguments("matched")]
    [Arguments("soft")]
    public long WholeTrial(string receiver)
    {
        var test = new BerTest(Mode, [new BenchReceiver(Enum.Parse<ReceiverKind>(receiver, ignoreCase: true))]) { Frames = 8 };
        return test.Measure(Noise, _oneThread)[0].Tally.Total.Counts.RawErrors;
    }

    private int Drain(Func<Span<float>, int> read)
    {
        int floats = 0;
        while (read(_block) is > 0 and var count)
        {
            floats += count;
        }

        return floats;
    }
}
