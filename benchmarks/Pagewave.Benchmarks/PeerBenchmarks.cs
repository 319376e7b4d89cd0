using System.Diagnostics;
using System.Runtime.InteropServices;
using BenchmarkDotNet.Attributes;
using Pagewave.Radio;

namespace Pagewave.Benchmarks;

/// <summary>
/// The warm receiver beside multimon-ng, which must be on the PATH, on the same audio: half strong traffic, half
/// noise.
/// </summary>
public class PeerBenchmarks
{
    private static readonly SignalFormat Format = new(SignalKind.Audio, 22_050);

    private float[] _samples = [];
    private string _path = "";

    [GlobalSetup]
    public void Setup()
    {
        _samples = [.. Traffic.InEveryMode(Format, 25), .. Traffic.InEveryMode(Format, -30)];
        _path = Path.GetTempFileName();
        File.WriteAllBytes(
            _path,
            MemoryMarshal.AsBytes(_samples.Select(sample => short.CreateSaturating(sample * 16384)).ToArray().AsSpan())
        );
    }

    [GlobalCleanup]
    public void Cleanup() => File.Delete(_path);

    [Benchmark(Baseline = true)]
    public int Pagewave() => Traffic.CountPages(Format, _samples);

    [Benchmark]
    public int MultimonNg()
    {
        var start = new ProcessStartInfo(
            "multimon-ng",
            [.. "-q -c -a FLEX -a POCSAG512 -a POCSAG1200 -a POCSAG2400 -t raw".Split(' '), _path]
        )
        {
            RedirectStandardOutput = true,
        };
        using var process = Process.Start(start) ?? throw new InvalidOperationException("multimon-ng did not start");
        return process.StandardOutput.ReadToEnd().AsSpan().Count('\n');
    }
}
