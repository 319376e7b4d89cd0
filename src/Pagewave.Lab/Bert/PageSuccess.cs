using MathNet.Numerics.Distributions;

namespace Pagewave.Lab.Bert;

/// <summary>The share of pages that get through at a bit error rate, if errors are independent (Hurlbut's appendix B).</summary>
internal static class PageSuccess
{
    /// <summary>His page: an address and one message codeword.</summary>
    public const int ShortestPageCodewords = 2;

    private const int CodewordBits = 32;
    private const int CorrectedBits = 2;

    public static double At(double bitErrorRate, int codewords = ShortestPageCodewords)
    {
        double codeword = 0;
        for (int errors = 0; errors <= CorrectedBits; errors++)
        {
            codeword += Binomial.PMF(bitErrorRate, CodewordBits, errors);
        }

        return Math.Pow(Math.Min(codeword, 1), codewords);
    }
}
