using MathNet.Numerics.Distributions;
using Pagewave.Lab.Channels;
using Pagewave.Lab.Scoring;
using Pagewave.Lab.Sweeps;
using Pagewave.Protocols.Coding;

namespace Pagewave.Tests.Lab;

public sealed class ScoringTests
{
    private static readonly CodewordFrame Sent = CodewordFrame.Random(PagingMode.Parse("flex6400"), 200, new Random(1));

    [Fact]
    public void WordsAndFramesAreScoredAsMcCulleyDefines()
    {
        var words = Array.ConvertAll(Sent.Codewords, word => (HeardWord?)HeardWord.Corrected(word));
        words[0] = HeardWord.Corrected(Sent.Codewords[0] ^ 0x8000_0001);
        words[1] = HeardWord.Corrected(Sent.Codewords[1] ^ 0x8001_0001);
        words[88] = HeardWord.Corrected(Sent.Codewords[88] ^ 0x7000_0000);
        words[351] = null;
        var heard = new HeardFrame(Sent.Mode, 0, 200, words);
        var tally = new ErrorTally(Sent.Mode);
        tally.Add(Sent, heard);
        tally.Add(Sent, heard with { LostSync2 = true });
        tally.Add(Sent, heard with { Number = 201 });
        tally.Add(Sent, null);

        // Two words with two and three errors are usable, and two are erased.
        Assert.Equal((2, 1), (tally.Total.Counts.Sync1Erasures, tally.Total.Counts.Sync2Erasures));
        Assert.Equal(8.0 / (351 * 32), tally.Total.Raw.Value, 1e-12);
        Assert.Equal(5.0 / (350 * 32), tally.Total.Bits.Value);
        Assert.Equal(2.0 / 352, tally.Total.Codewords.Value);
        Assert.Equal(0.75, tally.Total.Frame.Value);
        Assert.Equal((5.0 + 64) / 11_264, tally.Total.Block.Value);
        Assert.Equal((5.0 + 64 + (3 * 11_264)) / (4 * 11_264), tally.Total.System.Value);
        Assert.Equal(
            [(5, 0), (0, 1), (0, 0), (0, 1)],
            tally.Phases.Select(phase => (phase.Rates.Counts.BitErrors, phase.Rates.Counts.CodewordErasures))
        );
    }

    [Fact]
    public void HardDecodingCorrectsTwoErrorsAndNoticesThree()
    {
        var random = new Random(2);
        foreach (uint word in Sent.Codewords)
        {
            int[] places = [.. Enumerable.Range(0, Bch.WordBits)];
            random.Shuffle(places);
            for (int errors = 0; errors <= 3; errors++)
            {
                var heard = HeardWord.Corrected(places[..errors].Aggregate(word, (bits, place) => bits ^ (1u << place)));
                Assert.Equal(errors, heard.Errors);
                Assert.True(errors == 3 || heard.Decoded == word);
            }
        }
    }

    [Fact]
    public void TheoryMatchesTheTextbooks()
    {
        Assert.Equal(0.5 * Math.Exp(-5), Theory.BitErrorRate(2, 10), 1e-12);
        Assert.Equal(1.0 / 102, Theory.BitErrorRate(2, 20, new Fading(5)), 1e-12);
        Assert.Equal(5.0 / 110 * Math.Exp(-400.0 / 110), Theory.BitErrorRate(2, 20, new Fading(5, 10 * Math.Log10(4))), 1e-12);

        // Four tones: the chance that no empty filter passes the signal's, by integration over Rice's law.
        const double Snr = 2 * 4.0;
        double right = MathNet.Numerics.Integrate.OnClosedInterval(
            r =>
                2
                * r
                * Math.Exp(-(r * r) - Snr)
                * MathNet.Numerics.SpecialFunctions.BesselI0(2 * r * Math.Sqrt(Snr))
                * Math.Pow(1 - Math.Exp(-r * r), 3),
            0,
            12
        );
        Assert.Equal((1 - right) * 2 / 3, Theory.BitErrorRate(4, 10 * Math.Log10(4)), 1e-6);
    }

    [Fact]
    public void IndependentErrorsGetWilsonsInterval()
    {
        // Newcombe's worked example (1998).
        var proportion = new Proportion();
        proportion.Add(new Share(81, 263));
        Assert.Equal(0.2553, proportion.Estimate.Low, 1e-4);
        Assert.Equal(0.3662, proportion.Estimate.High, 1e-4);
    }

    [Fact]
    public void IntervalsHoldTheTruthWhenErrorsComeInBursts()
    {
        var random = new Random(3);
        int held = Enumerable
            .Range(0, 1000)
            .Count(_ =>
            {
                var proportion = new Proportion();
                for (int group = 0; group < 40; group++)
                {
                    proportion.Add(new Share(50 * Poisson.Sample(random, 0.8), 4000));
                }

                return proportion.Estimate is { Low: < 0.01, High: > 0.01 };
            });
        Assert.InRange(held, 930, 975);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void TheLevelForAShareLiesOnTheCurveWhicheverWayItRuns(int direction)
    {
        (double, PageResult) Point(int x)
        {
            double success = 1 / (1 + Math.Exp(-direction * x));
            return (
                x,
                new PageResult("", 100_000, 0, 0, new Estimate(success, success * 0.999, success + ((1 - success) * 0.1)))
            );
        }

        var curve = new SuccessCurve(Enumerable.Range(-2, 5).Select(step => Point(2 * step)));
        var crossing = curve.At(0.9);
        Assert.Equal(direction * Math.Log(9), crossing.Value ?? 0, 1e-9);
        Assert.True(crossing.Low < crossing.Value && crossing.Value < crossing.High);
        Assert.Null(curve.At(0.99).Value);
    }
}
