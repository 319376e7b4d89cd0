using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using Pagewave.Lab.Channels;
using Pagewave.Protocols.Air;
using Pagewave.Radio;
using Pagewave.Radio.Transmission;

namespace Pagewave.Tests.Lab;

/// <summary>Each effect against its theory, mostly on a bare carrier.</summary>
public sealed class ChannelTests
{
    private const double RateHz = 16_000;

    private static readonly PagingMode Flex6400 = PagingMode.Parse("flex6400");

    [Fact]
    public void NoiseIsWhiteGaussianAndAtItsEbN0()
    {
        var noise = Array.ConvertAll(Carrier(60, new RadioChannel { EbN0Db = 7 }), sample => sample - 1);
        double power = noise.Average(Power);
        Assert.Equal(1, power / (RateHz / 6400 / Math.Pow(10, 0.7)), 0.005);
        foreach (double times in new[] { 0.1, 1, 4, 8 })
        {
            double expected = noise.Length * Math.Exp(-times);
            Assert.Equal(expected, noise.Count(sample => Power(sample) > times * power), 4 * Math.Sqrt(expected));
        }

        // Lags of 8 and 1024 would show a fault in the generator's lanes or blocks.
        Assert.All([1, 2, 7, 8, 16, 1024], lag => Assert.InRange(Correlation(noise, lag).Magnitude, 0, 0.004));
        Assert.InRange(
            noise.Aggregate(Complex.Zero, (sum, sample) => sum + (sample * sample)).Magnitude / noise.Length,
            0,
            0.004
        );
    }

    [Fact]
    public void NoiseAtAnEbN0FollowsTheBitRate()
    {
        SymbolRun[] runs = [new(Flex6400, 1, 0, new sbyte[3]), new(PagingMode.Parse("flex1600"), 1, 0, new sbyte[3])];
        var noise = Samples(runs, new RadioChannel { EbN0Db = 0 });
        Assert.Equal(2.5, noise[..48_000].Average(Power), 0.05);
        Assert.Equal(10, noise[48_000..].Average(Power), 0.2);
    }

    [Fact]
    public void ALevelInDbmStandsAgainstThermalNoise()
    {
        // McCulley's AS4927 had 1.13e-17 mW/Hz, which is 4.5 dB over kT, and 13.8 dB at 1.73e-12 mW.
        var channel = new RadioChannel { LevelDbm = 10 * Math.Log10(1.73e-12), NoiseFigureDb = 4.5 };
        Assert.Equal(13.8, channel.EbN0DbAt(6400), 0.05);
        Assert.Equal(1, Carrier(10, channel).Average(sample => Power(sample - 1)) / (2.5 / Math.Pow(10, 1.38)), 0.02);
    }

    [Theory]
    [InlineData(null, 0.1)]
    [InlineData(null, 1)]
    [InlineData(6.0, 0.4)]
    [InlineData(6.0, 1)]
    public void FadingFollowsRiceInDepthAndInCrossingRate(double? riceDb, double level)
    {
        const double DopplerHz = 100;
        double k = riceDb is { } db ? Math.Pow(10, db / 10) : 0;
        double Shape(double r) =>
            r * Math.Exp(-k - ((k + 1) * r * r)) * SpecialFunctions.BesselI0(2 * r * Math.Sqrt(k * (k + 1)));

        var gain = Carrier(200, new RadioChannel { Fading = new Fading(DopplerHz, riceDb) });
        bool[] isBelow = Array.ConvertAll(gain, sample => sample.Magnitude < level);
        double below = isBelow.Count(yes => yes) / (double)gain.Length;
        double crossings = isBelow.Zip(isBelow.Skip(1)).Count(pair => pair is (false, true)) / 200.0;
        Assert.Equal(1, gain.Average(Power), 0.02);
        Assert.Equal(1, below / Integrate.OnClosedInterval(r => 2 * (k + 1) * Shape(r), 0, level), 0.06);
        Assert.Equal(1, crossings / (Math.Sqrt(Math.Tau * (k + 1)) * DopplerHz * Shape(level)), 0.06);
    }

