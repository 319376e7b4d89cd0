using MathNet.Numerics;
using Pagewave.Lab.Channels;

namespace Pagewave.Lab.Scoring;

internal static class Theory
{
    /// <summary>
    /// The bit error rate of orthogonal FSK under ideal non-coherent detection, in white noise and, if given, in fading
    /// that is flat and slow beside a symbol.
    /// </summary>
    public static double BitErrorRate(int levels, double ebN0Db, Fading? fading = null)
    {
        if (double.IsPositiveInfinity(ebN0Db))
        {
            return 0;
        }

        double symbolSnr = Math.Log2(levels) * Math.Pow(10, ebN0Db / 10);
        double rice = fading?.RiceFactorDb is { } db ? Math.Pow(10, db / 10) : 0;
        double scatteredShare = fading is null ? 0 : 1 / (rice + 1);
        double symbolErrors = 0;
        for (int k = 1; k < levels; k++)
        {
            // The mean of exp(-exponent * gain²) over the Rician law, of which no fading and Rayleigh's are the two ends.
            double exponent = symbolSnr * k / (k + 1);
            double spread = 1 + (exponent * scatteredShare);
            double mean = Math.Exp(-exponent * (1 - scatteredShare) / spread) / spread;
            symbolErrors += (k % 2 == 1 ? 1 : -1) * SpecialFunctions.Binomial(levels - 1, k) * mean / (k + 1);
        }

        return symbolErrors * levels / (2 * (levels - 1));
    }
}
