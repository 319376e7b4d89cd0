using System.Numerics;
using System.Text;
using Pagewave.Radio;

namespace Pagewave.Tests.Radio;

public sealed class TransmitterTests
{
    [Theory]
    [MemberData(nameof(Pages.FlexAndPocsagModes), MemberType = typeof(Pages))]
    public void MultimonReadsEveryMode(string mode)
    {
        bool flex = mode.StartsWith("flex", StringComparison.Ordinal);

        // The addresses fall in all four FLEX phases.
        var lines = Enumerable.Range(0, 4).Select(i => $$"""{"address":{{1234560 + (4 * i)}},"text":"Page {{i}} of four"}""");
        string heard = Multimon(
            flex ? "FLEX" : mode,
            mode,
            [.. lines, """{"address":800,"type":"numeric","text":"555-0100"}""", """{"address":900}"""]
        );
        Assert.All(Enumerable.Range(0, 4), i =>
            Assert.Matches($@"{1234560 + (4 * i)}(\|ALN\||  Function: 3  Alpha:   )Page {i} of four", heard)
        );
        Assert.Matches(@"800(\] NUM |  Function: 0  Numeric: )555-0100", heard);
        Assert.Matches(@"900(\] TON|  Function: 1)", heard);
    }

    [Theory]
    [InlineData("flex1600")]
    [InlineData("flex3200-2")]
    [InlineData("flex3200-4")]
    [InlineData("flex6400")]
    public void MultimonReadsLongAddresses(string mode) =>
        Assert.Matches(
            @"\|0123456789\|LS\|5\|ALN\|3\.0\.K\|Long address",
            Multimon("FLEX_NEXT", mode, ["""{"address":123456789,"text":"Long address"}"""])
        );

    [Fact]
    public void MultimonReadsGroupsAndFragments()
    {
        Assert.Contains(
            "|002029568 001000001 001000002|ALN|All hands",
            Multimon("FLEX", "flex1600", ["""{"recipients":[1000001,1000002],"text":"All hands"}"""]),
            StringComparison.Ordinal
        );
        string text = Pages.RandomText(new Random(1), 300);
        string heard = Multimon("FLEX", "flex1600", [$$"""{"address":5,"text":"{{text}}"}"""]);
        Assert.Matches($@"/F/A\|.*\|ALN\|{text[..251]}\n.*/C/A\|.*\|ALN\|{text[251..]}\n", heard);
    }

    /// <summary>FLEX sends a one as +4800 Hz and POCSAG as -4500 Hz; both begin with a one.</summary>
    [Theory]
    [InlineData("flex1600", 1600, 4800)]
    [InlineData("pocsag512", 512, -4500)]
    public void TheFirstBitHasTheStandardDeviation(string mode, int baud, double expectedHz)
    {
        var transmitter = new Transmitter([Pages.Tone(mode, 8)], new SignalFormat(SignalKind.Iq, 96_000));
        float[] iq = new float[40_000];
        transmitter.Read(iq);
        int at = 2 * (int)((0.1 + (0.9 / baud)) * 96_000);
        var step = new Complex(iq[at + 2], iq[at + 3]) * new Complex(iq[at], -iq[at + 1]);
        Assert.Equal(expectedHz, step.Phase / Math.Tau * 96_000, 5.0);
        Assert.Equal(0.7 * 0.7, step.Magnitude, 1e-4);
    }

    private static string Multimon(string demodulator, string mode, string[] pages) =>
        Encoding.Latin1.GetString(
            Outside.Run(
                "multimon-ng",
                $"-q -c -a {demodulator} -t raw -",
                Shell.Encode(string.Join('\n', pages), $"--mode {mode} -o -")
            )
        );
}
