using System.Numerics;
using Pagewave.Dsp;

namespace Pagewave.Tests.Dsp;

public sealed class FourierTests
{
    public static MatrixTheoryData<int, int> Cases => new([128, 256, 512], [256, 512, 768, 2304, 24_576]);

    [Theory]
    [MemberData(nameof(Cases))]
    public void TheTransformFollowsItsDefinition(int width, int length)
    {
        var random = new Random(length);
        Complex[] input = [.. Enumerable.Range(0, length).Select(_ => new Complex(random.NextSingle(), -random.NextSingle()))];
        var (samples, spectrum) = (SplitComplex.Allocate(length), SplitComplex.Allocate(length));
        input.Select(value => (float)value.Real).ToArray().CopyTo(samples.Real.AsSpan());
        input.Select(value => (float)value.Imaginary).ToArray().CopyTo(samples.Imaginary.AsSpan());
        new Fft(length, KernelTests.Of(width)).Forward(samples, spectrum);
        foreach (int k in Enumerable.Range(0, 20).Select(_ => random.Next(1, length)))
        {
            var expected = input.Select((value, n) => value * Turn(-(double)k * n / length)).Aggregate(Complex.Add);
            Assert.Equal(
                0,
                (expected - new Complex(spectrum.Real[k], spectrum.Imaginary[k])).Magnitude,
                1e-5 * Math.Sqrt(length)
            );
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(128)]
    [InlineData(1280)]
    public void OtherLengthsAreRefused(int length) => Assert.Throws<ArgumentOutOfRangeException>(() => new Fft(length));

    [Theory]
    [InlineData(true, 64, 192, -6.02)]
    [InlineData(true, -64, 64, -6.02)]
    [InlineData(false, 64, 64, -12.04)]
    public void ATonesLevelStandsInItsBin(bool isIq, int cyclesPerWindow, int bin, double levelDb)
    {
        var spectrum = new PowerSpectrum(256, isIq, spacing: 300);
        var tone = Enumerable.Range(0, 1000).Select(n => 0.5 * Turn(cyclesPerWindow * n / 256.0));
        foreach (float[] block in Floats(tone).Where((_, i) => isIq || i % 2 == 0).Chunk(70))
        {
            spectrum.Add(block);
        }

        Assert.Equal(3, spectrum.Windows);
        float[] levels = new float[spectrum.Bins];
        spectrum.Take(levels);
        Assert.Equal(levelDb, levels[bin], tolerance: 0.01);
        Assert.InRange(levels[bin + 5], -200, -100);
    }

    /// <summary>A tone comes out as the same tone less the tuning, with no delay and no step between blocks.</summary>
    [Theory]
    [InlineData(600_000, 100_000, 8000)]
    [InlineData(600_000, -295_000, -3000)]
    [InlineData(250_000, -20_000, 4800)]
    public void ATapShiftsAndDecimatesATone(double rateHz, double tunedHz, double offsetHz)
    {
        var (output, channelRateHz, exactHz) = Cut(rateHz, tunedHz, offsetHz);
        var phase = output[300] / Turn(exactHz * 300 / channelRateHz);
        Assert.Equal(1, phase.Magnitude, tolerance: 0.002);
        Assert.All(output.Index().Skip(Channelizer.EdgeSamples), sample =>
            Assert.InRange((sample.Item - (phase * Turn(exactHz * sample.Index / channelRateHz))).Magnitude, 0, 0.002)
        );
    }

    [Theory]
    [InlineData(12_777)]
    [InlineData(-20_222)]
    [InlineData(55_555)]
    public void ATapRejectsWhatLiesBeyondItsChannel(double offsetHz) =>
        Assert.InRange(
            10 * Math.Log10(Cut(600_000, 100_000, offsetHz).Output.Skip(100).Average(value => value.Magnitude * value.Magnitude)),
            -200,
            -70
        );

    private static (Complex[] Output, double RateHz, double OffsetHz) Cut(double rateHz, double tunedHz, double offsetHz)
    {
        const int Blocks = 8;
        var channelizer = new Channelizer(rateHz, 24_000, Blocks);
        var tap = new ChannelTap(channelizer, Blocks) { TunedHz = tunedHz };
        var tone = Enumerable.Range(0, Blocks * channelizer.Bins).Select(n => Turn((tunedHz + offsetHz) * n / rateHz));
        for (var input = Floats(tone).ToArray().AsSpan(); channelizer.Blocks < Blocks;)
        {
            input = input[channelizer.Take(input[..202])..];
        }

        float[] real = new float[Blocks * Channelizer.BlockSamples],
            imaginary = new float[real.Length];
        tap.Cut(0, real, imaginary);
        return (
            [.. real.Zip(imaginary, (x, y) => new Complex(x, y))],
            channelizer.ChannelRateHz,
            tunedHz + offsetHz - tap.TunedHz
        );
    }

    private static Complex Turn(double turns) => Complex.FromPolarCoordinates(1, Math.Tau * turns);

    private static IEnumerable<float> Floats(IEnumerable<Complex> values) =>
        values.SelectMany(value => new[] { (float)value.Real, (float)value.Imaginary });
}
