using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;
using Pagewave.Dsp;

namespace Pagewave.Lab.Channels;

/// <summary>A complex gain that changes slowly: it is worked out at knots, and runs straight between them.</summary>
internal sealed class SlowGain
{
    /// <summary>With this many rays, deep fades are as likely as Rayleigh's law says to within 1 %.</summary>
    private const int Rays = 64;

    /// <summary>Knots in a Doppler period or a correlation time. The straight pieces lose under 0.5 % of the variance.</summary>
    private const int KnotsPerPeriod = 80;

    private const int LongestStep = 1 << 20;

    private readonly Func<Complex> _nextKnot;
    private readonly int _stepSamples;
    private Complex _end;
    private ComplexF _start;
    private ComplexF _slope;
    private int _position;

    private SlowGain(int stepSamples, Func<Complex> nextKnot) =>
        (_stepSamples, _position, _nextKnot, _end) = (stepSamples, stepSamples, nextKnot, nextKnot());

    /// <summary>Clarke's model: equal rays of random phase, from directions spread around a moving receiver.</summary>
    public static SlowGain Of(Fading fading, double sampleRateHz, Random random)
    {
        int step = StepFor(sampleRateHz / fading.DopplerHz);
        double rice = fading.RiceFactorDb is { } db ? Math.Pow(10, db / 10) : 0;
        var (rays, turns) = (new Complex[Rays], new Complex[Rays]);
        for (int k = 0; k < Rays; k++)
        {
            // Half a circle gives every Doppler shift once, so no two rays stay in step.
            double shiftHz = fading.DopplerHz * Math.Cos(Math.PI * (k + random.NextDouble()) / Rays);
            turns[k] = Complex.FromPolarCoordinates(1, Math.Tau * shiftHz * step / sampleRateHz);
            rays[k] = Complex.FromPolarCoordinates(Math.Sqrt(1 / (Rays * (rice + 1))), Math.Tau * random.NextDouble());
        }

        return new SlowGain(step, () =>
        {
            Complex sum = Math.Sqrt(rice / (rice + 1));
            for (int k = 0; k < Rays; k++)
            {
                sum += rays[k] *= turns[k];
            }

            return sum;
        });
    }

    /// <summary>Gudmundson's model: a Gaussian level in decibels, whose correlation dies away exponentially.</summary>
    public static SlowGain Of(Shadowing shadowing, double sampleRateHz, Random random)
    {
        int step = StepFor(sampleRateHz * shadowing.CorrelationSeconds);
        double kept = Math.Exp(-step / (sampleRateHz * shadowing.CorrelationSeconds));
        double level = Normal.Sample(random, 0, 1);
        return new SlowGain(step, () =>
        {
            level = (kept * level) + Normal.Sample(random, 0, Math.Sqrt(1 - (kept * kept)));
            return Math.Pow(10, level * shadowing.SigmaDb / 20);
        });
    }

    /// <summary>Multiplies the next samples by the gain.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(Span<float> real, Span<float> imaginary)
    {
        for (int i = 0; i < real.Length; i++)
        {
            if (_position == _stepSamples)
            {
                NextPiece();
            }

            (real[i], imaginary[i]) = new ComplexF(real[i], imaginary[i]) * (_start + (_slope * _position++));
        }
    }

    private static int StepFor(double periodSamples) => (int)Math.Clamp(periodSamples / KnotsPerPeriod, 1, LongestStep);

    private void NextPiece()
    {
        var start = _end;
        _end = _nextKnot();
        var slope = (_end - start) / _stepSamples;
        _start = new ComplexF((float)start.Real, (float)start.Imaginary);
        _slope = new ComplexF((float)slope.Real, (float)slope.Imaginary);
        _position = 0;
    }
}