    [Fact]
    public void FadingHasClarkesSpectrum()
    {
        var gain = Carrier(60, new RadioChannel { Fading = new Fading(40) });
        foreach (int lag in new[] { 50, 153, 244, 400, 800 })
        {
            Assert.InRange(
                (Correlation(gain, lag) - SpecialFunctions.BesselJ(0, Math.Tau * 40 * lag / RateHz)).Magnitude,
                0,
                0.04
            );
        }
    }

    [Fact]
    public void ShadowingIsLogNormalAndForgetsExponentially()
    {
        double[] db = Array.ConvertAll(Carrier(150, new RadioChannel { Shadowing = new Shadowing(8, 0.02) }), gain =>
            10 * Math.Log10(Power(gain))
        );
        Assert.Equal(0, db.Mean(), 0.4);
        Assert.Equal(8, db.StandardDeviation(), 0.25);

        // Angus: a margin of 1.5 sigma fails 6.7 % of the time.
        Assert.Equal(0.067, db.Count(level => level < -12) / (double)db.Length, 0.01);
        Assert.Equal(1 / Math.E, Correlation([.. db.Select(level => new Complex(level, 0))], 320).Real, 0.04);
    }

    [Fact]
    public void TwoTransmittersBeatAtTheirOffset()
    {
        double[] power = Array.ConvertAll(Carrier(2, new RadioChannel { Transmitters = [new(3, 0, -4), new(-3, 0, 12)] }), Power);
        int[] falls = [.. Enumerable.Range(1, power.Length - 1).Where(i => power[i - 1] >= 1 && power[i] < 1)];
        double ratio = Math.Pow(10, -6.0 / 20);
        Assert.Equal(32, falls.Length);
        Assert.All(falls.Zip(falls.Skip(1)), pair => Assert.InRange(pair.Second - pair.First, 999, 1001));
        Assert.Equal(1, power.Average(), 0.001);
        Assert.Equal(Math.Pow((1 - ratio) / (1 + ratio), 2), power.Min() / power.Max(), 0.001);
    }

    [Theory]
    [InlineData(2500, 0)]
    [InlineData(1250, 1)]
    [InlineData(5000, 2)]
    public void AnEchoMakesACombFilter(double toneHz, double expectedPower)
    {
        var channel = new RadioChannel { Echoes = [new(0, 200e-6, PhaseDegrees: 0)] };
        Assert.Equal(expectedPower, Samples([new(Flex6400, 1, toneHz, [3])], channel)[100..].Average(Power), 0.002);
    }

    [Fact]
    public void PathsFadeIndependently()
    {
        // In step, these two would cancel for good.
        var channel = new RadioChannel { Fading = new Fading(100), Echoes = [new(PhaseDegrees: 180)] };
        Assert.Equal(1, Carrier(30, channel).Average(Power), 0.1);
    }

    [Theory]
    [InlineData(16_000, 0, 0, 0, 1)]
    [InlineData(22_050, 137e-6, 900, -3000, 1)]
    [InlineData(25_600, -0.011, -2500, 250, -0.9)]
    [InlineData(1_000_000, 3e-6, 123_456, 0, 1)]
    public void DelayAndErrorsOfCarrierAndClockAreExact(
        double rateHz,
        double delay,
        double carrierHz,
        double ppm,
        double deviation
    )
    {
        sbyte[] levels = new Random(1).GetItems<sbyte>([-3, -1, 1, 3], 400);
        SymbolRun[] runs =
        [
            new(Flex6400, 3200, 4800, levels),
            new(Flex6400, 100, 0, [0]),
            new(Flex6400, 512, 4500, levels[..20]),
        ];
        var channel = new RadioChannel
        {
            Transmitters = [new(DelaySeconds: delay)],
            CarrierErrorHz = carrierHz,
            ClockErrorPpm = ppm,
            DeviationFactor = deviation,
        };
        var (samples, modulator) = (Samples(runs, channel, rateHz), new Modulator(runs));
        Assert.Equal(runs.Sum(run => run.Seconds) * rateHz / (1 + (ppm / 1e6)), samples.Length, 1.0);
        int wrong = samples
            .Index()
            .Count(sample =>
            {
                var (turns, isKeyed) = modulator.At(((sample.Index / rateHz) - delay) * (1 + (ppm / 1e6)));
                double radians = Math.Tau * ((turns * deviation) + (carrierHz * sample.Index / rateHz));
                return (sample.Item - Complex.FromPolarCoordinates(isKeyed ? 1 : 0, radians)).Magnitude > 0.005;
            });

        // A sample that falls on the very instant of keying may go either way.
        Assert.InRange(wrong, 0, 1);
    }

