using System.Numerics;

namespace Pagewave.Radio.Transmission;

/// <summary>Seeded complex Gaussian noise, at a stated Eb/N0 against a carrier of power 1. Check bits count as bits.</summary>
internal sealed class WhiteNoise(double ebN0Db, int seed)
{
    private readonly Random _random = new(seed);
    private readonly double _ebN0 = Math.Pow(10, ebN0Db / 10);

    public double Power(double sampleRateHz, int bitsPerSecond) => sampleRateHz / bitsPerSecond / _ebN0;

    public Complex Next(double sampleRateHz, int bitsPerSecond) =>
        Complex.FromPolarCoordinates(
            Math.Sqrt(-Power(sampleRateHz, bitsPerSecond) * Math.Log(1 - _random.NextDouble())),
            Math.Tau * _random.NextDouble()
        );
}
