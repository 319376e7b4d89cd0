namespace Pagewave.Dsp;

/// <summary>
/// How an analogue Bessel low-pass answers a ramp. When the filter shapes the steps of an FSK signal's
/// frequency, this is what each step does to the phase, so a modulator can be exact at any sample rate.
/// </summary>
internal sealed class BesselRamp
{
    // Time is counted in group delays, in which the filter's polynomial has its textbook form.
    private const int StepsPerDelay = 1000;
    private const int SettlingDelays = 5;

    private readonly double[] _excess = new double[(StepsPerDelay * SettlingDelays) + 2];

    /// <param name="order">4 to 12.</param>
    /// <param name="cornerHz">Where the gain is 3 dB down.</param>
    public BesselRamp(int order, double cornerHz)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(order, 4);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(order, 12);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(cornerHz);
        double[] polynomial = new double[order + 1];
        polynomial[0] = 1;
        for (int k = 1; k <= order; k++)
        {
            polynomial[k] = polynomial[k - 1] * 2 * (order - k + 1) / (k * ((2.0 * order) - k + 1));
        }

        DelaySeconds = Corner(polynomial) / (Math.Tau * cornerHz);
        Integrate(polynomial);
    }

    public double DelaySeconds { get; }

    /// <summary>From this long after the ramp's start, the output is simply the ramp delayed.</summary>
    public double SettlingSeconds => SettlingDelays * DelaySeconds;

    /// <summary>The output, in seconds, at a time after the start of a ramp of slope 1.</summary>
    public double At(double seconds)
    {
        double position = Math.Min(seconds / DelaySeconds, SettlingDelays) * StepsPerDelay;
        int index = (int)position;
        return seconds <= 0 ? 0 : seconds + (DelaySeconds * double.Lerp(_excess[index], _excess[index + 1], position - index));
    }

    private static double Corner(double[] polynomial)
    {
        double low = 0,
            high = 10;
        for (int i = 0; i < 50; i++)
        {
            double middle = (low + high) / 2;
            var value = polynomial
                .Reverse()
                .Aggregate(System.Numerics.Complex.Zero, (sum, term) => (sum * new System.Numerics.Complex(0, middle)) + term);
            (low, high) = value.Magnitude < Math.Sqrt(2) ? (middle, high) : (low, middle);
        }

        return low;
    }

    /// <summary>Steps the filter's differential equation by Taylor series, and keeps output minus input.</summary>
    private void Integrate(double[] polynomial)
    {
        const int Terms = 6;
        const double Step = 1.0 / StepsPerDelay;
        int order = polynomial.Length - 1;

        // Output minus input settles at -1. Its distance from there obeys the equation with no input.
        double[] derivatives = new double[order + Terms];
        (derivatives[0], derivatives[1]) = (1, -1);
        for (int i = 0; i < _excess.Length; i++)
        {
            _excess[i] = derivatives[0] - 1;
            for (int n = order; n < derivatives.Length; n++)
            {
                derivatives[n] = 0;
                for (int k = 0; k < order; k++)
                {
                    derivatives[n] -= polynomial[k] * derivatives[n - order + k] / polynomial[order];
                }
            }

            for (int n = 0; n < order; n++)
            {
                double factor = 1;
                for (int term = 1; term <= Terms; term++)
                {
                    factor *= Step / term;
                    derivatives[n] += factor * derivatives[n + term];
                }
            }
        }
    }
}