    [Fact]
    public void DropOutsComeOnTime()
    {
        var samples = Carrier(2, new RadioChannel { DropOuts = [new(0.06, 0.010, EverySeconds: 0.5), new(1.2, 0.2)] });
        var expected = Enumerable
            .Range(0, samples.Length)
            .Where(i => i % 8000 is >= 960 and < 1120 || i is >= 19_200 and < 22_400);
        Assert.Equal(expected, Enumerable.Range(0, samples.Length).Where(i => samples[i] == 0));
    }

    [Theory]
    [InlineData(SignalKind.Iq)]
    [InlineData(SignalKind.Audio)]
    public void TheSeedAloneFixesTheSignal(SignalKind kind)
    {
        float[] Read(int seed, int blockFloats)
        {
            var channel = new RadioChannel
            {
                EbN0Db = 9,
                Fading = new(20),
                Shadowing = new(3),
                Transmitters = [new(), new(-2)],
                Seed = seed,
            };
            var signal = new ChannelSignal([Pages.Tone("pocsag2400", 8)], new SignalFormat(kind, 22_050), channel);
            var (all, block) = (new List<float>(), new float[blockFloats]);
            while (signal.Read(block) is > 0 and var count)
            {
                all.AddRange(block.AsSpan(0, count));
            }

            Assert.Equal(signal.SampleCount * signal.Format.FloatsPerSample, all.Count);
            Assert.InRange(all.Max(Math.Abs), 0.1, 1);
            return [.. all];
        }

        Assert.Equal(Read(5, 100_000), Read(5, 3));
        Assert.NotEqual(Read(5, 100_000), Read(6, 100_000));
    }

    [Fact]
    public void ImpossibleChannelsAreRefused()
    {
        RadioChannel[] channels =
        [
            new() { EbN0Db = double.NaN },
            new() { EbN0Db = 5, LevelDbm = -100 },
            new() { Fading = new(-1) },
            new() { Transmitters = [new(DelaySeconds: 50)] },
            new() { DropOuts = [new(0, 1, EverySeconds: 0)] },
            new() { CarrierErrorHz = 9000 },
        ];
        Assert.All(channels, channel => Assert.Throws<ArgumentException>(() => Carrier(1, channel)));
    }

    private static double Power(Complex sample) => (sample.Real * sample.Real) + (sample.Imaginary * sample.Imaginary);

    private static Complex Correlation(Complex[] samples, int lag) =>
        samples.Zip(samples.Skip(lag)).Aggregate(Complex.Zero, (sum, pair) => sum + (pair.Second * Complex.Conjugate(pair.First)))
        / samples.Sum(Power);

    private static Complex[] Carrier(int seconds, RadioChannel channel) =>
        Samples([new(Flex6400, 1, 0, [.. Enumerable.Repeat<sbyte>(3, seconds)])], channel);

    private static Complex[] Samples(SymbolRun[] runs, RadioChannel channel, double rateHz = RateHz)
    {
        var signal = new ChannelSignal(runs, new SignalFormat(SignalKind.Iq, rateHz), channel);
        float[] floats = new float[2 * signal.SampleCount];
        signal.Read(floats);
        return
        [
            .. Enumerable.Range(0, floats.Length / 2).Select(i => new Complex(floats[2 * i], floats[(2 * i) + 1]) / signal.Gain),
        ];
    }
}
