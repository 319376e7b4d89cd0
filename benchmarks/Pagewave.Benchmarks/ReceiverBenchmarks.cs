using BenchmarkDotNet.Attributes;
using Pagewave.Radio;

namespace Pagewave.Benchmarks;

/// <summary>
/// The whole receiver on about a minute of signal: noise, weak traffic that needs every detector, and strong traffic.
/// </summary>
[MemoryDiagnoser]
public class ReceiverBenchmarks
{
    private float[] _samples = [];

    [Params(SignalKind.Audio, SignalKind.Iq)]
    public SignalKind Kind { get; set; }

    [Params(-30, 8, 25)]
    public int EbN0Db { get; set; }

    private SignalFormat Format => new(Kind, Kind == SignalKind.Iq ? 48_000 : 22_050);

    [GlobalSetup]
    public void Setup() => _samples = Traffic.InEveryMode(Format, EbN0Db);

    [Benchmark]
    public int Decode() => Traffic.CountPages(Format, _samples);
}
