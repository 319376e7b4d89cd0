using System.Globalization;
using Pagewave.Lab.Papers;
using Pagewave.Lab.Scoring;

namespace Pagewave.Tests.Lab;

/// <summary>McCulley's published rates, worked out again from his own counts.</summary>
public sealed class McCulleyTableTests
{
    // Tables 5-4 and 5-5: dBm, usable bits, errored bits, codeword erasures, An and comma erasures, then the codeword, frame
    // and block rates. At -112 dBm table 5-4 misprints the usable bits as 1.74e8; its other columns give 1.54e8.
    private const string As4927 = """
        -100 1.74e8 0 0 0 0 0 0 0
        -101 1.74e8 1 0 0 0 0 0 5.73e-9
        -102 1.74e8 1 0 0 0 0 0 5.73e-9
        -103 1.74e8 6.00e0 0 0 0 0 0 3.44e-8
        -104 1.74e8 4.00e0 0 0 0 0 0 2.29e-8
        -105 1.74e8 1.00e1 0 0 0 0 0 5.73e-8
        -106 1.74e8 6.90e1 0 0 0 0 0 3.96e-7
        -107 1.74e8 4.66e2 4.53e2 0 0 8.31e-5 0 8.58e-5
        -108 1.74e8 3.15e3 2.20e3 0 0 4.04e-4 0 4.22e-4
        -109 1.74e8 2.06e4 1.08e4 0 0 1.98e-3 0 2.09e-3
        -110 1.73e8 1.03e5 4.06e4 0 0 7.46e-3 0 8.05e-3
        -111 1.69e8 3.85e5 1.63e5 1 4 2.98e-2 3.23e-4 3.21e-2
        -112 1.54e8 1.04e6 6.22e5 2 24 1.14e-1 1.68e-3 1.20e-1
        -113 1.12e8 1.64e6 1.88e6 11 190 3.50e-1 1.30e-2 3.59e-1
        -114 4.71e7 1.12e6 3.59e6 188 915 7.09e-1 7.12e-2 7.16e-1
        -115 1.00e7 3.32e5 3.91e6 425 3074 9.26e-1 2.26e-1 9.28e-1
        -116 1.72e6 7.53e4 2.94e6 776 6221 9.82e-1 4.52e-1 9.83e-1
        -117 1.64e5 9.32e3 1.72e6 809 9792 9.97e-1 6.84e-1 9.97e-1
        -118 8.45e3 5.76e2 7.05e5 1857 11627 1 8.71e-1 1
        -119 1.92e2 1.60e1 1.78e5 6385 8598 1 9.67e-1 1
        -120 0 0 1.97e4 12368 3064 1 9.96e-1 1
        """;

    private const string As4928 = """
        -100 1.74e8 2.50e1 0 0 0 0 0 1.43e-7
        -101 1.74e8 2.50e1 0 0 0 0 0 1.43e-7
        -102 1.74e8 3.40e1 0 0 0 0 0 1.95e-7
        -103 1.74e8 3.90e1 0 0 0 0 0 2.24e-7
        -104 1.74e8 4.20e1 0 0 0 0 0 2.41e-7
        -105 1.74e8 8.40e1 0 0 0 0 0 4.81e-7
        -106 1.74e8 1.07e2 0 0 0 0 0 6.13e-7
        -107 1.74e8 3.41e2 0 0 0 0 0 1.95e-6
        -108 1.74e8 2.29e3 0 0 0 0 0 1.31e-5
        -109 1.74e8 1.62e4 2.29e2 0 0 4.20e-5 0 1.35e-4
        -110 1.74e8 8.63e4 1.45e3 0 0 2.67e-4 0 7.62e-4
        -111 1.74e8 3.41e5 9.47e3 0 2 1.74e-3 1.29e-4 3.69e-3
        -112 1.71e8 9.92e5 9.22e4 1 9 1.69e-2 6.46e-4 2.26e-2
        -113 1.56e8 1.93e6 5.51e5 6 96 1.02e-1 6.59e-3 1.13e-1
        -114 1.02e8 1.99e6 2.01e6 134 573 3.86e-1 4.56e-2 3.98e-1
        -115 3.15e7 8.29e5 3.62e6 196 2199 7.86e-1 1.55e-1 7.92e-1
        -116 5.26e6 1.91e5 3.31e6 585 5033 9.53e-1 3.63e-1 9.54e-1
        -117 6.24e5 3.09e4 2.06e6 1340 8233 9.91e-1 6.18e-1 9.91e-1
        -118 3.84e4 2.29e3 8.97e5 3330 9605 9.99e-1 8.35e-1 9.99e-1
        -119 1.28e3 9.70e1 2.16e5 8731 6143 1 9.60e-1 1
        -120 0 0 1.72e4 13979 1460 1 9.97e-1 1
        """;

    [Theory]
    [InlineData("AS4927")]
    [InlineData("AS4928")]
    public void HisCountsGiveHisTables(string receiver)
    {
        string[] rows = (receiver == "AS4927" ? As4927 : As4928).Split('\n');
        Assert.Equal(McCulleyTables.Levels.Count, rows.Length);
        foreach (var (row, level) in rows.Zip(McCulleyTables.Levels))
        {
            double[] cells = Array.ConvertAll(row.Split(' '), cell => double.Parse(cell, CultureInfo.InvariantCulture));
            var published = receiver == "AS4927" ? level.As4927 : level.As4928;
            var rates = new ErrorRates();
            rates.Add(Counts(usableBits: cells[1], bitErrors: cells[2], wordErasures: cells[3], cells[4], cells[5]));
            Assert.Equal(level.GeneratorDbm, cells[0]);
            AssertThreeFigures(published.BerBits, rates.Bits);
            AssertThreeFigures(cells[6], rates.Codewords);
            AssertThreeFigures(cells[7], rates.Frame);
            AssertThreeFigures(cells[8], rates.Block);
            AssertThreeFigures(published.BerSystem, rates.System);
        }
    }

    /// <summary>His counts have three figures, so the smaller of the usable and the erased words is the surer.</summary>
    private static ErrorCounts Counts(double usableBits, double bitErrors, double wordErasures, double an, double comma)
    {
        long words = (long)(McCulleyTables.FramesPerLevel - an - comma) * 352;
        return new ErrorCounts
        {
            Frames = McCulleyTables.FramesPerLevel,
            Sync1Erasures = (long)an,
            Sync2Erasures = (long)comma,
            SentBits = McCulleyTables.FramesPerLevel * 11_264L,
            Codewords = words,
            CodewordErasures = (long)(wordErasures < words / 2 ? wordErasures : words - (usableBits / 32)),
            BitErrors = (long)bitErrors,
        };
    }

    private static void AssertThreeFigures(double published, Estimate rate) =>
        Assert.Equal(published, rate.Value, published * 0.01);
}
